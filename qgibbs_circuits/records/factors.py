"""Factors and time grids as records."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice, check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.couplings import check_couplings
from qgibbs_circuits.hamiltonians.sectors import Sector, check_particles
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.factors import DenseFactors, Factors, FourierFactors, WindowFactors
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.records.values import (
    Record,
    array_record,
    complex_operator_record,
    operator_record,
    read_array,
    read_complex_operator,
    read_operator,
)
from qgibbs_circuits.samplers import named_samplers
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.ckg import CKG
from qgibbs_circuits.samplers.windowed import Window


@dataclass(frozen=True)
class StoredSampler(Sampler):
    """Stands for a user's own sampler. A file holds its factors, but never its code."""

    stored_name: str

    @property
    def name(self) -> str:
        return self.stored_name

    def kossakowski(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        raise InputError(f"The sampler {self.name!r} came from a file. Pass the original object.")


def factors_record(factors: Factors) -> Record:
    """Everything but the Hamiltonian, which all factors of a program share."""
    sampler = factors.sampler
    record: Record = {
        "beta": factors.beta,
        "sampler": {"name": sampler.name, "kind": "custom"},
        "couplings": [operator_record(coupling) for coupling in factors.couplings],
        "grid": grid_record(factors.grid),
        "error": factors.error,
        "objective": factors.objective,
    }
    if factors.sector:
        record["sector"] = asdict(factors.sector)
    if type(sampler) is CKG:
        resolution = sampler.sigma_e and float(sampler.sigma_e)
        record["sampler"] |= {"kind": "ckg", "rate": sampler.rate, "sigma_e": resolution}
    elif sampler in named_samplers().values():
        record["sampler"]["kind"] = "named"
    if isinstance(factors, FourierFactors):
        return record | {"kind": "filter", "weights": array_record(factors.weights)}
    if isinstance(factors, WindowFactors):
        return record | {"kind": "window", "window": asdict(factors.window)}
    if isinstance(factors, LocalFactors):
        sharps = [complex_operator_record(sharp) for sharp in factors.sharps]
        return record | {"kind": "local", "sharps": sharps, "defects": factors.defects}
    assert isinstance(factors, DenseFactors)
    return record | {"kind": "dense", "matrices": array_record(factors.matrices)}


def read_factors(record: Record, hamiltonian: SparsePauliOp) -> Factors:
    """The inverse of `factors_record`."""
    qubits, grid = hamiltonian.num_qubits, read_grid(record["grid"])
    couplings = [read_operator(coupling, qubits) for coupling in record["couplings"]]
    sector = _read_sector(record["sector"], hamiltonian) if "sector" in record else None
    shared: dict[str, Any] = {
        "hamiltonian": hamiltonian,
        "beta": check_real("beta", record["beta"], minimum=0),
        "sampler": _read_sampler(record["sampler"]),
        "couplings": check_couplings(couplings, qubits, sector),
        "sector": sector,
        "grid": grid,
        "error": check_real("error", record["error"], minimum=0),
        "objective": objective_named(record.get("objective", "cx")).name,
    }
    kind = check_choice("kind of factors", record["kind"], ("filter", "window", "local", "dense"))
    if kind == "filter":
        return FourierFactors(**shared, weights=on_grid(read_array(record["weights"]), grid))
    if kind == "window":
        window = record["window"]
        lists = ("envelope", "frequencies", "amplitudes")
        rows = {key: on_grid(read_array({"re": window[key]}), grid) for key in lists}
        mirror = on_grid(np.array(window["mirror"], dtype=int), grid)
        centre = check_real("centre", window["centre"])
        return WindowFactors(**shared, window=Window(**rows, centre=centre, mirror=mirror))
    if kind == "local":
        sharps = tuple(read_complex_operator(sharp, qubits) for sharp in record["sharps"])
        defects = tuple(check_real("A defect", value, minimum=0) for value in record["defects"])
        if not len(sharps) == len(defects) == len(couplings):
            raise InputError("There must be one factor and one defect for each coupling.")
        return LocalFactors(**shared, sharps=sharps, defects=defects)
    matrices = read_array(record["matrices"])
    if matrices.shape[1:] != (2**qubits, 2**qubits):
        raise InputError(f"The dense factors have the shape {matrices.shape}.")
    return DenseFactors(**shared, matrices=matrices)


def grid_record(grid: TimeGrid) -> Record:
    """The grid's fields."""
    return {key: value for key, value in asdict(grid).items() if value is not False}


def read_grid(record: Record) -> TimeGrid:
    """The inverse of `grid_record`."""
    fields = (record[key] for key in ("step", "repeats", "order", "offset"))
    return replace(TimeGrid(*fields), conserving=bool(record.get("conserving")))


def on_grid(values: np.ndarray, grid: TimeGrid) -> tuple[Any, ...]:
    """The values, if there is one for each time."""
    if values.shape != (2**grid.num_qubits,):
        raise InputError(f"{values.size} values do not fit {grid.num_qubits} time qubits.")
    return tuple(values.tolist())


def _read_sector(record: Record, hamiltonian: SparsePauliOp) -> Sector | None:
    groups = map(tuple, record["groups"])
    return check_particles(dict(zip(groups, record["counts"], strict=True)), hamiltonian)


def _read_sampler(record: Record) -> Sampler:
    if record["kind"] == "ckg":
        return CKG(record["rate"], record["sigma_e"])
    if record["kind"] == "named":
        return named_samplers()[check_choice("sampler", record["name"], named_samplers())]
    return StoredSampler(str(record["name"]))
