import numpy as np
import pytest
from hypothesis import given
from scipy.sparse.linalg import eigsh

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.files import read_source
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.text import read_text
from tests.references import pauli_sums

CLEAN = "QubitOperator:\n-0.5 [] +\n0.25 [X0 Y2] +\n-1e-12 [Z1]\n"
TERMS = {"III": -0.5, "YIX": 0.25, "IZI": -1e-12}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.lower(),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("-", "\N{MINUS SIGN}"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("# Ångström\n" + CLEAN).encode("cp1252"),
        "(-0.5+0j) [] + (0.25 - 0j) [Y2 X0] - 1e-12 [Z1]",
        "- 0.5 []\n+ 0.125 [X0 Y2]\n+ 0.125 * [X0 Y2]\n- 1E-12 [Z1]  # tiny",
        "-0.5 [] -\n-0.25 [X0 Y2] -\n1e-12 [Z1] + [X1] - [X1]",
    ],
)
def test_every_spelling_gives_the_same_terms(read, content):
    assert read(content) == TERMS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no terms"),
        ("0.5 [X0] +\n\n", "line 1: .*truncated"),
        ("0.5 [X0] +\n0.2 [Z", r"line 2: .*0.2 \[Z"),
        ("0.5 [X0] +\nnote\n0.2 [Z0]", "line 2: .*note"),
        ("0.5 [X0 Q1]", "line 1: 'Q1' is not a Pauli"),
        ("0.5 [X0 Z0]", "Qubit 0 appears twice"),
        ("0.5 [1^ 0]", "line 1: .*not Hermitian.*adjoint"),
        ("0,5 [X0]", "'0,5' is not a number"),
        ("1 2 [X0]", "'1 2' is not a number"),
        ("1_0 [X0]", "'1_0' is not a number"),
        ("-1+2j [X0]", "parentheses"),
        ("nan [X0]", "line 1: .*not finite"),
        ("0.5j [X0]", "not Hermitian"),
        ("1 [X99999999]", "limit"),
        ("__import__('os') [X0]", "not a number"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
    ],
)
def test_errors_name_the_file_and_the_cause(read, content, message):
    with pytest.raises(qg.HamiltonianFileError, match=f"h.txt: .*{message}"):
        read(content)


def test_missing_and_oversized_files(read, tmp_path, monkeypatch):
    with pytest.raises(qg.HamiltonianFileError, match="Cannot read"):
        qg.read_hamiltonian(tmp_path / "absent")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    with pytest.raises(qg.HamiltonianFileError, match="larger than the limit"):
        read(CLEAN)


@given(pauli_sums(4))
def test_printed_terms_are_read_back(operator):
    terms = [*list(operator.to_sparse_list()), ("Z", [3], 0j)]
    text = " +\n".join(
        f"{complex(value)} [{' '.join(f'{p}{q}' for p, q in zip(letters, qubits, strict=True))}]"
        for letters, qubits, value in terms
    )
    assert read_text(text, None).operator().equiv(operator)


@pytest.mark.parametrize(
    ("limit", "value", "text", "message"),
    [
        ("MAX_TERMS", 2, "1 [X0] + 1 [Y0] + 1 [Z0]", "2 terms"),
        ("MAX_TERMS", 2, "X,1\nY,1\nZ,1", "line 3: .*2 terms"),
        ("MAX_TERMS", 5, "1 [0^ 1^ 2 3]", "line 1: .*5 terms"),
        ("MAX_LADDERS", 3, "1 [0^ 1^ 2 3]", "line 1: .*3 fermionic operators"),
        ("MAX_QUBITS", 2, "1 [2^ 2]", "2 qubits"),
        ("MAX_QUBITS", 2, "&FCI NORB=2 /\n1 0 0 0 0", "2 qubits"),
        ("MAX_VALUES", 2, "%%MatrixMarket matrix coordinate real general\n2 2 3", "2 values"),
        ("MAX_NESTING", 100, "{" + "(" * 100_000, "nested"),
        ("MAX_LINES", 2, "1 X\n1 Y\n1 Z\n", "2 lines"),
        ("MAX_VALUES", 2, '{"X": 1, "Z": 1}', "2 values"),
        ("MAX_TABLE_ENTRIES", 10, "1 X0\n1 Z5", "line 2: .*terms × qubits"),
        ("MAX_QUBITS", 2, "1 XYZ", "2 qubits"),
        ("MAX_QUBITS", 2, '{"X0": 1, "num_qubits": 3}', "2 qubits"),
        ("MAX_NESTING", 100, "[" * 100_000, "nested"),
        ("MAX_NESTING", 100, '{"a":' * 100_000, "nested"),
        ("MAX_NESTING", 100, "(" * 100_000 + "X0", "nested"),
    ],
    ids=range(16),
)
def test_limits(read, monkeypatch, limit, value, text, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(qg.HamiltonianFileError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("name", "key", "terms", "order", "ground"),
    [
        ("tangelo_H2.data", None, 15, "indexed", -1.13727042),
        ("tangelo_H4.data", None, 185, "indexed", -1.97860066),
        ("qulacs_H2.txt", None, 15, "indexed", -1.85104568),
        ("symmer_H3plus.json", None, 52, "left-to-right", -1.36099868),
        ("hamlib_vib_BH.json", None, 9, "left-to-right", -17559.72713914),
        ("hamlib_heisenberg_graph4.json", None, 12, "left-to-right", -1.0),
        ("nature_H2.fcidump", None, 15, "indexed", -1.13730604),
        ("openfermion_H2.hdf5", None, 15, "indexed", -1.13618945),
        ("qedc_H2.json", "paired_hamiltonian", 6, "qiskit", -1.13711707),
        ("qedc_H2.json", "jordan_wigner_hamiltonian", 15, "qiskit", -1.13711707),
    ],
)
def test_published_files(shared_file, name, key, terms, order, ground):
    source = read_source(shared_file(name), key=key)
    assert (len(source.hamiltonian), source.qubit_order) == (terms, order)
    assert np.linalg.eigvalsh(source.hamiltonian.to_matrix())[0] == pytest.approx(ground, abs=1e-8)


def test_the_published_order_gives_the_hartree_fock_energy(shared_file):
    matrix = read_source(shared_file("symmer_H3plus.json")).hamiltonian.to_matrix()
    assert matrix[0b000011, 0b000011] == pytest.approx(-1.2463419007866505)


def test_the_published_lithium_hydride(shared_file):
    matrix = qg.read_hamiltonian(shared_file("paddle_LiH.txt")).to_matrix(sparse=True)
    assert eigsh(matrix, k=1, which="SA")[0][0] == pytest.approx(-7.88205905, abs=1e-8)


def test_a_published_chain_is_the_ising_model(shared_file):
    chain = qg.read_hamiltonian(shared_file("hamlib_tfim26.json"))
    assert chain.to_sparse_list()[0][:2] == ("ZZ", [0, 1])
    assert chain.equiv(qg.models.tfim(26, j=-1, h=-6, periodic=True))
