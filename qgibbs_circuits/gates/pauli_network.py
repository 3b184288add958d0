"""Synthesis of a palindromic product of Pauli rotations."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, Protocol

from qiskit.synthesis.evolution.pauli_network import synth_pauli_network_rustiq

from qgibbs_circuits.gates.block import Step, invert
from qgibbs_circuits.gates.multiplexers import ROTATIONS
from qgibbs_circuits.gates.network_search import Arrival, search_network
from qgibbs_circuits.gates.paulis import gather, pauli_controlled
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, sparse_list

# The time of both grows faster than linearly.
_MAX_RUSTIQ_TERMS, _MAX_RUSTIQ_ENTRIES = 2_000, 500_000  # the second is terms times qubits
_MAX_SEARCHED_LETTERS = 3_000

NetworkMethod = Literal["rustiq", "beam search"]

_Network = list[Step | Arrival]


class NetworkObjective(Protocol):
    """What this synthesis asks of an `objectives.Objective`, which lies in a later layer."""

    @property
    def network_methods(self) -> Sequence[NetworkMethod]:
        """The networks to try besides separate ladders."""

    def cost(self, steps: Iterable[Step]) -> float:
        """The price of `steps`."""

    def __hash__(self) -> int: ...


def palindrome(
    groups: Sequence[Sequence[Term]], time: float, objective: NetworkObjective
) -> list[Step]:
    """e^{itG_1/2} ⋯ e^{itG_m} ⋯ e^{itG_1/2}, for groups G of commuting terms.

    The gates depend on the Pauli strings and `objective` alone; `time` and the coefficients only
    set angles.
    """
    terms = [term for group in groups for term in group]
    halved = len(terms) - len(groups[-1])
    steps: list[Step] = []
    strings = tuple(tuple(term.string for term in group) for group in groups)
    for entry in _network(strings, objective):
        if isinstance(entry, Arrival):
            share = 0.5 if entry.term < halved else 1.0
            angle = -2 * share * entry.sign * time * terms[entry.term].coefficient
            steps.append((ROTATIONS[entry.axis](angle), (entry.qubit,)))
        else:
            steps.append(entry)
    return steps


@lru_cache(maxsize=64)
def _network(groups: tuple[tuple[PauliString, ...], ...], objective: NetworkObjective) -> _Network:
    """The cheapest synthesis, in which all but the last group are also visited in reverse."""
    strings = [string for group in groups for string in group]
    halved = len(strings) - len(groups[-1])
    networks = [_separate(strings, halved)]
    entries = len(strings) * max(string[-1][0] + 1 for string in strings)
    suits_rustiq = len(strings) <= _MAX_RUSTIQ_TERMS and entries <= _MAX_RUSTIQ_ENTRIES
    for method in objective.network_methods:
        if method == "rustiq" and suits_rustiq:
            networks.append(_mirrored(_by_rustiq(strings), halved))
        if method == "beam search" and sum(map(len, strings)) <= _MAX_SEARCHED_LETTERS:
            networks.append(_mirrored(_by_search(groups), halved))
    # Every network has the same rotations, so only its Cliffords are priced.
    return min(networks, key=lambda n: objective.cost(e for e in n if not isinstance(e, Arrival)))


def _separate(strings: list[PauliString], halved: int) -> _Network:
    """Each rotation between its own CX gates."""
    network: _Network = []
    for index in [*range(len(strings)), *reversed(range(halved))]:
        cliffords, qubit, axis = gather(strings[index])
        network += [*cliffords, Arrival(index, 1.0, axis, qubit), *invert(cliffords)]
    return network


def _mirrored(forward: _Network, halved: int) -> _Network:
    """A network that leaves a Clifford frame behind, then its mirror, which undoes it."""
    backward: _Network = []
    for entry in reversed(forward):
        if not isinstance(entry, Arrival):
            backward += invert([entry])
        elif entry.term < halved:
            backward.append(entry)
    return forward + backward


def _by_rustiq(strings: list[PauliString]) -> _Network:
    # The angle k + 1 marks string k, so that each rotation in the result can be traced back.
    marked = sparse_list(Term(string, index + 1.0) for index, string in enumerate(strings))
    width = max(string[-1][0] for string in strings) + 1
    circuit = synth_pauli_network_rustiq(width, marked, preserve_order=True, upto_clifford=True)
    network: _Network = []
    for instruction in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if instruction.params:
            mark, axis = instruction.params[0], instruction.name[1].upper()
            network.append(Arrival(round(abs(mark)) - 1, mark / abs(mark), axis, qubits[0]))
        else:
            network.append((instruction.operation, qubits))
    return network


def _by_search(groups: Sequence[Sequence[PauliString]]) -> _Network:
    network: _Network = []
    for entry in search_network(groups):
        network += [entry] if isinstance(entry, Arrival) else pauli_controlled(*entry)
    return network
