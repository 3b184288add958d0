import json

import pytest

import qgibbs_circuits as qg

TWO = json.dumps({"runs": {"a": {"XZ": 1}, "b": [["ZY", 2]]}, "log": [[-1.5, []]]})


def test_several_hamiltonians_are_listed_and_chosen_by_key(read, load):
    with pytest.raises(qg.HamiltonianFileError, match=r"2 Hamiltonians.*--key.*runs/a, runs/b"):
        read(TWO)
    for key in ("b", "runs/b", "/runs/b", "runs.b"):
        assert read(TWO, key=key) == {"ZY": 2}
        assert load(TWO, key=key).key == "runs/b"
    with pytest.raises(qg.HamiltonianFileError, match=r"'c' names no.*runs/a, runs/b"):
        read(TWO, key="c")
    assert read('[{"X": 1, "Z": 1}, {"X": 2, "Z": 3}]', key="1") == {"X": 2, "Z": 3}


def test_a_long_list_of_keys_is_cut_and_can_be_searched(read):
    text = json.dumps({f"n-{n}_h": {"X": n} for n in range(100)})
    with pytest.raises(qg.HamiltonianFileError, match="and 70 more"):
        read(text)
    with pytest.raises(qg.HamiltonianFileError, match=r"one of: n-99_h\.$"):
        read(text, key="99")


def test_the_key_called_hamiltonian_is_the_default_only_without_a_rival(load):
    source = load('{"hamiltonian": {"ZZ": 1}, "mixer": {"XI": 1}}')
    assert (source.key, source.hamiltonian.to_list()) == ("hamiltonian", [("ZZ", 1)])
    assert "mixer" in source.notes[0]
    with pytest.raises(qg.HamiltonianFileError, match="--key"):
        load('{"hamiltonian": {"ZZ": 1}, "tapered_hamiltonian": {"Z": 1}}')


@pytest.mark.parametrize("text", ['{"X": 1}', "1 [X0]"])
def test_a_key_is_refused_where_there_is_none(read, text):
    with pytest.raises(qg.HamiltonianFileError, match="Leave out --key"):
        read(text, key="a")


@pytest.mark.parametrize(
    ("document", "order"),
    [
        ({"XIZ": [1, 0]}, "qiskit"),
        ({"hamiltonian": {"XIZ": [1, 0]}}, "qiskit"),
        ({"paulis": ["XIZ"], "coeffs": [1]}, "qiskit"),
        ({"num_qubits": 3, "num_terms": 1, "paulis": ["XIZ"], "coeffs": [1]}, "left-to-right"),
        ({"hamiltonian": {"XIZ": [1, 0]}, "data": {"qubit_encoding": "JW"}}, "left-to-right"),
        ({"qubit_order": "left-to-right", "terms": [["XIZ", 1]]}, "left-to-right"),
    ],
)
def test_the_layout_sets_the_order_and_the_caller_overrides_it(load, document, order):
    placed = {"qiskit": [("ZX", [0, 2], 1)], "left-to-right": [("XZ", [0, 2], 1)]}
    for stated in (None, *placed):
        source = load(json.dumps(document), qubit_order=stated)
        assert source.qubit_order == (stated or order)
        assert source.hamiltonian.to_sparse_list() == placed[stated or order]


def cirq_sum(qubit):
    pauli = {"cirq_type": "_PauliY", "exponent": 1.0, "global_shift": 0.0}
    number = {"cirq_type": "complex", "real": 0.5, "imag": 0.0}
    items = [[[], number], [[[qubit, pauli]], number]]
    return json.dumps({"cirq_type": "PauliSum", "items": items})


def test_cirq_json_needs_qubits_on_a_line(read):
    assert read(cirq_sum({"cirq_type": "LineQubit", "x": 1})) == {"II": 0.5, "YI": 0.5}
    with pytest.raises(qg.HamiltonianFileError, match="'GridQubit' has no index"):
        read(cirq_sum({"cirq_type": "GridQubit", "row": 0, "col": 1}))


def test_a_pauli_sum_beside_a_fermionic_one_needs_no_key(read):
    text = '{"fermionic": {"+_0 -_0": 2}, "mapped": {"Z": 3}}'
    assert (read(text), read(text, key="fermionic")) == ({"Z": 3}, {"I": 1, "Z": -1})


