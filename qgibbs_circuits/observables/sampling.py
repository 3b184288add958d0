"""Estimate observables from heralded shots, which they share."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.execution.devices.isa import measure_registers, rotate_to_z
from qgibbs_circuits.execution.devices.ledger import TAG, tag_of
from qgibbs_circuits.execution.shots import ShotRunner
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, operator_of, support, terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.observables.heralded import PATIENCE, HeraldedShots, hoeffding_shots
from qgibbs_circuits.observables.measurement import Measurement, Preview, Task, require_shots


class Setting(NamedTuple):
    """Pauli strings that one choice of bases measures, and the heralded shots that they need."""

    strings: list[PauliString]
    wanted: int


def choose_settings(
    observables: Sequence[SparsePauliOp], precision: float, risk: float, success: float
) -> list[Setting]:
    """Group the terms that commute qubit by qubit, with the shots that Hoeffding's bound asks.

    An observable of norm λ needs 2 ln(2/risk) (λ/precision)² heralded shots, shared among the
    groups in proportion to its norm in each. A group gets the most that any observable needs.
    """
    needs = []
    for observable in observables:
        norm = one_norm(observable)
        total = hoeffding_shots(precision / norm, risk)
        needs.append({string: total * abs(c) / norm for string, c in terms_of(observable)})
    strings = dict.fromkeys((string for need in needs for string in need), 1.0)
    width = max(observable.num_qubits for observable in observables)
    union = operator_of(map(Term._make, strings.items()), width)
    settings = []
    for group in union.group_commuting(qubit_wise=True):
        members = [string for string, _ in terms_of(group)]
        wanted = max(sum(need.get(string, 0.0) for string in members) for need in needs)
        settings.append(Setting(members, max(math.ceil(wanted), 1)))
    require_shots(sum(setting.wanted for setting in settings) / success)
    return settings


class Sampling:
    """The `Scheme` that measures each setting on the program's circuit."""

    def __init__(self, task: Task, runner: ShotRunner) -> None:
        preparation, observables, precision, risk = task
        self._preparation, self._observables, self._runner = preparation, observables, runner
        self._precision, success = precision, preparation.plan.success_probability
        self._settings = choose_settings(observables, precision, risk, success)
        self._shots = HeraldedShots(runner, success)
        self._compiled = runner.compile_program(preparation)

    def preview(self) -> Preview:
        """The first round of jobs. A further one follows wherever too few shots are heralded."""
        shots = [self._shots.next_shots(setting.wanted) for setting in self._settings]
        return Preview(
            jobs=sum(math.ceil(each / self._runner.shots_per_job) for each in shots),
            shots=sum(shots),
            two_qubit_gates=self._compiled.num_nonlocal_gates(),
            depth=max(self._measuring(setting).depth() for setting in self._settings),
            estimated_error=self._runner.estimated_error,
            source="counted, at the planned success probability; if noise lowers that, further "
            f"jobs follow, up to about {PATIENCE} times these shots",
        )

    def measure(self) -> list[Measurement]:
        """Each has the shots of all the settings."""
        means: dict[PauliString, float] = {}
        shots = 0
        for setting in self._settings:
            parities = [list(support(string)) for string in setting.strings]
            found, spent = self._shots.means(self._measuring(setting), parities, setting.wanted)
            means.update(zip(setting.strings, found, strict=True))
            shots += spent
        values = [sum(c * means[string] for string, c in terms_of(o)) for o in self._observables]
        return [Measurement(v, self._precision, shots, shots, self._runner.source) for v in values]

    def _measuring(self, setting: Setting) -> QuantumCircuit:
        bases = dict(sorted(pair for string in setting.strings for pair in string))
        rotated = rotate_to_z(self._compiled, bases, self._runner.backend)
        circuit = measure_registers(rotated, self._preparation.start.sites)
        circuit.metadata = {TAG: tag_of(self._preparation.plan, f"sampling {bases}")}
        return circuit
