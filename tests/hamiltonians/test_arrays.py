import gzip
import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.containers import read_file
from tests.hamiltonians.samples import TERMS

MATRIX = SparsePauliOp.from_list(TERMS.items()).to_matrix()
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% a comment\n2 2 2\n1 1 2\n2 1 0.5\n"


def saved(write, *arrays, **named):
    buffer = io.BytesIO()
    write(buffer, *arrays, **named)
    return buffer.getvalue()


FILES = [
    ("npy", saved(np.save, MATRIX)),
    ("npy", saved(np.save, np.asfortranarray(MATRIX).astype(">c8"))),
    ("npy+gzip", gzip.compress(saved(np.save, MATRIX), mtime=0)),
    ("npz", saved(np.savez, MATRIX)),
    ("npz", saved(np.savez_compressed, h=MATRIX, levels=np.ones(8), vectors=np.tri(8), about={})),
    *(
        ("sparse-npz", saved(scipy.sparse.save_npz, scipy.sparse.coo_array(MATRIX).asformat(kind)))
        for kind in ("csr", "csc", "coo", "dia", "bsr")
    ),
    ("matrix-market", saved(scipy.io.mmwrite, MATRIX)),
    ("matrix-market", saved(scipy.io.mmwrite, MATRIX, symmetry="general")),
    ("matrix-market", saved(scipy.io.mmwrite, scipy.sparse.coo_array(MATRIX))),
]


@pytest.mark.parametrize(("name", "data"), FILES, ids=range(len(FILES)))
def test_every_format_gives_the_same_terms(read, load, name, data):
    assert (load(data).format, load(data).qubit_order) == (name, "qiskit")
    assert read(data) == TERMS
    assert read(data, qubit_order="openfermion") == {p[::-1]: c for p, c in TERMS.items()}


def test_matrix_market_as_fortran_and_windows_write_it(read):
    text = MARKET.replace("0.5", "+5.0D-01").replace("\n", "\r\n\r\n").upper()
    assert read(text.encode("utf-16")) == {"I": 1, "Z": 1, "X": 0.5}


def test_several_matrices_need_a_key(read):
    data = saved(np.savez, a=MATRIX, b=np.eye(2), levels=np.ones(8))
    with pytest.raises(qg.HamiltonianFileError, match=r"2 Hamiltonians.*: a, b\.$"):
        read(data)
    assert read(data, key="b") == {"I": 1}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(np.save, {"X": 1}), "never unpickled"),
        (saved(np.savez, h={"X": 1}), "never unpickled"),
        (saved(np.savez, levels=np.ones(4), names=["a"]), "no square matrix"),
        (saved(np.save, np.ones(4)), r"2\^n by 2\^n"),
        (saved(np.save, np.tri(2)), "h.txt: The Hamiltonian is not Hermitian"),
        (saved(np.save, MATRIX)[:-8], "damaged or truncated"),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1.0], indices=[9], indptr=[0, 1, 1]),
            "damaged or truncated",
        ),
        (MARKET.replace("0.5", "0,5"), "line 5: .*does not fit"),
        (MARKET.replace("0.5", "0.5 1"), "line 5: .*does not fit"),
        (MARKET.replace("real", "integer"), "line 5: .*does not fit"),
        (MARKET.replace("2 2 2", "2 2 3"), "damaged or truncated"),
        (MARKET.replace("2 2 2", "2 4 2"), "2 by 4"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n", "damaged or truncated"),
    ],
    ids=range(13),
)
def test_what_is_not_a_hermitian_matrix_is_refused(read, data, message):
    with pytest.raises(qg.HamiltonianFileError, match=message):
        read(data)


def test_the_unpacked_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(qg.HamiltonianFileError, match="larger than the limit"):
        read(saved(np.savez_compressed, np.eye(32)))


@settings(max_examples=100)
@given(st.sampled_from(FILES), st.integers(1, 2000))
def test_a_cut_file_is_refused_or_has_all_its_strings(file, length):
    try:
        operator = read_file(io.BytesIO(file[1][:length]), None).operator()
    except qg.InputError:
        return
    assert set(operator.paulis.to_labels()) >= set(TERMS)
