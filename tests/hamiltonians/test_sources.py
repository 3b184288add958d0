import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.cli.observables import load_observable
from qgibbs_circuits.hamiltonians.models import MODELS
from qgibbs_circuits.hamiltonians.sources import load_hamiltonian, load_source


def test_a_model_is_the_object_that_its_function_returned(monkeypatch):
    built = SparsePauliOp("XX")
    monkeypatch.setitem(MODELS, "tfim", lambda shape: built)
    source = load_source("tfim:2")
    assert source.hamiltonian is built
    assert (source.format, source.key, source.qubit_order) == ("model", None, "indexed")
    assert source.notes == ()
    with pytest.raises(qg.InputError, match="Leave out --key"):
        load_source("tfim:2", key="a")


@pytest.mark.parametrize("text", ["2 XIZ", "XIZ\n2", "XIZ,2", "SparsePauliOp(['XIZ'], coeffs=[2])"])
@pytest.mark.filterwarnings("ignore:.*8 digits")
def test_the_order_of_dense_labels(load, save, text):
    assert load(text).qubit_order == "qiskit"
    assert load(text).hamiltonian.to_sparse_list() == [("ZX", [0, 2], 2)]
    assert load(text, qubit_order="PennyLane").qubit_order == "left-to-right"
    turned = load_hamiltonian(str(save(text)), qubit_order="left-to-right")
    assert turned.to_sparse_list() == [("XZ", [0, 2], 2)]


def test_indexed_labels_have_no_order(load):
    source = load("2 X0 Z2", qubit_order="left-to-right")
    assert source.hamiltonian.to_sparse_list() == [("XZ", [0, 2], 2)]
    assert source.qubit_order == "indexed"
    assert "not used" in source.notes[0]


def test_bad_options(load):
    with pytest.raises(qg.InputError, match="Unknown qubit order 'big'"):
        load("1 X", qubit_order="big")
    with pytest.raises(qg.InputError, match="key must be a string"):
        load("1 X", key=1)


def test_observables_take_every_format(save):
    hamiltonian = qg.models.tfim(3)
    path = save('{"a": {"IXZ": 2}, "narrow": {"XZ": 1}}')
    assert load_observable("0.5 Z0 - X1", hamiltonian).to_list() == [("IIZ", 0.5), ("IXI", -1)]
    assert load_observable(f"{path}:a", hamiltonian).to_list() == [("IXZ", 2)]
    turned = load_observable("ixz", hamiltonian, qubit_order="left-to-right")
    assert turned.to_list() == [("ZXI", 1)]
    with pytest.raises(qg.InputError, match="FILE:KEY: a, narrow"):
        load_observable(str(path), hamiltonian)
    with pytest.raises(qg.InputError, match="acts on 2 qubits"):
        load_observable(f"{path}:narrow", hamiltonian)
