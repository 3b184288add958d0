import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import CSwapGate
from qiskit.quantum_info import Operator

import qgibbs_circuits as qg
from qgibbs_circuits.encodings.local.fetch import site_codes
from qgibbs_circuits.encodings.local.network import Network, Window
from qgibbs_circuits.encodings.local.shifts import Axis, shifts
from qgibbs_circuits.gates.controlled_swaps import Swap, controlled_swaps
from qgibbs_circuits.gates.lowering import lowered_cx
from tests.encodings import sparse
from tests.references import unitary


def test_the_swaps_and_their_counts():
    gates = {kind: controlled_swaps(kind, 0, [(1, 2)], lowered_cx)[0][0] for kind in Swap}
    assert [gate.cx_count for gate in gates.values()] == [7, 6, 5]
    np.testing.assert_allclose(unitary(gates[Swap.EXACT]), Operator(CSwapGate()).data, atol=1e-12)


@st.composite
def axes(draw, longest):
    length = draw(st.integers(1, longest))
    width = draw(st.integers(1, min(length, 6)))
    return Axis(length, -draw(st.integers(0, width - 1)), width, draw(st.booleans()))


@settings(max_examples=120)
@given(st.tuples(axes(70)) | st.tuples(axes(13), axes(9)), st.data())
def test_every_network_delivers_every_window(lattice, data):
    """Follow each cell's X and Z as parities, which a stray CX of the frame would spread."""
    slots = tuple(np.ndindex(*(axis.width for axis in lattice)))
    chosen = [data.draw(st.sampled_from(shifts(axis))) for axis in lattice]
    network, shape = Network(Window(lattice, slots), chosen), [axis.length for axis in lattice]
    assert len(set(site_codes(network).tolist())) == np.prod(shape)
    for site in np.ndindex(*shape):
        zs = [1 << cell for cell in range(np.prod(shape))]
        xs = zs.copy()

        def cx(control, target, xs=xs, zs=zs):
            zs[target] ^= zs[control]
            xs[control] ^= xs[target]

        for pair in network.frame:
            cx(*pair)
        for kind, axis, control, target, source in network.moves:
            if kind is Swap.FRAMED:
                cx(target, source)
            if chosen[axis].bits[control][site[axis]]:
                for wires in (xs, zs):
                    wires[target], wires[source] = wires[source], wires[target]
                zs[source] ^= (kind is not Swap.EXACT) << len(zs)  # spoilt
        for slot, arrival in zip(slots, network.arrivals, strict=True):
            place = [x + a.lowest + k for x, a, k in zip(site, lattice, slot, strict=True)]
            if all(a.wraps or 0 <= x < a.length for x, a in zip(place, lattice, strict=True)):
                assert (
                    xs[arrival]
                    == zs[arrival]
                    == 1 << int(np.ravel_multi_index(place, shape, "wrap"))
                )


@pytest.mark.parametrize(("shape", "periodic"), [(21, False), (13, True), ((5, 3), False)])
def test_a_gate_on_the_window_acts_on_the_neighbours_of_the_site(shape, periodic):
    hamiltonian = qg.models.tfim(shape, periodic=periodic)
    size, swaps = hamiltonian.num_qubits, qg.fetch(hamiltonian)
    marked = QuantumCircuit(swaps.circuit.num_qubits)
    marked.x(swaps.window[0])
    marked.y(size + swaps.window[-1])
    circuit = swaps.circuit.compose(marked).compose(swaps.circuit.inverse())
    gates = list(sparse.lowered_gates(circuit))
    bonds = [qubits for _, qubits, _ in hamiltonian.to_sparse_list()]
    for qubit, site in enumerate(swaps.sites):
        first, *_, last = sources = swaps.sources[site]
        assert {*sources} - {None} == {q for bond in bonds if qubit in bond for q in bond}
        if first is not None and last is not None:
            state = site << 2 * size | random.Random(qubit).getrandbits(2 * size)
            phase = -1j if state >> size + last & 1 else 1j
            found = sparse.run(gates, circuit.num_qubits, state)
            sparse.assert_same_amplitudes(found, {state ^ 1 << first ^ 1 << size + last: phase})
