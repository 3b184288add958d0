"""Read a matrix from NumPy's .npy and .npz, SciPy's sparse .npz, or Matrix Market."""

import io
import re
import tokenize
import zipfile
from contextlib import AbstractContextManager
from typing import IO, Any

import numpy as np
import scipy.io
import scipy.sparse

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.coefficients import REAL
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import (
    at_line,
    content_lines,
    quote,
    refusing_damage,
)
from qgibbs_circuits.hamiltonians.formats.keys import choose_key, default_key, list_keys, refuse_key
from qgibbs_circuits.hamiltonians.formats.labels import Label
from qgibbs_circuits.hamiltonians.matrices import pauli_expansion

NPY = b"\x93NUMPY"
MATRIX_MARKET = re.compile(r"(?im)^[ \t]*+%%MatrixMarket\b(.*)")

_DAMAGE = (
    *(ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError, MemoryError),
    *(EOFError, NotImplementedError, SyntaxError, tokenize.TokenError),
)
_VALUES = {"pattern": 0, "complex": 2}  # numbers in an entry of Matrix Market; otherwise 1
_PICKLED = "holds Python objects, which are never unpickled. Save a matrix of numbers."


def read_npy(data: bytes) -> TermCollector:
    """Collect the terms of the matrix that `numpy.save` wrote."""
    with _loading("NumPy"):
        matrix = _array(io.BytesIO(data))
    if matrix is None:
        raise InputError(f"The NumPy array {_PICKLED}")
    return _terms_of(matrix, "npy")


def read_npz(file: IO[bytes], archive: zipfile.ZipFile, key: str | None) -> TermCollector:
    """Collect the terms of a sparse matrix, or of one Hermitian matrix among named arrays."""
    size = sum(member.file_size for member in archive.infolist())
    limits.check_size(size, limits.MAX_FILE_BYTES, "The unpacked file")
    if {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
        refuse_key(key)
        file.seek(0)
        with _loading("SciPy"):
            sparse = scipy.sparse.load_npz(file)  # which allows no pickle
            if hasattr(sparse, "check_format"):  # its compiled code trusts the indices
                sparse.check_format(full_check=True)
        return _terms_of(sparse, "sparse-npz")
    with _loading("NumPy"):
        arrays: dict[str, Any] = {n[:-4]: _array(archive.open(n)) for n in archive.namelist()}
    square = [name for name, array in arrays.items() if _is_square(array)]
    if not square:
        pickled = any(array is None for array in arrays.values())
        cause = _PICKLED if pickled else "holds no square matrix. Save one, or the terms as text."
        raise InputError(f"The NumPy archive {cause}")
    likely = [name for name in square if key is not None or _is_hermitian(arrays[name])] or square
    name = choose_key(likely, default_key(likely) if key is None else key)
    terms = _terms_of(arrays.pop(name), "npz")
    terms.key = name
    if arrays and key is None:
        terms.note(f"Other arrays in the file are not read: {list_keys(list(arrays))}.")
    return terms


def read_matrix_market(text: str, banner: str) -> TermCollector:
    """Collect the terms of the matrix. SciPy's reader would take 0,5 for 0, so lines are vetted."""
    kinds = banner.lower().split()
    values = max((_VALUES[kind] for kind in kinds if kind in _VALUES), default=1)
    number = rf"[-+]?{'[0-9]++' if 'integer' in kinds else REAL}"
    entry = re.compile(" ".join(["[0-9]++"] * (2 * ("coordinate" in kinds)) + [number] * values))
    lines = [f"%%MatrixMarket {' '.join(kinds)}"]
    for position, line in content_lines(text):
        lines.append(" ".join(line.split()).lower().replace("d", "e"))
        if not (entry.fullmatch(lines[-1]) if len(lines) > 2 else re.fullmatch(r"[\d\s]+", line)):
            raise at_line(position, f"{quote(line)} does not fit the Matrix Market header.")
    data = "\n".join([*lines, ""]).replace(" +", " ").replace("\n+", "\n").encode()
    with _loading("Matrix Market"):
        rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
        limits.check_count(entries, limits.MAX_VALUES, "values")
        if not 0 < rows == columns:
            raise InputError(f"The matrix is {rows} by {columns}. It must be 2^n by 2^n.")
        if "coordinate" not in kinds and 2 * len(lines[2:]) < rows * (rows + 1):
            raise ValueError("entries are missing")  # which it would take as 0 if symmetric
        matrix = scipy.io.mmread(io.BytesIO(data))
    return _terms_of(matrix, "matrix-market")


def _loading(library: str) -> AbstractContextManager[None]:
    return refusing_damage(_DAMAGE, f"The {library} file is damaged or truncated ({{}}).")


def _array(stream: IO[bytes]) -> np.ndarray | None:
    """The array, or None if only unpickling would give it."""
    try:
        return np.lib.format.read_array(stream, allow_pickle=False)
    except ValueError as error:
        if "Object arrays" in str(error):
            return None
        raise


def _is_square(array: Any) -> bool:
    return np.ndim(array) == 2 and array.dtype.kind in "biufc" and 1 < len(array) == len(array.T)


def _is_hermitian(matrix: np.ndarray) -> bool:
    return np.allclose(matrix, matrix.conj().T)


def _terms_of(matrix: Any, format_name: str) -> TermCollector:
    """Dense labels, so that the qubit order says which bit of a row's number is qubit 0."""
    terms, operator = TermCollector(format_name), pauli_expansion(matrix, "The array")
    terms.check_room(len(operator))
    for label, value in operator.label_iter():
        terms.add(Label(label, None), value)
    return terms
