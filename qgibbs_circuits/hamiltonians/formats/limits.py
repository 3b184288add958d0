"""The largest inputs that the readers accept."""

from qgibbs_circuits.errors import InputError

MAX_FILE_BYTES = 256 * 2**20  # one text, whether it is a file, a zip member or an HDF5 data set
MAX_UNPACKED_BYTES = 8 * 2**30  # an HDF5 file in an archive, which is unpacked to disk
MAX_NESTING = 100
MAX_LINES = 20_000_000
MAX_TERMS = 20_000_000
MAX_VALUES = 20_000_000  # in JSON, where every number, string and bracket is kept until the end
MAX_QUBITS = 10_000
MAX_TABLE_ENTRIES = 500_000_000  # terms × qubits; a SparsePauliOp takes two bytes for each
MAX_LABEL_LENGTH = 1_000_000
MAX_LADDERS = 12  # in one fermionic term, which gives up to 2^12 Pauli strings
MAX_TITLE_LINES = 20


def check_size(size: int, limit: int, subject: str) -> None:
    """Refuse more than `limit` bytes."""
    if size > limit:
        raise InputError(
            f"{subject} is larger than the limit of {limit >> 20:,} MiB. "
            "Save a smaller Hamiltonian in a file of its own."
        )


def check_count(count: int, limit: int, things: str) -> None:
    """Refuse more than `limit` things."""
    if count > limit:
        raise InputError(
            f"The file is past the limit of {limit:,} {things}. Use a smaller Hamiltonian."
        )


def check_nesting(depth: int) -> None:
    """Refuse brackets that are nested too deeply."""
    if depth > MAX_NESTING:
        raise InputError(f"Brackets are nested past the limit of {MAX_NESTING}. Flatten them.")
