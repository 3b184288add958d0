"""Recognise a file from its first bytes, and unpack it if it is a zip or gzip archive."""

import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from typing import IO, cast

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.arrays import NPY, read_npy, read_npz
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import decode, quote, refusing_damage
from qgibbs_circuits.hamiltonians.formats.foreign import refuse_by_names, refuse_by_start
from qgibbs_circuits.hamiltonians.formats.hdf5 import is_hdf5, read_hdf5
from qgibbs_circuits.hamiltonians.formats.keys import choose_key, list_keys, refuse_key
from qgibbs_circuits.hamiltonians.formats.text import read_text

_START = 4096  # bytes that show the kind of a file
_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)
_DAMAGED = "The archive cannot be unpacked ({}). If it is truncated, fetch it again."
_MAX_PROBED_MEMBERS = 100


def read_file(file: IO[bytes], key: str | None) -> TermCollector:
    """Collect the terms in an open file of any format."""
    if not file.seekable():  # a pipe
        file = io.BytesIO(_whole(file, b"", 0))
    start = file.read(_START)
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    if not start.startswith((*_ZIP, _GZIP)):
        refuse_by_start(start)
        return read_hdf5(file, key) if is_hdf5(start) else _read(_whole(file, b"", size), key)
    with refusing_damage(_DAMAGE, _DAMAGED):
        try:
            if start.startswith(_ZIP):
                return _read_zip(file, key)
            with gzip.open(file) as stream:
                return _read_packed(cast(IO[bytes], stream), 0, key, "gzip")
        except NotImplementedError:
            raise InputError(
                "The archive's compression is not supported. Unpack it first."
            ) from None


def _read(data: bytes, key: str | None) -> TermCollector:
    if not data.startswith(NPY):
        return read_text(decode(data), key)
    refuse_key(key)
    return read_npy(data)


def _whole(stream: IO[bytes], start: bytes, size: int) -> bytes:
    """All of a text whose `start` is already read, and whose stated `size` may be too small."""
    limits.check_size(size, limits.MAX_FILE_BYTES, "The file")
    data = start + stream.read(limits.MAX_FILE_BYTES + 1)
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "The file")
    return data


def _read_zip(file: IO[bytes], key: str | None) -> TermCollector:
    with zipfile.ZipFile(file) as archive:
        refuse_by_names(archive.namelist())
        members = _members(archive)
        if all(name.endswith(".npy") for name in archive.namelist()):
            return read_npz(file, archive, key)
        name, inner_key = _choose_member(archive, members, key)
        try:
            with archive.open(members[name]) as stream:
                terms = _read_packed(stream, members[name].file_size, inner_key, "zip")
        except InputError as error:
            raise InputError(f"member {quote(name)}: {error}") from None
    if len(members) > 1:
        terms.key = f"{name}/{terms.key}" if terms.key else name
        others = list_keys([other for other in members if other != name])
        terms.note(f"Other members of the archive are not read: {others}.")
    return terms


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """The files, without the hidden ones that macOS adds."""
    members: dict[str, zipfile.ZipInfo] = {}
    for member in archive.infolist():
        name = member.filename
        if member.flag_bits & 1:
            raise InputError("The archive is encrypted. Unpack it first.")
        if name in members:
            raise InputError(f"The archive holds {quote(name)} twice. Keep one.")
        if name.rpartition("/")[2][:1] not in ("", "."):
            members[name] = member
    if not members:
        raise InputError("The archive holds no files. Check that it is the right one.")
    return members


def _choose_member(
    archive: zipfile.ZipFile, members: dict[str, zipfile.ZipInfo], key: str | None
) -> tuple[str, str | None]:
    """A key names a member, then perhaps a key in it. The only HDF5 member needs no naming."""
    for name in members:
        if key is not None and (key == name or key.startswith(f"{name}/")):
            return name, key[len(name) + 1 :] or None
    likely = list(members)
    if 1 < len(members) <= _MAX_PROBED_MEMBERS:
        likely = [name for name in members if is_hdf5(_start_of(archive, members[name]))]
    return (likely[0], key) if len(likely) == 1 else (choose_key(members, key, "files"), None)


def _start_of(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(_START)


def _read_packed(stream: IO[bytes], size: int, key: str | None, packing: str) -> TermCollector:
    start = stream.read(_START)
    if start.startswith((*_ZIP, _GZIP)):
        raise InputError("This is an archive inside an archive. Unpack the outer one first.")
    refuse_by_start(start)
    if is_hdf5(start):
        terms = _read_packed_hdf5(stream, start, size, key)
    else:
        terms = _read(_whole(stream, start, size), key)
    terms.format += f"+{packing}"
    return terms


def _read_packed_hdf5(stream: IO[bytes], block: bytes, size: int, key: str | None) -> TermCollector:
    """HDF5 is read out of order, which a compressed stream is too slow for."""
    limits.check_size(size, limits.MAX_UNPACKED_BYTES, "The unpacked file")
    if size > shutil.disk_usage(tempfile.gettempdir()).free:
        raise InputError(f"Unpacking needs {size >> 20:,} MiB. Set TMPDIR to a disk with room.")
    with tempfile.TemporaryFile() as unpacked:
        while block:
            unpacked.write(block)
            limits.check_size(unpacked.tell(), limits.MAX_UNPACKED_BYTES, "The unpacked file")
            block = stream.read(2**20)
        unpacked.seek(0)
        return read_hdf5(unpacked, key)
