"""Tell what a column of a table or a field of a JSON record holds, from its name."""

import functools
import re

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.decoding import quote

_NAMES = {  # without plurals, and the most specific first: beside "pauli", "term" is a counter
    "label": "paulistring paulilabel pauliword pauliterm paulioperator pauliop paulistr paulilist "
    "qubitpaulimap pauli label string word operator op observable term",
    "real": "coefficient coeff coef coefficientreal coeffreal realcoeff coeffre realpart real re "
    "amplitude value val strength weight c",
    "imaginary": "coefficientimag coeffimag imagcoeff coeffim imaginarypart imagpart imaginary "
    "imag im",
    "qubits": "qubit wire site indice qubitindice target",
    "qubit count": "numqubit nqubit numberofqubit qubitcount",
    "term count": "numterm nterm numberofterm termcount",
    "order": "qubitorder",
}
_ROLES = {
    name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split())
}
_CHANGES_THE_TERM = re.compile(r"sign|phase|factor|prefactor|[jk]|(site|qubit|wire|q)(\d+|[a-l])")


@functools.lru_cache(maxsize=256)
def roles_of(names: tuple[str, ...]) -> dict[str, int]:
    """The position of the name that best fits each role. Two that fit equally are an error."""
    best: dict[str, tuple[int, int]] = {}
    seen = set()
    for position, name in enumerate(names):
        if (found := _ROLES.get(_bare(name))) is None:
            continue
        if found in seen:
            raise InputError(f"{quote(name)} is given twice, which is ambiguous. Keep one.")
        seen.add(found)
        role, rank = found
        best[role] = min(best.get(role, (rank, position)), (rank, position))
    return {role: position for role, (_, position) in best.items()}


@functools.lru_cache(maxsize=256)
def role_of(name: str) -> str:
    """The role of a name, whatever its case, spacing, plural and unit, or "" if it has none."""
    return _ROLES.get(_bare(name), ("",))[0]


@functools.lru_cache(maxsize=256)
def unused_names(names: tuple[str, ...]) -> tuple[str, ...]:
    """The names that a term does not draw on. One that would change its meaning is an error."""
    used = roles_of(names).values()
    unused = tuple(name for position, name in enumerate(names) if position not in used)
    for name in unused:
        if _CHANGES_THE_TERM.fullmatch(_bare(name)):
            raise InputError(
                f"{quote(name)} seems to be part of each term. Fold it into the label or the "
                "coefficient, or remove it."
            )
    return unused


def _bare(name: str) -> str:
    name = re.sub(r"^(re|im|real|imag)\(.*", r"\1", name[:60].strip().lower())
    return re.sub(r"[(\[].*|[\W_]", "", name).removesuffix("s")
