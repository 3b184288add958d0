"""Read HDF5: HamLib's data sets of OpenFermion text, and OpenFermion's `MolecularData`."""

import struct
from contextlib import suppress
from numbers import Integral
from typing import IO, Any

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.extras import import_extra
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import decode, quote, refusing_damage
from qgibbs_circuits.hamiltonians.formats.foreign import refuse_by_names
from qgibbs_circuits.hamiltonians.formats.keys import choose_key, list_keys, refuse_key
from qgibbs_circuits.hamiltonians.formats.molecules import MOLECULAR_DATA, read_molecular_data
from qgibbs_circuits.hamiltonians.formats.text import read_text

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HEAP_HEADER = 16  # bytes, of a heap and of each entry in it
_SHORT_TEXT = 1000  # bytes, up to which a text is tried before it is listed as a Hamiltonian
_DAMAGE = (
    *(OSError, RuntimeError, KeyError, TypeError, ValueError, OverflowError, MemoryError),
    struct.error,
)
_DAMAGED = "The HDF5 file is damaged or truncated ({}). Fetch or write it again."


def is_hdf5(start: bytes) -> bool:
    """Whether a file that starts so is HDF5, which may follow a user's own block."""
    return any(start.startswith(_SIGNATURE, offset) for offset in (0, 512, 1024, 2048))


def read_hdf5(file: IO[bytes], key: str | None) -> TermCollector:
    """Collect the terms of a molecule, or of one data set without loading the others."""
    h5py = import_extra("h5py", "hdf5", "Reading an HDF5 file")
    with refusing_damage(_DAMAGE, _DAMAGED), h5py.File(file, "r") as root:
        datasets = _datasets(root, h5py)
        if not datasets.get(key or ""):
            refuse_by_names([*datasets, *root.attrs])
            if set(MOLECULAR_DATA) <= set(datasets):
                refuse_key(key)
                return _read_molecule([root[name] for name in MOLECULAR_DATA])
        texts = [name for name, is_text in datasets.items() if is_text]
        others = texts if key is None else []
        key = _choose_text(root, file, texts, key)
        dataset = root[key]
        limits.check_size(_length(dataset, file), limits.MAX_FILE_BYTES, "The data set")
        data = bytes(dataset[(0,) * dataset.ndim])
        qubits, count = (dataset.attrs.get(name) for name in ("nqubits", "terms"))
    try:
        limits.check_size(len(data), limits.MAX_FILE_BYTES, "The data set")
        terms = read_text(decode(data), None)
        terms.compare_counts(qubits=_count(qubits), terms=_count(count))
    except InputError as error:
        raise InputError(f"key {quote(key)}: {error}") from None
    if others := [name for name in others if name != key]:
        terms.note(f"Other texts in the file are not read as terms: {list_keys(others)}.")
    terms.format, terms.key = "hdf5", key
    return terms


def _datasets(root: Any, h5py: Any) -> dict[str, bool]:
    """Whether each data set holds one string. Links to other files are not followed."""
    found = {}

    def visit(name: object, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual):
            is_text = bool(h5py.check_string_dtype(item.dtype)) and item.size == 1
            found[name.decode() if isinstance(name, bytes) else str(name)] = is_text

    root.visititems(visit)
    return found


def _read_molecule(fields: list[Any]) -> TermCollector:
    limits.check_size(sum(field.nbytes for field in fields), limits.MAX_FILE_BYTES, "The molecule")
    return read_molecular_data(*(field[()] for field in fields))


def _choose_text(root: Any, file: IO[bytes], texts: list[str], key: str | None) -> str:
    with suppress(InputError):
        return choose_key(texts, key)
    if likely := [name for name in texts if _may_hold_terms(root[name], file)]:
        return choose_key(likely, key)
    raise InputError("The HDF5 file holds no text of terms. Store str(operator), as HamLib does.")


def _may_hold_terms(dataset: Any, file: IO[bytes]) -> bool:
    """False for a short text, such as a name or a date, that is no operator."""
    try:
        if _length(dataset, file) <= _SHORT_TEXT:
            read_text(decode(bytes(dataset[(0,) * dataset.ndim])), None)
    except InputError:
        return False
    return True


def _length(dataset: Any, file: IO[bytes]) -> int:
    """The length of a string, which is checked for damage before the HDF5 library loads it.

    One of variable length is stored as its length and the address of a heap. The heap has no
    checksum, and the library loops for ever on an entry of size 0, as a partial download leaves.
    """
    length, offset = dataset.dtype.itemsize, dataset.id.get_offset()
    layout = dataset.file.id.get_create_plist()
    if dataset.dtype.kind == "O" and offset is not None and layout.get_sizes() == (8, 8):
        length, address = _unpack(file, offset, "<IQ")
        if length:
            _check_heap(file, layout.get_userblock() + address)
    return int(length)


def _check_heap(file: IO[bytes], start: int) -> None:
    signature, size = _unpack(file, start, "<4s4xQ")
    position = _HEAP_HEADER
    while position + _HEAP_HEADER <= size:
        index, length = _unpack(file, start + position, "<H6xQ")
        # Entry 0 is the free space, whose length includes its header. The others are padded.
        step = _HEAP_HEADER + (length + 7) // 8 * 8 if index else length
        position += step
        if signature != b"GCOL" or step < _HEAP_HEADER or position > size:
            raise ValueError("its strings are corrupt")


def _unpack(file: IO[bytes], position: int, layout: str) -> tuple[Any, ...]:
    file.seek(position)
    return struct.unpack(layout, file.read(struct.calcsize(layout)))


def _count(attribute: object) -> int | None:
    return int(attribute) if isinstance(attribute, Integral) else None
