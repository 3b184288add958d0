"""Estimate observables from heralded shots, which they share."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import QGibbsError
from qgibbs_circuits.execution.devices.isa import measure_registers, rotate_to_z
from qgibbs_circuits.execution.devices.ledger import TAG, tag_of
from qgibbs_circuits.execution.shots import ShotRunner, heralded_bits
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, operator_of, terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.observables.measurement import Measurement, Preview, require_shots
from qgibbs_circuits.warm_starts.preparation import Preparation

_PATIENCE = 20  # give up once this many times the expected shots are spent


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
        total = 2 * math.log(2 / risk) * min(norm / precision, 1e100) ** 2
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

    def __init__(
        self,
        preparation: Preparation,
        observables: Sequence[SparsePauliOp],
        precision: float,
        risk: float,
        runner: ShotRunner,
    ) -> None:
        self._preparation, self._observables, self._runner = preparation, observables, runner
        self._precision, self._success = precision, preparation.plan.success_probability
        self._settings = choose_settings(observables, precision, risk, self._success)
        self._compiled = runner.compile_program(preparation)

    def preview(self) -> Preview:
        """The first round of jobs. A further one follows wherever too few shots are heralded."""
        shots = [self._next_shots(setting.wanted, 0, 0) for setting in self._settings]
        return Preview(
            jobs=sum(math.ceil(each / self._runner.shots_per_job) for each in shots),
            shots=sum(shots),
            two_qubit_gates=self._compiled.num_nonlocal_gates(),
            depth=max(self._measuring(setting).depth() for setting in self._settings),
            estimated_error=self._runner.estimated_error,
            source="counted, at the planned success probability; if noise lowers that, further "
            f"jobs follow, up to about {_PATIENCE} times these shots",
        )

    def measure(self) -> list[Measurement]:
        """Each has the shots of all the settings."""
        means: dict[PauliString, float] = {}
        shots = 0
        for setting in self._settings:
            found, spent = self._heralded_means(setting)
            means.update(zip(setting.strings, found.tolist(), strict=True))
            shots += spent
        values = [sum(c * means[string] for string, c in terms_of(o)) for o in self._observables]
        return [Measurement(v, self._precision, shots, shots, self._runner.source) for v in values]

    def _measuring(self, setting: Setting) -> QuantumCircuit:
        bases = dict(sorted(pair for string in setting.strings for pair in string))
        rotated = rotate_to_z(self._compiled, bases, self._runner.backend)
        circuit = measure_registers(rotated, self._preparation.start.sites)
        circuit.metadata = {TAG: tag_of(self._preparation.plan, f"sampling {bases}")}
        return circuit

    def _most_shots(self, wanted: int) -> float:
        return _PATIENCE * (wanted + 10) / self._success

    def _next_shots(self, wanted: int, kept: int, spent: int) -> int:
        """Enough to finish, by three standard deviations. The plan's rate weighs as 10 shots."""
        missing, rate = wanted - kept, min((kept + 10 * self._success) / (spent + 10), 1.0)
        enough = (missing + 3 * math.sqrt(missing * (1 - rate))) / rate
        return math.ceil(min(enough, self._most_shots(wanted) - spent))

    def _heralded_means(self, setting: Setting) -> tuple[np.ndarray, int]:
        """The mean of each string over enough heralded shots, and how many shots that took."""
        circuit, odd = self._measuring(setting), np.zeros(len(setting.strings))
        kept = spent = 0
        while kept < setting.wanted:
            if spent >= self._most_shots(setting.wanted):
                raise QGibbsError(
                    f"Only {kept:,} of {spent:,} shots were heralded, where {self._success:.0%} "
                    "were expected. The circuit is too deep for this device; raise the infidelity."
                )
            data = self._runner.run(circuit, self._next_shots(setting.wanted, kept, spent))
            bits = heralded_bits(data)
            for k, string in enumerate(setting.strings):
                odd[k] += np.logical_xor.reduce(bits[:, [q for q, _ in string]], axis=1).sum()
            kept, spent = kept + len(bits), spent + data.outcome.num_shots
        return 1 - 2 * odd / kept, spent