def test_electrons_are_reported_only_where_qubits_are_spin_orbitals(load):
    def counts(document, **options):
        source = load(json.dumps(document), **options)
        return source.electrons, source.spin_electrons, source.spin_order

    data = {"qubit_encoding": "jordan_wigner", "n_particles": 3, "spin": 1}
    symmer = {"hamiltonian": {"ZIII": 1}, "data": data}
    assert counts(symmer) == (3, (2, 1), "interleaved")
    assert counts(symmer | {"data": data | {"qubit_encoding": "bravyi_kitaev"}}) == (None,) * 3
    qedc = {"jordan_wigner_hamiltonian": {"ZIII": 1}, "paired_hamiltonian": {"ZI": 1}}
    qedc |= {"alpha_electrons": 1, "beta_electrons": 1}
    assert counts(qedc, key="jordan_wigner_hamiltonian") == (2, (1, 1), "blocked")
    assert counts(qedc, key="paired_hamiltonian") == (None,) * 3


def test_integers_may_be_written_as_floats_or_text(read):
    text = '{"num_qubits": 4.0, "terms": [{"pauli": "XY", "qubits": [0.0, "2"], "coeff": 1}]}'
    assert read(text) == {"IYIX": 1}


def test_stated_counts_and_constants(load):
    source = load('{"n_qubits": 3, "num_terms": 2, "offset": 4, "terms": {"X0": 1}}')
    assert source.hamiltonian.to_list() == [("IIX", 1)]
    assert source.notes == (
        "The entry 'offset' on line 1 is not added to the Hamiltonian.",
        "The file states 2 terms and lists 1.",
    )
    assert "states 3 qubits" in load('{"num_qubits": 3, "XX": 1}').notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"XX": 1,\n"ZZ": 2', "line 2: .*truncated"),
        ('{"XX": 1,\n"ZZ', "line 2: .*truncated"),
        ('{"XX": 1\n"ZZ": 2}', "line 2: .*where ','"),
        ('{"XX": 1}\n2', "line 2: .*outside"),
        ('{"XX": 1,\n"ZQ": 2}', "line 2: 'ZQ' is not a Pauli"),
        ('{"XX": 1,\n"ZZ": null}', "line 2: .*'ZZ' is None"),
        ('{"XX": 1,\n"ZZ": true}', "line 2: .*'ZZ' is True"),
        ('{"XX": 1,\n"ZZ": [1, 2, 3]}', "line 2: .*list of length 3"),
        ('{"XX": 1,\n"ZZ": NaN}', "line 2: The coefficient of 'ZZ' is not finite"),
        ('[[[[0, "X"], [1, "Z"]], NaN]]', "line 1: A coefficient is not finite"),
        ('{"XX": 1,\n"ZZ": 1' + "0" * 5000 + "}", "line 2: .*not finite"),
        ('{"XX": 1,\n"ZZ": [1, 2]}', "line 2: .*not Hermitian"),
        ('{"a": {"XX": "?"}, "b": {"XX": 1}}', "2 Hamiltonians"),
        ('{"h": {"XX": 1},\n"h": {"ZZ": 1}}', "line 2: .*second Hamiltonian"),
        ('{"paulis": ["XX", "ZZ"], "coeffs": [1]}', "line 1: There are 2 labels"),
        ('{"paulis": ["XX", "ZZ"],\n"coeffs": [1,\n"?"]}', "line 3: '\\?' is not a number"),
        ('{"paulis": ["XX"], "coeffs": [1], "coeffs": [2]}', "line 1: .*twice"),
        ('[["XX", 1],\n["ZZ"]]', "line 2: .*one label and one coefficient"),
        ('[["XX", 1],\n"ZZ"]', "line 2: .*Pair them"),
        ('[["XX", [0], 1]]', "line 1: .*each letter"),
        ('{"qubit_order": "up", "XX": 1}', "line 1: .*qubit order"),
        ('[["XX", 1],\n["", 2]]', "line 2: .*empty"),
        ('{"schema_name": "qcschema_output"}', "This is a QCSchema file"),
        (cirq_sum({"cirq_type": "LineQubit", "x": 0.5}), "line 1: No Pauli sum"),
        ('{"name": "H2"}', "line 1: No Pauli sum"),
    ],
    ids=lambda text: text[:40],
)
def test_errors_name_the_line_and_the_cause(read, text, message):
    with pytest.raises(qg.HamiltonianFileError, match=f"h.txt: .*{message}"):
        read(text)
