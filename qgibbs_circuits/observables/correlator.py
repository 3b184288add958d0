"""Estimate real-time correlators in the prepared state, and bound their errors."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from qiskit.primitives import BaseSamplerV2
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import (
    check_choice,
    check_fraction,
    check_positive,
    check_reals,
    check_seed,
)
from qgibbs_circuits.errors import InputError, TooLargeError
from qgibbs_circuits.exact.dynamics import check_form
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.execution.results import SimulationResult
from qgibbs_circuits.execution.shots import ShotRunner
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.observables.evolution import Evolutions
from qgibbs_circuits.observables.heralded import hoeffding_shots
from qgibbs_circuits.observables.interference import (
    InterferenceSampling,
    coherence,
    interference,
    purified,
)
from qgibbs_circuits.observables.measurement import MAX_SHOTS, refuse_sampler, trace_distance
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.warm_starts.preparation import Preparation

_SOURCES = {
    "sampling": "shots drawn from the probabilities that the gates give on Aer",
    "exact": "the gates on Aer, without shots",
    "emulate": "the test's gates on Aer after the emulated state, without shots",
}
_TROTTER_SHARE = 0.2  # of the precision: steps grow as its -1/2 power, but shots as the rest's -2
_MAX_DRAWS = 1e15  # what NumPy's binomial still counts exactly


@dataclass(frozen=True, eq=False, kw_only=True)
class Correlator:
    """A correlator at several times.

    Attributes:
        times: As they were given.
        values: The complex estimate at each time.
        statistical_error: The part of `errors` that is due to finite shots.
        trotter_errors: For each time, a bound on the part that is due to the Trotter steps.
        bias: A bound on the part that is due to the preparation's infidelity. It holds only if
            any gap and overlap that were stated or estimated do.
        confidence: The least probability with which each interval holds the exact value.
        shots: Runs of any circuit, heralded or not.
        two_qubit_gates: For each time, the CX gates that the test adds to the program's.
        form: Which correlator this is.
        method: "sampling", "exact" or "emulate".
        source: What ran the circuits.
        estimated_error: As in an `Estimate`.
        job_id: The same.
    """

    times: np.ndarray
    values: np.ndarray
    statistical_error: float
    trotter_errors: np.ndarray
    bias: float
    confidence: float
    shots: int
    two_qubit_gates: np.ndarray
    form: str
    method: str
    source: str
    estimated_error: float = 0.0
    job_id: str = field(default="", repr=False)

    @property
    def errors(self) -> np.ndarray:
        """For each time, the bound on |value - exact value|. It leaves out a device's noise."""
        return self.statistical_error + self.trotter_errors + self.bias

    @property
    def intervals(self) -> np.ndarray:
        """A complex row (low, high) for each time. Its real and imaginary parts are intervals."""
        return self.values[:, None] + np.outer(self.errors, [-1 - 1j, 1 + 1j])


def estimate_correlator(
    preparation: Preparation,
    simulate: Callable[[str], SimulationResult],
    a: SparsePauliOp,
    b: SparsePauliOp,
    times: Iterable[float],
    *,
    precision: float,
    form: str,
    method: str,
    confidence: float,
    seed: int | None,
    sampler: BaseSamplerV2 | None,
    max_error: float,
    resume: str | None,
) -> Correlator:
    """See `Program.correlator`."""
    plan, points = preparation.plan, check_reals("times", times)
    chosen, operators = check_form(form, a, b, preparation.start.sites)
    sampled = check_choice("correlator method", method, _SOURCES) == "sampling"
    if not sampled:
        refuse_sampler(sampler, method)
    precision = check_positive("precision", precision)
    confidence = check_fraction("confidence", confidence)
    risk = (1 - confidence) / 2  # of either part, real or imaginary
    runner = ShotRunner(sampler, check_seed(seed), max_error, resume)

    word = chosen.system + chosen.copy
    scale = math.prod(one_norm(operators[name]) for name in word)
    norms = {name: _spectral_norm(operator) for name, operator in operators.items()}
    norm = math.prod(norms[name] for name in word)
    if not 0 < norm < math.inf:
        raise InputError("The product of A and B must be finite, and neither may be zero.")
    statistical = (1 - _TROTTER_SHARE) * precision * sampled
    tolerance = statistical / math.sqrt(2) / scale  # of ⟨X⟩ and of ⟨Y⟩
    wanted = _heralded_shots(tolerance, risk, plan.success_probability, sampler) if sampled else 0

    sensitivity = 2 * word.count("A") * norm  # each A(t) has an evolution on either side
    planner = Evolutions(plan.factors.hamiltonian)
    evolutions = [planner.within(t, _TROTTER_SHARE * precision / sensitivity) for t in points]

    measure: Callable[[Block, str], tuple[complex, int]]
    if sampler is None:
        result = simulate("emulate" if method == "emulate" else "aer")
        state, success = purified(result), min(result.success_probability, 1.0)
        test = len(state).bit_length() - 1

        def measure(gate: Block, _: str) -> tuple[complex, int]:
            return _drawn(coherence(gate, state), wanted, success, runner.rng)
    else:
        test = preparation.num_qubits
        measure = InterferenceSampling(preparation, wanted, runner).coherence

    gates = [interference(plan, chosen, operators, each.grid, test) for each in evolutions]
    counts = np.array([gate.cx_count for gate in gates])
    purpose = f"correlator {form} {[each.to_list() for each in operators.values()]} {precision}"
    values, shots = np.zeros(len(points), dtype=complex), 0
    with runner.ledger.guard():  # the deepest comes first, so that its refusal costs no job
        for k in tracked(np.argsort(-counts, kind="stable"), "Correlator", len(points)):
            values[k], spent = measure(gates[k], f"{purpose} {points[k]}")
            shots += spent
    return Correlator(
        times=points,
        values=scale * values,
        statistical_error=statistical,
        trotter_errors=sensitivity * np.array([each.error for each in evolutions]),
        bias=2 * norm * trace_distance(plan),
        confidence=confidence if sampled else 1.0,
        shots=shots,
        two_qubit_gates=counts,
        form=form,
        method=method,
        source=_SOURCES[method] if sampler is None else runner.source,
        estimated_error=runner.estimated_error,
        job_id=runner.ledger.job_id,
    )


def _heralded_shots(
    tolerance: float, risk: float, success: float, sampler: BaseSamplerV2 | None
) -> int:
    """For each of X and Y."""
    wanted = hoeffding_shots(min(tolerance, 1.0), risk)
    if (shots := 2 * wanted / success) > (limit := _MAX_DRAWS if sampler is None else MAX_SHOTS):
        raise TooLargeError(
            f"This precision needs about {shots:.1e} shots for each time, above the limit of "
            f"{limit:.0e}. Ask for less precision, or use method='exact'."
        )
    return math.ceil(wanted)


def _drawn(
    mean: complex, wanted: int, success: float, rng: np.random.Generator
) -> tuple[complex, int]:
    """What `wanted` heralded shots in each basis give, and all the shots. With none, the mean."""
    if not wanted:
        return mean, 0
    ones = rng.binomial(wanted, np.clip([(1 - mean.real) / 2, (1 - mean.imag) / 2], 0, 1))
    failed = int(rng.negative_binomial(2 * wanted, success))
    return complex(*(1 - 2 * ones / wanted)), 2 * wanted + failed


def _spectral_norm(operator: SparsePauliOp) -> float:
    """The largest singular value, or a bound on it."""
    if operator.num_qubits > MAX_DENSE_QUBITS or len(operator) == 1:
        return one_norm(operator)
    return float(np.linalg.norm(operator.to_matrix(), ord=2))
