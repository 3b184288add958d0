"""Powers of one Trotter step, as gates."""

import itertools
from collections.abc import Sequence
from functools import lru_cache

from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.composition import repeat, span_of
from qgibbs_circuits.gates.hamming import equal_terms, phase_by_weight
from qgibbs_circuits.gates.pauli_network import palindrome
from qgibbs_circuits.hamiltonians.terms import Term
from qgibbs_circuits.hamiltonians.trotter import STAGES
from qgibbs_circuits.objectives.base import Objective

Groups = Sequence[Sequence[Term]]


def trotter_runs(
    groups: Groups,
    sizes: tuple[int, int],
    step: float,
    order: int,
    counts: Sequence[int],
    objective: Objective,
) -> list[Block]:
    """V^count for each count. `sizes` are the qubits of the terms, and the most work qubits.

    Either neighbouring stages share one evolution of the first group, or each stage is one network.
    """
    (first, *others), (width, work) = groups, sizes

    def block(name: str, steps: Sequence[Step], label: str | None = None) -> Block:
        return Block(name, span_of(steps, width) if work else width, steps, label=label)

    def layer(terms: Groups, share: float) -> Step:
        gate = _layer(tuple(map(tuple, terms)), share * step, sizes, objective)
        return gate, range(gate.num_qubits)

    if not others:
        return [block("evolve", [layer([first], n)], f"V^{n}") for n in counts]
    stages = STAGES[order]
    body = [layer(others, stages[0])]
    for before, stage in itertools.pairwise(stages):
        body += [layer([first], (before + stage) / 2), layer(others, stage)]
    end = layer([first], stages[0] / 2)
    cycle = block("trotter_step", [layer([first], stages[0]), *body])
    whole = block("trotter_step", [layer(groups, stage) for stage in stages])
    layouts = {n: ([end, *body, *repeat(cycle, n - 1), end], repeat(whole, n)) for n in counts}
    return [block("evolve", min(layouts[n], key=objective.cost), f"V^{n}") for n in counts]


@lru_cache(maxsize=16)  # every grid that a planner prices has the same layers
def _layer(groups: Groups, time: float, sizes: tuple[int, int], objective: Objective) -> Block:
    steps, (width, work) = palindrome(groups, time, objective), sizes
    if work:
        steps = min(steps, _counted_palindrome(groups, time, sizes, objective), key=objective.cost)
    return Block("trotter_layer", span_of(steps, width) if work else width, steps)


def _counted_palindrome(
    groups: Groups, time: float, sizes: tuple[int, int], objective: Objective
) -> list[Step]:
    """`palindrome`, with Hamming-weight phasing for the equal terms of each group."""
    width, work = sizes

    def evolve(group: Sequence[Term], time: float) -> list[Step]:
        batches, others = equal_terms(group, work)
        gates = [phase_by_weight(batch, time, width) for batch in batches]
        rest = palindrome([others], time, objective) if others else []
        return [*((gate, range(gate.num_qubits)) for gate in gates), *rest]

    halves = [evolve(group, time / 2) for group in groups[:-1]]
    return list(itertools.chain(*halves, evolve(groups[-1], time), *halves[::-1]))
