"""Save a plot for the manual."""

import io
from pathlib import Path

from matplotlib.figure import Figure

from qgibbs_circuits.disk import write_atomically


def save(figure: Figure, name: str) -> None:
    folder, image = Path(__file__).parents[1] / "docs" / "figures", io.BytesIO()
    folder.mkdir(exist_ok=True)
    figure.savefig(image, format="png", dpi=100, metadata={"Software": None})
    write_atomically(folder / f"{name}.png", image.getvalue())
