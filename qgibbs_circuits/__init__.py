"""Compile a Hamiltonian into a Qiskit circuit that prepares its thermofield double.

The names in `__all__` are the public interface. They load on first use, so that the command's
help does not wait for Qiskit.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"

_EXPORTS = {
    "chains.gap": ("chain_gap",),
    "compiler": ("compile_tfd",),
    "curves": ("thermodynamics",),
    "encodings.block_encoding": ("BlockEncoding",),
    "encodings.factors": ("b_flat_transpose", "b_sharp"),
    "encodings.lean": ("b_lean",),
    "encodings.local.encoding": ("b_local",),
    "encodings.local.fetch": ("fetch",),
    "encodings.prepare": ("prepare",),
    "encodings.select": ("select", "select_transpose"),
    "encodings.stacked": ("b_stacked",),
    "errors": (
        "DegenerateKernelError",
        "FidelityError",
        "GapTooSmallError",
        "HamiltonianFileError",
        "InputError",
        "JobError",
        "MissingExtraError",
        "NoOverlapError",
        "PhaseError",
        "PlanFileError",
        "PlanWarning",
        "PlanningError",
        "QGibbsError",
        "TooDeepError",
        "TooDeepWarning",
        "TooLargeError",
        "UnknownFigureError",
    ),
    "exact.thermodynamics": ("Thermodynamics",),
    "execution.devices.backends": ("get_backend",),
    "execution.devices.noisy": ("NoisySimulationResult",),
    "execution.devices.runtime": ("Job", "RunResult"),
    "execution.mps.simulation": ("MpsSimulationResult",),
    "execution.results": ("SimulationResult",),
    "hamiltonians.files": ("HamiltonianFileWarning", "Source", "read_hamiltonian", "read_source"),
    "hamiltonians.models": ("doubled_majoranas",),
    "hamiltonians.units": ("beta_from_kelvin",),
    "observables.correlator": ("Correlator",),
    "observables.estimate": ("Estimate",),
    "observables.measurement": ("Preview",),
    "constructions.design": ("design_factors", "design_quadrature"),
    "constructions.local.design": ("design_local_factors",),
    "plans.factors": ("Factors",),
    "plans.plan": ("ErrorBudget", "Plan"),
    "plans.quantity": ("Quantity",),
    "plans.quadrature": ("Quadrature",),
    "plans.time_grid": ("TimeGrid",),
    "program": ("Program", "load_program"),
    "qsvt.threshold": ("singular_value_threshold", "threshold_degree"),
    "resources.counts": ("Resources",),
    "resources.physical": ("PhysicalResources",),
    "samplers.base": ("Sampler",),
    "samplers.ckg": ("CKG",),
    "samplers.davies": ("Davies",),
    "samplers.dll": ("DLL",),
    "samplers.kossakowski": ("Kossakowski",),
    "sweeps.reading": ("read_sweep",),
    "sweeps.run": ("sweep",),
    "warm_starts.registry": ("unitary_start",),
    "warm_starts.dissipative": ("Dissipative",),
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
_MODULES = ("exact", "models", "plots")

__all__ = [
    "CKG",
    "DLL",
    "BlockEncoding",
    "Correlator",
    "Davies",
    "DegenerateKernelError",
    "Dissipative",
    "ErrorBudget",
    "Estimate",
    "Factors",
    "FidelityError",
    "GapTooSmallError",
    "HamiltonianFileError",
    "HamiltonianFileWarning",
    "InputError",
    "Job",
    "JobError",
    "Kossakowski",
    "MissingExtraError",
    "MpsSimulationResult",
    "NoOverlapError",
    "NoisySimulationResult",
    "PhaseError",
    "PhysicalResources",
    "Plan",
    "PlanFileError",
    "PlanWarning",
    "PlanningError",
    "Preview",
    "Program",
    "QGibbsError",
    "Quadrature",
    "Quantity",
    "Resources",
    "RunResult",
    "Sampler",
    "SimulationResult",
    "Source",
    "Thermodynamics",
    "TimeGrid",
    "TooDeepError",
    "TooDeepWarning",
    "TooLargeError",
    "UnknownFigureError",
    "b_flat_transpose",
    "b_lean",
    "b_local",
    "b_sharp",
    "b_stacked",
    "beta_from_kelvin",
    "chain_gap",
    "compile_tfd",
    "design_factors",
    "design_local_factors",
    "design_quadrature",
    "doubled_majoranas",
    "exact",
    "fetch",
    "get_backend",
    "load_program",
    "models",
    "plots",
    "prepare",
    "read_hamiltonian",
    "read_source",
    "read_sweep",
    "select",
    "select_transpose",
    "singular_value_threshold",
    "sweep",
    "thermodynamics",
    "threshold_degree",
    "unitary_start",
]

if TYPE_CHECKING:
    from qgibbs_circuits import exact, models, plots
    from qgibbs_circuits.chains.gap import chain_gap
    from qgibbs_circuits.compiler import compile_tfd
    from qgibbs_circuits.constructions.design import design_factors, design_quadrature
    from qgibbs_circuits.constructions.local.design import design_local_factors
    from qgibbs_circuits.curves import thermodynamics
    from qgibbs_circuits.encodings.block_encoding import BlockEncoding
    from qgibbs_circuits.encodings.factors import b_flat_transpose, b_sharp
    from qgibbs_circuits.encodings.lean import b_lean
    from qgibbs_circuits.encodings.local.encoding import b_local
    from qgibbs_circuits.encodings.local.fetch import fetch
    from qgibbs_circuits.encodings.prepare import prepare
    from qgibbs_circuits.encodings.select import select, select_transpose
    from qgibbs_circuits.encodings.stacked import b_stacked
    from qgibbs_circuits.errors import (
        DegenerateKernelError,
        FidelityError,
        GapTooSmallError,
        HamiltonianFileError,
        InputError,
        JobError,
        MissingExtraError,
        NoOverlapError,
        PhaseError,
        PlanFileError,
        PlanningError,
        PlanWarning,
        QGibbsError,
        TooDeepError,
        TooDeepWarning,
        TooLargeError,
        UnknownFigureError,
    )
    from qgibbs_circuits.exact.thermodynamics import Thermodynamics
    from qgibbs_circuits.execution.devices.backends import get_backend
    from qgibbs_circuits.execution.devices.noisy import NoisySimulationResult
    from qgibbs_circuits.execution.devices.runtime import Job, RunResult
    from qgibbs_circuits.execution.mps.simulation import MpsSimulationResult
    from qgibbs_circuits.execution.results import SimulationResult
    from qgibbs_circuits.hamiltonians.files import (
        HamiltonianFileWarning,
        Source,
        read_hamiltonian,
        read_source,
    )
    from qgibbs_circuits.hamiltonians.models import doubled_majoranas
    from qgibbs_circuits.hamiltonians.units import beta_from_kelvin
    from qgibbs_circuits.observables.correlator import Correlator
    from qgibbs_circuits.observables.estimate import Estimate
    from qgibbs_circuits.observables.measurement import Preview
    from qgibbs_circuits.plans.factors import Factors
    from qgibbs_circuits.plans.plan import ErrorBudget, Plan
    from qgibbs_circuits.plans.quadrature import Quadrature
    from qgibbs_circuits.plans.quantity import Quantity
    from qgibbs_circuits.plans.time_grid import TimeGrid
    from qgibbs_circuits.program import Program, load_program
    from qgibbs_circuits.qsvt.threshold import singular_value_threshold, threshold_degree
    from qgibbs_circuits.resources.counts import Resources
    from qgibbs_circuits.resources.physical import PhysicalResources
    from qgibbs_circuits.samplers.base import Sampler
    from qgibbs_circuits.samplers.ckg import CKG
    from qgibbs_circuits.samplers.davies import Davies
    from qgibbs_circuits.samplers.dll import DLL
    from qgibbs_circuits.samplers.kossakowski import Kossakowski
    from qgibbs_circuits.sweeps.reading import read_sweep
    from qgibbs_circuits.sweeps.run import sweep
    from qgibbs_circuits.warm_starts.dissipative import Dissipative
    from qgibbs_circuits.warm_starts.registry import unitary_start
else:

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return importlib.import_module(f"{__name__}.{name}")
        if name in _HOMES:
            return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
