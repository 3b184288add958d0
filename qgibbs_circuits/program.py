"""A compiled program."""

import copy
from collections.abc import Iterable
from typing import Any

from qiskit import QuantumCircuit
from qiskit.primitives import BaseEstimatorV2, BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.disk import PathLike
from qgibbs_circuits.display import draw, one_line, remarks, summary
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.aer import simulate_on_aer
from qgibbs_circuits.execution.devices.backends import get_backend
from qgibbs_circuits.execution.devices.isa import measure_registers, transpile_program
from qgibbs_circuits.execution.devices.noisy import simulate_with_noise
from qgibbs_circuits.execution.devices.runtime import Job, RunResult, retrieve, submit
from qgibbs_circuits.execution.devices.transpiling import MAX_ERROR, warn_if_deep
from qgibbs_circuits.execution.emulator import emulate
from qgibbs_circuits.execution.mps.simulation import simulate_as_mps
from qgibbs_circuits.execution.results import METHODS, SimulationResult
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.observables.correlator import Correlator, estimate_correlator
from qgibbs_circuits.observables.estimate import Estimation, Observables
from qgibbs_circuits.observables.measurement import Preview
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.resources.counts import Resources, count_resources
from qgibbs_circuits.resources.precision import clifford_t_circuit
from qgibbs_circuits.storage.files import check_output, load, save
from qgibbs_circuits.tables import html_tables
from qgibbs_circuits.warm_starts.preparation import Preparation


