import re
import subprocess
import sys
from pathlib import Path

import pytest

import qgibbs_circuits as qg

LAYERS = """
    errors arguments rounding memory disk extras progress tables cells hamiltonians models samplers
    exact polynomials plans networks evaluators chains gates objectives records encodings qsvt
    constructions fitting warm_starts planning execution observables resources storage display
    program compiler thermometer curves sweeps plots cli __main__ __init__
""".split()  # noqa: SIM905
ROOT = Path(qg.__file__).parent


def test_each_layer_imports_only_from_earlier_ones():
    for path in ROOT.rglob("*.py"):
        layer = LAYERS.index(path.relative_to(ROOT).parts[0].removesuffix(".py"))
        imported = re.findall(r"(?:from|import) qgibbs_circuits\.(\w+)", path.read_text("utf-8"))
        assert set(imported) <= set(LAYERS[: layer + 1]), path


def test_every_public_name_loads_and_is_documented():
    reference = (Path(__file__).parents[1] / "docs" / "api.md").read_text("utf-8")
    for module in (qg, qg.models, qg.exact, qg.plots):
        for name in module.__all__:
            assert getattr(module, name).__doc__
            assert re.search(rf"[`.]{name}\b", reference), name
    with pytest.raises(AttributeError):
        _ = qg.absent


def test_importing_every_public_name_loads_no_optional_library():
    script = "from qgibbs_circuits import *; import sys; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    ).stdout.split()
    assert "qiskit" in loaded
    assert not {"matplotlib", "h5py", "distributed", "qiskit_ibm_runtime"} & set(loaded)
