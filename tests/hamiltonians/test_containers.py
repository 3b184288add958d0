import gzip
import io
import lzma
import marshal
import os
import pickle
import sys
import zipfile
from pathlib import Path

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.errors import MissingExtraError
from qgibbs_circuits.hamiltonians.formats import limits

h5py = pytest.importorskip("h5py")

TEXT = "(0.5+0j) [X0 Z1] +\n(-2+0j) [Y1]"
TERMS = {"ZX": 0.5, "YI": -2}


def hdf5(datasets, **attributes):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", libver="latest") as file:
        for key, value in datasets.items():
            file[key] = value
        for dataset in file.values() if attributes else ():
            dataset.attrs.update(attributes)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


LIBRARY = hdf5({"ham_JW-2": TEXT, "more/ham_BK-2": "1 [Z0]", "ham_molec": "1 [1^ 0]", "graph": [1]})


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("hdf5", LIBRARY),
        ("hdf5+zip", zipped({"H2.hdf5": LIBRARY, "__MACOSX/._H2.hdf5": "x"})),
        ("hdf5+zip", zipped({"README": "About the data", "H2.hdf5": LIBRARY})),
        ("hdf5+gzip", gzip.compress(LIBRARY)),
    ],
    ids=range(4),
)
def test_hamlib_is_read_by_key(read, load, name, data):
    assert read(data, key="./ham_JW-2") == TERMS
    assert read(data, key="/ham_JW-2/") == TERMS  # as HamLib's own code lists it
    assert read(data, key="ham_BK-2") == {"Z": 1}
    source = load(data, key="ham_JW-2")
    assert (source.format, source.qubit_order) == (name, "indexed")
    assert read(data, key=source.key) == TERMS
    with pytest.raises(qg.HamiltonianFileError, match=r"--key.*ham_JW-2, ham_molec, more/ham_BK"):
        read(data)
    with pytest.raises(qg.HamiltonianFileError, match=r"line 1: .*not Hermitian"):
        read(data, key="ham_molec")


def test_texts_that_are_not_terms_are_not_listed(read, load):
    labels = {"author": "A. Person", "basis": "sto-3g", "description": "0.7"}
    with pytest.raises(qg.HamiltonianFileError, match="holds no text of terms"):
        read(hdf5(labels))
    with pytest.raises(qg.HamiltonianFileError, match=r"2 Hamiltonians.*: a, b\.$"):
        read(hdf5(labels | {"a": TEXT, "b": TEXT}))
    source = load(hdf5(labels | {"a": TEXT}))
    assert source.key == "a"
    assert "author, basis, description" in source.notes[0]


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (marshal.dumps(("QubitOperator", {((0, "X"),): 1 + 0j})), "OpenFermion's binary save"),
        *((pickle.dumps(Path("h"), protocol), "a pickle") for protocol in (0, 2, 5)),
        (gzip.compress(pickle.dumps({"X": 1})), "a pickle"),
        (zipped({"model/data.pkl": "", "model/version": "3"}), "a PyTorch pickle"),
        (b"cirq.PauliSum(cirq.LinearDict({frozenset(): (2+0j)}))", "Cirq's repr"),
        (lzma.compress(TEXT.encode()), "a bzip2, xz"),
        (hdf5({"mol": "{}", "scf/mo_coeff": [1.0]}), "a PySCF checkpoint"),
    ],
    ids=range(9),
)
def test_what_is_recognised_and_not_read_is_named(read, data, name):
    with pytest.raises(qg.HamiltonianFileError, match=f"This is {name}"):
        read(data)


@pytest.mark.parametrize("prefix", ["qml", "qp"])
def test_a_pennylane_dataset_is_named(read, prefix):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file.attrs[f"{prefix}.data.type_id"] = "dataset"
        file["molname"], file["basis"] = "H2", "STO-3G"
    with pytest.raises(qg.HamiltonianFileError, match=r"a PennyLane dataset.*Dataset\.open"):
        read(buffer.getvalue())


def test_attributes_state_the_size(load):
    source = load(hdf5({"h": TEXT}, nqubits=3, terms=5))
    assert dict(source.hamiltonian.to_list()) == {"IZX": 0.5, "IYI": -2}
    assert (source.key, source.notes) == ("h", ("The file states 5 terms and lists 2.",))


def test_strings_that_a_partial_download_left_empty(read):
    data = hdf5({"h": TEXT})
    start = data.index(b"GCOL") + 16
    with pytest.raises(qg.HamiltonianFileError, match="damaged or truncated"):
        read(data[:start] + bytes(len(data) - start))


def test_other_layouts_of_a_string(read):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        file["variable"] = TEXT
        file["long"] = "0 [] +\n" * 1000 + TEXT
        file.create_dataset("fixed", data=TEXT.encode(), dtype="S100")
        file.create_dataset("compressed", data=[TEXT], compression="gzip")
    for key in ("variable", "long", "fixed", "compressed"):
        assert read(buffer.getvalue(), key=key) == TERMS


def test_links_to_other_files_are_not_followed(read, tmp_path):
    (tmp_path / "other.h5").write_bytes(LIBRARY)
    with pytest.raises(qg.HamiltonianFileError, match="holds no text"):
        read(hdf5({"h": h5py.ExternalLink(str(tmp_path / "other.h5"), "ham_JW-2")}))


def test_archives_of_text(read):
    assert read(gzip.compress(TEXT.encode("utf-16"))) == TERMS
    several = zipped({"a.txt": TEXT, "b.json": '{"p": {"X": 1}, "q": {"Z": 1}}'})
    assert read(several, key="a.txt") == TERMS
    assert read(several, key="b.json/q") == {"Z": 1}
    with pytest.raises(qg.HamiltonianFileError, match=r"--key.*a\.txt, b\.json"):
        read(several)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (LIBRARY[:-100], "HDF5 file is damaged or truncated"),
        (zipped({"h": LIBRARY})[:-30], "cannot be unpacked.*truncated"),
        (gzip.compress(LIBRARY)[:-30], "cannot be unpacked.*truncated"),
        (zipped({}), "holds no files"),
        (zipped({"h": zipped({"h": TEXT})}), "archive inside an archive"),
        (zipped({"[Content_Types].xml": ""}), "Save it as CSV"),
    ],
    ids=range(6),
)
def test_damaged_and_foreign_containers(read, data, message):
    with pytest.raises(qg.HamiltonianFileError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("MAX_FILE_BYTES", hdf5({"h": TEXT})),
        ("MAX_FILE_BYTES", zipped({"h": TEXT})),
        ("MAX_FILE_BYTES", gzip.compress(TEXT.encode())),
        ("MAX_UNPACKED_BYTES", zipped({"h": LIBRARY})),
        ("MAX_UNPACKED_BYTES", gzip.compress(LIBRARY)),
    ],
    ids=range(5),
)
def test_unpacked_sizes_are_limited(read, monkeypatch, limit, data):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(qg.HamiltonianFileError, match="larger than the limit"):
        read(data)


def test_only_the_chosen_data_set_counts_towards_the_size(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    assert read(LIBRARY, key="ham_JW-2") == TERMS


def test_the_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(MissingExtraError, match=r"\[hdf5\]"):
        read(LIBRARY)


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="pipes have no path here")
def test_a_pipe_is_read():
    reader, writer = os.pipe()
    with open(reader, "rb"), open(writer, "wb") as stream:
        stream.write(TEXT.encode())
        stream.close()
        assert dict(qg.read_hamiltonian(f"/dev/fd/{reader}").to_list()) == TERMS