class Program:
    """A start followed by the threshold filter. `compile_tfd` makes one.

    Qubits 0 to n-1 are the system, n to 2n-1 its copy, and the rest ancillas. A run succeeds when
    every ancilla reads 0, and so does the classical register "herald" if there is one.
    """

    def __init__(self, preparation: Preparation) -> None:
        self._preparation = preparation
        self._results: dict[str, SimulationResult] = {}

    @property
    def plan(self) -> Plan:
        """The numbers that fix the circuit."""
        return self._preparation.plan

    @property
    def encoding(self) -> BlockEncoding:
        """U_𝔹 of the last filter."""
        return self._preparation.filter.encoding

    @property
    def warm_start(self) -> QuantumCircuit:
        """The circuit that precedes the last filter."""
        return self._preparation.start.circuit()

    @property
    def circuit(self) -> QuantumCircuit:
        """The whole circuit, as named blocks. Each access gives a new one, which you may change.

        The first access solves for the phases, and raises `PhaseError` if that fails.
        """
        return self._preparation.circuit()

    def parent_factors(self) -> list[SparsePauliOp]:
        """The blocks B_j of a "local" 𝔹, on the system and its copy, so that 𝔹†𝔹 = Σ B_j† B_j.

        Each is (I ⊗ B♯_j - (B♭_j)ᵀ ⊗ I)/√2, and belongs to `plan.factors.couplings[j]`.

        Raises:
            InputError: In another construction, whose factors are no short Pauli sums.
        """
        factors = self.plan.factors
        if not isinstance(factors, LocalFactors):
            raise InputError(
                f"The factors of the {self.plan.construction} construction are not short Pauli "
                "sums. Compile with construction='local'."
            )
        return factors.blocks()

    def parent_hamiltonian(self) -> SparsePauliOp:
        """𝔹†𝔹 of a "local" program, whose kernel is the TFD and whose gap is `plan.gap`."""
        squares = [(b.adjoint() @ b).simplify(atol=0, rtol=0) for b in self.parent_factors()]
        return hermitian_operator(SparsePauliOp.sum(squares))

    def simulate(
        self,
        method: str = "aer",
        *,
        simulator: AerSimulator | None = None,
        backend: BackendV2 | str | None = None,
        trajectories: int | None = None,
        seed: int | None = None,
        max_error: float = MAX_ERROR,
        idle_decay: bool = True,
    ) -> SimulationResult:
        """Run the circuit on Aer: without noise, or transpiled for a backend and with its noise.

        Args:
            method: "aer" runs the gates, fused into Aer's native instructions. "emulate" applies
                the same Trotterised factors and polynomial without ancillas, and is far faster.
                "mps" applies them to a matrix product state, on a chain of any length, and gives
                an `MpsSimulationResult`. These two check the plan and not the gates.
            simulator: Your own `AerSimulator` without noise, so that its GPU or MPI options apply.
            backend: A backend or its name. The result is then a `NoisySimulationResult`. Only
                the backend's calibration is used, and no job is sent to it.
            trajectories: How many noisy runs to sample. None evolves the density matrix if it
                has at most 12 qubits and fits in memory, and otherwise samples 500.
            seed: For the trajectories.
            max_error: With a backend, as in `run`.
            idle_decay: With a backend, whether qubits relax while they wait for others.

        Raises:
            InputError: If "mps" does not take this graph, construction, sampler or start.
            TooLargeError: If the state does not fit in memory.
            FidelityError: If a state without noise misses the requested infidelity.
            TooDeepError: If the estimated error on the backend is above `max_error`.
        """
        check_choice("simulation method", method, METHODS)
        if (simulator is not None) + (backend is not None) + (method != "aer") > 1:
            raise InputError("Pass only one of method='emulate' or 'mps', simulator= and backend=.")
        if backend is not None:
            return simulate_with_noise(
                self._preparation,
                get_backend(backend),
                trajectories=trajectories,
                seed=seed,
                max_error=max_error,
                idle_decay=bool(idle_decay),
            )
        if trajectories is not None:
            raise InputError("Trajectories sample a backend's noise, so pass backend= as well.")
        if simulator is not None:
            return simulate_on_aer(self._preparation, simulator)
        if method == "mps":
            return simulate_as_mps(self._preparation)
        result = (simulate_on_aer if method == "aer" else emulate)(self._preparation)
        self._results[method] = copy.deepcopy(result)  # for `estimate`
        return result

    def transpile(self, backend: BackendV2 | str, *, measure: bool = False) -> QuantumCircuit:
        """The circuit in the backend's own instructions, on qubits and couplers that work.

        The program's qubit k ends on the backend's qubit `layout.final_index_layout()[k]`. The
        same program and calibration give the same circuit. Its metadata holds the "estimated_error"
        of a shot, and above 0.99 a `TooDeepWarning` says so.

        Args:
            backend: A backend, or a name as for `get_backend`.
            measure: Whether to end by measuring the system and its copy into the register
                "outcome", and every other qubit into "ancillas".

        Raises:
            InputError: If the backend is too small, or lacks an instruction that the start needs.
        """
        device = get_backend(backend)
        circuit = warn_if_deep(transpile_program(self._preparation, device), device)
        return measure_registers(circuit, self._preparation.start.sites) if measure else circuit

    def run(
        self,
        backend: BackendV2 | str,
        *,
        shots: int = 4096,
        seed: int | None = None,
        max_error: float = MAX_ERROR,
        decoupling: bool | str = False,
        twirling: bool = False,
    ) -> RunResult:
        """Take shots on the backend, wait for them, and count the heralded Z-basis outcomes.

        Args:
            backend: A backend, or a name as for `get_backend`, such as "aer".
            shots: How many runs to make, heralded or not. They are split into several jobs only
                if one cannot hold them.
            seed: For a backend that is a simulator.
            max_error: The highest estimated probability of a fault in a shot at which to go
                ahead. With 1, no circuit is too deep.
            decoupling: Whether IBM's runtime sends pulses to waiting qubits, or with which
                sequence: "XX", "XpXm" or "XY4".
            twirling: Whether it twirls the two-qubit gates and the measurements.

        Raises:
            InputError: As for `transpile`.
            TooDeepError: If the estimated error is above `max_error`. No job is sent.
            JobError: If the job fails or the connection drops. Like Ctrl-C, it gives the job's
                id for `retrieve`, and does not cancel the job.
        """
        job = self.submit(
            backend,
            shots=shots,
            seed=seed,
            max_error=max_error,
            decoupling=decoupling,
            twirling=twirling,
        )
        return job.result()

    def submit(
        self,
        backend: BackendV2 | str,
        *,
        shots: int = 4096,
        seed: int | None = None,
        max_error: float = MAX_ERROR,
        decoupling: bool | str = False,
        twirling: bool = False,
    ) -> Job:
        """`run` without waiting. The job has a `job_id` at once, and `result()` waits for it."""
        return submit(
            self._preparation,
            get_backend(backend),
            shots=shots,
            seed=seed,
            max_error=max_error,
            decoupling=decoupling,
            twirling=twirling,
        )

    def retrieve(self, job_id: str, *, service: Any = None) -> Job:
        """The job that `run` or `submit` sent to one of IBM's devices, from any process.

        Args:
            job_id: As the job, or the error that interrupted it, gave it.
            service: A `QiskitRuntimeService`; None for the account that you have saved.
        """
        return retrieve(self._preparation, job_id, service)

    def resources(self) -> Resources:
        """Qubits, queries, gates and depth, counted without unrolling the circuit."""
        return count_resources(self._preparation)

    def clifford_t(self) -> QuantumCircuit:
        """`circuit` with only Clifford, t and tdg gates inside its blocks, within the infidelity.

        Each block and each rotation is synthesised once. Compile with `objective="t"` for the
        fewest T gates.
        """
        return clifford_t_circuit(self._preparation)

    def estimate(
        self,
        observable: Observables,
        precision: float = 0.02,
        *,
        method: str = "amplitude",
        confidence: float = 0.95,
        seed: int | None = None,
        sampler: BaseSamplerV2 | None = None,
        estimator: BaseEstimatorV2 | None = None,
        max_error: float = MAX_ERROR,
        resume: str | None = None,
    ) -> Any:
        """An `Estimate` of <TFD|O|TFD>, which for O on the system is the thermal value Tr(σO).

        Args:
            observable: A Hermitian Pauli sum on the system's n qubits, or on 2n qubits for a
                correlator between the system and its copy. A list gives a list of estimates.
            precision: The statistical half-width. The interval adds the preparation's bias,
                which only a lower infidelity reduces.
            method: "amplitude" for amplitude estimation, which needs a unitary start;
                "sampling" for heralded shots; "exact" for the simulated state's own value;
                "emulate" for the emulated state's.
            confidence: The least probability with which each interval holds the exact value.
            seed: For the default simulator.
            sampler: A Qiskit SamplerV2 that runs the circuits, transpiled for its backend.
            estimator: A Qiskit EstimatorV2 to use in place of a method and a sampler, with its
                own mitigation. The program must have no ancilla and no herald.
            max_error: As in `run`, for the deepest circuit.
            resume: The job id that an interrupted call gave. Those jobs are not sent again.
        """
        return Estimation(
            self._preparation,
            observable,
            precision=precision,
            method=method,
            confidence=confidence,
            seed=seed,
            sampler=sampler,
            estimator=estimator,
            max_error=max_error,
            resume=resume,
        ).run(self._simulated)

    def preview(self, observable: Observables, precision: float = 0.02, **options: Any) -> Preview:
        """The jobs, shots and depth that `estimate` would take with the same arguments.

        No job is sent, and no circuit is refused as too deep.
        """
        options = {"method": "amplitude", "confidence": 0.95, **options, "max_error": 1.0}
        return Estimation(self._preparation, observable, precision=precision, **options).preview()

    def correlator(
        self,
        a: SparsePauliOp,
        b: SparsePauliOp,
        times: Iterable[float],
        precision: float = 0.03,
        *,
        form: str = "ordinary",
        method: str = "sampling",
        confidence: float = 0.95,
        seed: int | None = None,
        sampler: BaseSamplerV2 | None = None,
        max_error: float = MAX_ERROR,
        resume: str | None = None,
    ) -> Correlator:
        """The complex Tr(σ A(t) B) with A(t) = e^{iHt} A e^{-iHt}, from Hadamard tests.

        Args:
            a: A Pauli sum on the system, which need not be Hermitian. In the forms that are not
                two-sided it may act on the copy as well, which does not evolve.
            b: The same.
            times: The values of t, of either sign.
            precision: The bound on the statistical and the Trotter error together. The interval
                adds the preparation's bias, which only a lower infidelity reduces.
            form: "ordinary"; "two-sided" for Tr(√σ A(t) √σ B); "otoc" for the out-of-time-order
                Tr(σ A(t) B A(t) B); or "two-sided-otoc" for Tr(√σ A(t) B √σ A(t) B).
            method: "sampling", "exact" or "emulate". This and the rest are as in `estimate`.
        """
        return estimate_correlator(
            self._preparation,
            self._simulated,
            a,
            b,
            times,
            precision=precision,
            form=form,
            method=method,
            confidence=confidence,
            seed=seed,
            sampler=sampler,
            max_error=max_error,
            resume=resume,
        )

    def _simulated(self, method: str) -> SimulationResult:
        return self._results.get(method) or self.simulate(method)

    def save(
        self, path: PathLike, *, backend: BackendV2 | str | None = None, clifford_t: bool = False
    ) -> None:
        """Write the circuit as ".qpy" or as OpenQASM 3 (".qasm"), or the plan alone as ".json".

        Plain Qiskit reads the circuits. Each file holds the plan, which `load_program` reads.

        Args:
            path: Its extension chooses the format. A file is replaced whole or not at all.
            backend: Save the circuit as `transpile` gives it for this backend.
            clifford_t: Save the circuit as `clifford_t` gives it.
        """
        check_output(path, for_backend=backend is not None, clifford_t=clifford_t)
        lowered = self.clifford_t() if clifford_t else None
        save(self._preparation, path, lowered if backend is None else self.transpile(backend))

    def draw(self, level: int = 0, output: str = "text", **options: Any) -> Any:
        """Draw one level of named blocks. Each further level opens the costliest block of the last.

        Without amplification, level 1 is the QSVT sequence, 2 is U_𝔹 and 3 is its factor. `output`
        and the options are those of `QuantumCircuit.draw`.
        """
        return draw(self.circuit, level, output, **options)

    def __repr__(self) -> str:
        return one_line(self._preparation)

    def _repr_html_(self) -> str:
        return html_tables(summary(self._preparation), remarks(self.plan))


def load_program(path: PathLike) -> Program:
    """The program in a file that `Program.save` or `qgibbs compile` wrote, without planning again.

    Raises:
        PlanFileError: If the file holds no plan, or a damaged one, or one from a later release.
    """
    return Program(load(path))
