"""Choose among the Hamiltonians of one file."""

import difflib
import re
from collections.abc import Collection, Sequence

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.decoding import quote

_MAX_LISTED = 30
KEY_OPTION = "--key (key= in Python)"


def choose_key(keys: Collection[str], key: str | None, things: str = "Hamiltonians") -> str:
    """The only key, or the one that `key` names in full or by its last parts."""
    if key is None:
        if len(keys) == 1:
            return next(iter(keys))
        raise InputError(
            f"The file holds {len(keys):,} {things}. Choose one with {KEY_OPTION}: "
            f"{list_keys(list(keys))}."
        )
    wanted = key if key in keys else re.sub(r"^\.?/(?=.)|(?<=.)/$", "", key)
    if wanted in keys:
        return wanted
    dotted = "." + wanted.replace("/", ".")
    matches = [name for name in keys if f".{name}".replace("/", ".").endswith(dotted)]
    if len(matches) == 1:
        return matches[0]
    similar = matches or [name for name in keys if wanted.lower() in name.lower()]
    if not similar and len(keys) > _MAX_LISTED:
        similar = difflib.get_close_matches(wanted[:200], list(keys)[:5000], n=_MAX_LISTED)
    problem = "fits several Hamiltonians" if matches else "names no Hamiltonian in the file"
    raise InputError(
        f"The key {quote(key)} {problem}. Give {KEY_OPTION} one of: "
        f"{list_keys(similar or list(keys))}."
    )


def default_key(keys: Collection[str]) -> str | None:
    """The key called "hamiltonian", if the others are called nothing like it."""
    alike = [key for key in keys if re.search(r"ham|(^|/)h([\d_/]|$)", key.lower())]
    if len(keys) > 1 and len(alike) == 1 and re.match(r"(?i)hamiltonian(/\D*)?$", alike[0]):
        return alike[0]
    return None


def refuse_key(key: str | None) -> None:
    """Raise if a key was given for a file that has none."""
    if key is not None:
        raise InputError(f"The file holds one Hamiltonian, without a key. Leave out {KEY_OPTION}.")


def list_keys(keys: Sequence[str]) -> str:
    """The first of the keys, on one line."""
    shown = [key if key.isprintable() and 0 < len(key) < 200 else quote(key) for key in keys]
    hidden = len(keys) - _MAX_LISTED
    more = f", and {hidden:,} more (give part of a key to list those that contain it)"
    return ", ".join(shown[:_MAX_LISTED]) + (more if hidden > 0 else "")
