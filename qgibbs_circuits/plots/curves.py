"""Thermodynamic quantities against temperature."""

from typing import TYPE_CHECKING

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.thermodynamics import QUANTITIES, Thermodynamics
from qgibbs_circuits.extras import import_extra

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def thermodynamics(*results: Thermodynamics) -> "Figure":
    """A panel for each quantity against β: points with their intervals, or a line if exact."""
    if not results or not all(isinstance(result, Thermodynamics) for result in results):
        raise InputError("Pass results of qg.thermodynamics or qg.exact.thermodynamics.")
    pyplot = import_extra("matplotlib.pyplot", "notebooks", "Plotting")
    figure, panels = pyplot.subplots(2, 2, figsize=(8, 5), sharex=True, layout="constrained")
    for axes, name in zip(panels.flat, QUANTITIES, strict=True):
        for number, result in enumerate(results):
            order = result.betas.argsort()
            if name == "free_energy":
                order = order[result.betas[order] > 0]
            points = result.betas[order], getattr(result, name)[order]
            style = {"color": f"C{number}", "label": result.source.partition(",")[0]}
            if result.infidelities:
                axes.errorbar(*points, result.errors[name][order], fmt="o", ms=4, **style)
            else:
                axes.plot(*points, **style)
        axes.set_ylabel(name.replace("_", " "))
    for axes in panels[1]:
        axes.set_xlabel("β")
    panels[0, 0].legend()
    return figure
