"""Refuse by name the files that are recognised and not read, and say how to convert them."""

import re
from collections.abc import Collection

from qgibbs_circuits.errors import InputError

_AS_TEXT = "Load it in Python if you trust it, and save str(operator) as text."
_AS_MATRIX = "Load it in Python, and save the matrix with numpy.save or scipy.sparse.save_npz."
_AS_FCIDUMP = "Write its integrals as FCIDUMP."
_BY_START = {
    rb"(?s)[)\xa9]\x02[Zz\xda\xfa].[A-Za-z]+Operator": (
        "OpenFermion's binary save, which is never unmarshalled. Convert it with its "
        "load_operator and save_operator(..., plain_text=True)."
    ),
    rb"\x80[\x02-\x05]|c[\w.]+\n\w+\n[pq][0\0]": f"a pickle, which is never unpickled. {_AS_TEXT}",
    rb"\s*cirq\.Pauli(Sum|String)\(": (
        "Cirq's repr, which is code and is never evaluated. Save the operator with cirq.to_json."
    ),
    rb"MATLAB \d\.\d MAT": f"a MATLAB file. {_AS_MATRIX}",
    rb"QISKIT[\0-\x1f]{2}|OPENQASM \d": "a circuit in QPY or OpenQASM. Give the Hamiltonian.",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd|(?s:.{257})ustar[\0 ]": (
        "a bzip2, xz, 7z, RAR, Zstandard or tar archive. Unpack it first."
    ),
    rb"%PDF-|\xd0\xcf\x11\xe0|PAR1\x15": "a PDF, Office or Parquet file. Save it as CSV.",
    rb"(?is).*\$schema.{0,200}broombridge": f"a Broombridge file. {_AS_FCIDUMP}",
}
_BY_NAME = {  # of a member of a zip, a data set or top attribute in HDF5, or a top key in JSON
    r"\[Content_Types\]\.xml|mimetype": "a spreadsheet or a document. Save it as CSV or text.",
    r".*/data\.pkl": f"a PyTorch pickle, which is never unpickled. {_AS_TEXT}",
    r"(qml|qp)\.data\.type_id": (
        "a PennyLane dataset. Open it with its data.Dataset.open, and pass its hamiltonian in "
        "Python or save str(hamiltonian) as text."
    ),
    r"scf/mo_coeff": "a PySCF checkpoint. Convert it with pyscf.tools.fcidump.from_chkfile.",
    r"schema_name|wavefunction/scf_fock_a": f"a QCSchema file. {_AS_FCIDUMP}",
}


def refuse_by_start(start: bytes) -> None:
    """Raise if a file that starts so is of a known kind that is not read."""
    for pattern, kind in _BY_START.items():
        if re.match(pattern, start):
            raise InputError(f"This is {kind}")


def refuse_by_names(names: Collection[str]) -> None:
    """Raise if a container with these names in it is of a known kind that is not read."""
    for pattern, kind in _BY_NAME.items():
        if any(map(re.compile(pattern).fullmatch, names)):
            raise InputError(f"This is {kind}")
