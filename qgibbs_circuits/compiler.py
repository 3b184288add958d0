"""From a Hamiltonian to a program."""

import warnings
from collections.abc import Iterable

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import PlanWarning
from qgibbs_circuits.hamiltonians.sectors import Particles
from qgibbs_circuits.planning.arguments import check_request
from qgibbs_circuits.planning.cold import warmest_request
from qgibbs_circuits.planning.search import Search
from qgibbs_circuits.planning.shallow import plan_shallow
from qgibbs_circuits.program import Program
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import Weight
from qgibbs_circuits.warm_starts.registry import WarmStart, start_kind


def compile_tfd(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    infidelity: float = 1e-3,
    sampler: str | Sampler = "dll",
    couplings: Iterable[SparsePauliOp] | None = None,
    construction: str = "auto",
    warm_start: WarmStart = "auto",
    amplify: bool = False,
    gap: float | None = None,
    overlap: float | None = None,
    weight: Weight | None = None,
    objective: str = "cx",
    particles: Particles | None = None,
) -> Program:
    """Compile a circuit that prepares the thermofield double of H at inverse temperature β.

    >>> program = compile_tfd(SparsePauliOp(["X", "Y"], [0.6, 0.8]), beta=1.0)
    >>> program.simulate().fidelity >= 0.999
    True

    Args:
        hamiltonian: A Hermitian Pauli sum. On up to 8 qubits every figure of the plan is computed.
            Above that they are estimated, and `plan.figures` says how and how well.
        beta: The inverse temperature, in the inverse of the units of H.
        infidelity: The bound on 1 - |<TFD|ψ>|² for the heralded, noiseless output ψ.
        sampler: "dll" for designed weights, "dll-gaussian", "dll-metropolis", "ckg",
            "ckg-metropolis", "davies", or a `Sampler`. Check `plan.scalable` for the last two.
        couplings: Hermitian Pauli sums. None lets the planner choose among one-qubit Paulis.
        construction: "lean", "local" for factors that are short Pauli sums, or "paper" for the
            circuit of Leng, Jiang and Lin block for block. "auto" is the cheaper of the first two,
            or "lean" with a stated gap or a named sampler. "shallow" has no filter: it is a circuit
            fitted to the classically computed state, for up to 8 qubits or a chain.
        warm_start: "bell", "clusters", "rotations", "anneal", "dissipative", a `Dissipative`, or
            a unitary circuit on 2n qubits. "auto" takes whichever of the first three needs the
            fewest two-qubit gates per success, but not clusters that span the system. "fitted" is
            the circuit of "shallow", at the depth that makes the whole program cheapest.
        amplify: Whether to raise the success probability to 0.95 or more. Needs a unitary start.
        gap: The second eigenvalue of 𝔹†𝔹, to be assumed. Unless it is the default plan's own, the
            default couplings are X, Y and Z on every site.
        overlap: The start's fidelity, to be assumed likewise. The "auto" start is then "rotations".
        weight: For "paper": "g", which is the default, "delta", or a function w(t) ≥ 0.
        objective: What the plan and its gates minimise per success: "cx" for two-qubit gates, or
            "t" for the T gates of a fault-tolerant computer.
        particles: For the canonical ensemble, the number of qubits in |1>, which H must conserve.
            A pair gives it for spin up and spin down, and a mapping for any sets of qubits. The
            couplings are then hops and Z, and the gap is that within the sector.

    Raises:
        InputError: If an argument is not valid, the couplings leave the kernel degenerate, or
            the start has no overlap with the thermofield double.
        PlanningError: If the gap is below double precision, no plan meets the bound, or a fit
            stalls.
        UnknownFigureError: If the gap or the overlap is neither stated nor can be estimated.

    Warns:
        PlanWarning: If an estimate has not converged, or a stated figure is found to be too high.
    """
    request = check_request(**locals())
    if request.construction == "shallow":
        preparation = plan_shallow(request)
    else:
        search = Search.for_request(request)  # with the best evaluator that applies at this size
        request = warmest_request(request, search.evaluator)
        # Build the start. Then search the designs of U_𝔹, and fit a polynomial to it for each.
        preparation = start_kind(warm_start).plan(request, search)
    for doubt in preparation.plan.doubts:
        warnings.warn(doubt, PlanWarning, stacklevel=2)
    return Program(preparation)
