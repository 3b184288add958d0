"""Read FCIDUMP: a Fortran namelist, then one integral and its four orbitals on each line."""

import re
from collections.abc import Iterator

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.coefficients import parse_coefficient
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import Line, at_line, quote
from qgibbs_circuits.hamiltonians.formats.molecules import Integrals

NAMELIST = re.compile(r"(?i)\s*+[&$] ?FCI\b")

_END = re.compile(r"[&$] ?END|/|(?<!\S)[&$]\s*+$")
_SETTING = re.compile(r"\b(\w++)\s*+=\s*+(?:1\*)?([^\s,=]*+)")
_REPEAT = re.compile(r"(?<!\S)([1-4])\*(\S++)")  # 2*0 is two zeros
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3}$)")  # Fortran drops the E of 1.0E-100
_TRUE = re.compile(r"\.?T|[1-9]")
_NOT_READ = {"TREL": "relativistic", "IGENERAL": "asymmetric", "ITGENERAL": "asymmetric"}
_SPIN_BLOCKS = ((0, 0), (1, 1), (0, 1), (0,), (1,), ())  # each ends in a line of zeros

_Row = tuple[int, float, list[int]]


def read_fcidump(lines: Iterator[Line]) -> TermCollector:
    """Collect the terms of a restricted or an unrestricted file."""
    start, settings = _namelist(lines)
    for name, kind in _NOT_READ.items():
        if _TRUE.match(settings.get(name, "")):
            raise at_line(start, f"This FCIDUMP has {kind} integrals ({name}), which are not read.")
    count, electrons, excess = (_integer(settings, n, start) for n in ("NORB", "NELEC", "MS2"))
    if count is None or count < 1:
        raise at_line(start, "The FCIDUMP's header needs NORB, the number of orbitals.")
    rows = [_row(number, line, count) for number, line in lines]
    rows = [row for row in rows if len(row[2]) != 1]  # an orbital's energy is no part of H
    cores = sum(not orbitals for _, _, orbitals in rows)
    if all(len(orbitals) == 4 for _, _, orbitals in rows):
        cause = "The FCIDUMP has no one-electron integral or core energy, so it looks truncated."
        raise at_line(rows[-1][0] if rows else start, cause)

    unrestricted = _TRUE.match(settings.get("UHF", ""))
    in_blocks = _TRUE.match(settings.get("IUHF", "")) or (unrestricted and cores > 1)
    alternating = unrestricted and not in_blocks
    if (in_blocks and cores != len(_SPIN_BLOCKS)) or (alternating and count % 2):
        raise at_line(
            start,
            "An unrestricted FCIDUMP needs five blocks that end in lines of zeros, then the core "
            "energy; or UHF=.TRUE. and an even NORB, with the spins in turn. It may be truncated.",
        )
    integrals, block = Integrals("fcidump", count // 2 if alternating else count), 0
    for number, value, orbitals in rows:
        spins: tuple[int, ...] = ()
        if not orbitals:
            block += 1
        elif in_blocks:
            spins = _SPIN_BLOCKS[min(block, len(_SPIN_BLOCKS) - 1)]
            if len(orbitals) != 2 * len(spins):
                raise at_line(number, "The integral is in the wrong block of spins.")
        elif alternating:
            spins = tuple(p % 2 for p in orbitals[::2])
            if value and spins != tuple(q % 2 for q in orbitals[1::2]):
                raise at_line(number, "The integral flips a spin, if odd orbitals are spin up.")
            orbitals = [p // 2 for p in orbitals]
        if value:
            integrals.set(value, orbitals, spins, number)
    if electrons is not None:
        integrals.terms.state_electrons(electrons, excess)
    if not cores:
        integrals.terms.note("No core energy is given, so it is 0. The file may be truncated.")
    return integrals.collect()


def _namelist(lines: Iterator[Line]) -> tuple[int, dict[str, str]]:
    """The first line's number, and the first value of each setting."""
    start, header = 0, []
    for number, line in lines:
        start = start or number
        text, *rest = _END.split(line.upper().partition("!")[0], maxsplit=1)
        header.append(text)
        if rest and rest[0].strip(" \t,/"):
            raise at_line(number, "Text follows the end of the header. Start a new line there.")
        if rest:
            return start, dict(_SETTING.findall(" ".join(header)))
    raise at_line(start, "The FCIDUMP's header does not end. Close it with &END or /.")


def _integer(settings: dict[str, str], name: str, line: int) -> int | None:
    if name in settings and not re.fullmatch(r"[-+]?[0-9]{1,9}", settings[name]):
        raise at_line(line, f"{name} must be an integer, not {quote(settings[name])}.")
    return int(settings[name]) if name in settings else None


def _row(number: int, line: str, count: int) -> _Row:
    """The line's number, its value, and its orbitals from 0, without the zeros that pad them."""
    try:
        if "(" in line:
            raise InputError("This FCIDUMP has complex integrals, which are not read.")
        spaced = line.replace(",", " ")
        words = _REPEAT.sub(lambda repeat: f"{repeat[2]} " * int(repeat[1]), spaced).split()
        if len(words) != 5 or not re.fullmatch(r"[0-9]{4,36}", "".join(words[1:])):
            raise InputError(f"{quote(line.strip())} is not an integral and four orbitals.")
        value = parse_coefficient(_BARE_EXPONENT.sub("e", words[0]))
        indices = [int(word) for word in words[1:]]
        used = indices[: 4 - indices.count(0)]
        if value.imag or len(used) == 3 or not all(0 < index <= count for index in used):
            raise InputError(f"An integral is real, on 2 or 4 orbitals from 1 to NORB = {count}.")
    except InputError as error:
        raise at_line(number, error) from None
    return number, value.real, [index - 1 for index in used]
