"""Bell pairs, then heralded filters at rising β."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from qgibbs_circuits.gates.block import sequence
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.qsvt.filter import Filter
from qgibbs_circuits.warm_starts.base import Start
from qgibbs_circuits.warm_starts.bell import bell_pairs


class Anneal(Start):
    """Ancillas that read 0 are ready for the next filter, so no reset is needed."""

    name = "anneal"

    def __init__(self, num_qubits: int, stages: Sequence[Plan]) -> None:
        self._bell, self._filters = bell_pairs(num_qubits), [Filter(plan) for plan in stages]
        self.sites = num_qubits
        self.outline = sequence("anneal", [self._bell, *(f.outline for f in self._filters)])
        self.pauses, self.grids = len(stages), [grid for plan in stages for grid in plan.grids]
        self.heralds = sum(len(stage.herald) for stage in self._filters)

    def append_to(self, circuit: QuantumCircuit) -> None:
        circuit.append(self._bell, range(self._bell.num_qubits))
        bits = iter(circuit.clbits)
        for stage in self._filters:
            circuit.append(stage.threshold.gate, range(stage.num_qubits))
            circuit.measure(stage.herald, [next(bits) for _ in stage.herald])

    @cached_property
    def output(self) -> np.ndarray:
        state = Statevector(self._bell.definition).data
        for stage in self._filters:
            state = final_amplitudes(
                stage.threshold.gate, np.arange(len(state)), start=state, work=stage.encoding.work
            )
        return state
