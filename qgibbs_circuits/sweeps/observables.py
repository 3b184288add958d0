"""The observables that a sweep records, as an operator for each of its Hamiltonians."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.cells import one_line
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.observables.estimate import check_observable
from qgibbs_circuits.sweeps.systems import System

Observable: TypeAlias = SparsePauliOp | Callable[[SparsePauliOp], SparsePauliOp]
"""An operator, or a function that takes H and gives one."""

ESTIMATORS = {"aer": "exact", "emulate": "emulate"}
"""For each simulation that gives a state, the method of `Program.estimate` that reads it."""


def operators_for(
    observables: Mapping[str, Observable] | None, systems: Sequence[System]
) -> list[dict[str, SparsePauliOp]]:
    """For each system, the checked operators by the names that their columns will have."""
    if observables is None:
        observables = {}
    if not isinstance(observables, Mapping):
        raise InputError(
            "observables must map names to operators or to functions of H, as in {'zz': O}, not "
            f"be a {type(observables).__name__}."
        )
    found: list[dict[str, SparsePauliOp]] = [{} for _ in systems]
    for given, observable in observables.items():
        if not isinstance(given, str) or not (name := one_line(given)):
            raise InputError(f"The name of an observable must be some text, not {given!r}.")
        if name in found[0]:
            raise InputError(f"Two observables would have the same column, {name!r}.")
        reaches_copy = {}
        for system, operators in zip(systems, found, strict=True):
            operators[name] = _operator(name, observable, system)
            reaches_copy[operators[name].num_qubits > system.qubits] = system.name
        if len(reaches_copy) > 1:
            raise InputError(
                f"The observable {name!r} acts on the system of {reaches_copy[False]}, but reaches "
                f"the copy of {reaches_copy[True]}. One column cannot mean both: sweep them apart."
            )
    return found


def _operator(name: str, observable: Observable, system: System) -> SparsePauliOp:
    # Some frameworks' operators can be called too.
    is_function = callable(observable) and not hasattr(observable, "__matmul__")
    try:
        operator = observable(system.load()) if is_function else observable
        return check_observable(operator, system.qubits)
    except InputError as error:
        raise InputError(f"Cannot record {name!r} for {system.name}: {error}") from None
