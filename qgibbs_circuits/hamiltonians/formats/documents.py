"""Find the Hamiltonians in a JSON document or a printed Python value, and read one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import shapes
from qgibbs_circuits.hamiltonians.formats.collector import LEFT_TO_RIGHT, ORDERS, TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import at_line, quote
from qgibbs_circuits.hamiltonians.formats.fields import role_of
from qgibbs_circuits.hamiltonians.formats.foreign import refuse_by_names
from qgibbs_circuits.hamiltonians.formats.keys import choose_key, default_key, list_keys, refuse_key
from qgibbs_circuits.hamiltonians.formats.labels import is_label
from qgibbs_circuits.hamiltonians.formats.literals import Node, parse_literals
from qgibbs_circuits.hamiltonians.formats.values import entries_of, holds_label, whole

_ROOT = "/"
_MAX_NAME_LENGTH = 200  # a longer name is cut, since every key below it repeats it
_COORDINATES = {"i", "x", "y", "z", "xyz"}
_HAMLIB_FIELDS = {"num_qubits", "num_terms", "paulis", "coeffs"}
_SYMMER_FIELDS = {"qubit_encoding", "hf_array", "auxiliary_operators"}
_LADDER = re.compile(r"\d\^|[-+]_\d|\(\(\d+, *[01]\)")
_CONSTANT = re.compile(r"(energy_?)?(constant|offset|shift|identity)(_?term)?", re.IGNORECASE)


class _Candidate(NamedTuple):
    key: str
    shape: shapes.Shape
    node: Node
    parents: tuple[Node, ...]  # the nearest first


def read_document(text: str, first_line: int, key: str | None) -> TermCollector:
    """Collect the terms of the Hamiltonian under `key`, or of the only one."""
    root = parse_literals(text, first_line)
    candidates = _candidates(root)
    if list(candidates) == [_ROOT]:
        refuse_key(key)
    default = _default(candidates) if key is None else None
    chosen = candidates[default or choose_key(candidates, key)]

    holders = (chosen.node, *chosen.parents[:1])
    printed = any(node.constructor for node in holders)
    terms = TermCollector("qiskit" if printed else "json")
    terms.key = None if chosen.key == _ROOT else chosen.key
    chosen.shape(chosen.node, terms)
    if default:
        others = list_keys([name for name in candidates if name != default])
        terms.note(f"Other operators in the file are not read: {others}.")
    if chosen.node.constructor:
        terms.note("Qiskit prints coefficients to 8 digits. Its to_list() keeps them all.")
    _apply_statements(terms, holders)
    terms.order = _order_of(chosen) or terms.order
    _state_electrons(terms, chosen)
    return terms


def _candidates(root: Node) -> dict[str, _Candidate]:
    found = list(_search(root, "", ()))
    if not found and root.keys is None and any(holds_label(item) for item in root.values[:1]):
        found = [_Candidate(_ROOT, shapes.read_one_record, root, ())]
    if not found:
        refuse_by_names(root.keys or ())
        raise at_line(
            root.line,
            'No Pauli sum was found. Write a map like {"XZ": 0.5}, a list like [["XZ", 0.5]], '
            'or the lists "paulis" and "coeffs".',
        )
    candidates: dict[str, _Candidate] = {}
    for candidate in [each for each in found if not _is_position(each)] or found:
        if candidates.setdefault(candidate.key, candidate) is not candidate:
            cause = f"The key {quote(candidate.key)} holds a second Hamiltonian. Rename one."
            raise at_line(candidate.node.line, cause)
    return candidates


def _search(node: Node, path: str, parents: tuple[Node, ...]) -> Iterator[_Candidate]:
    shape = shapes.shape_of(node)
    if shape:
        yield _Candidate(path[:-1] or _ROOT, shape, node, parents)
    if shape is shapes.read_records:
        return
    names = map(str, range(len(node.values))) if node.keys is None else node.keys
    for name, value in zip(names, node.values, strict=True):
        if isinstance(value, Node) and not (shape and (node.keys is None or is_label(name))):
            # A constructor's argument has no name in the file.
            inner = path if node.constructor else f"{path}{name[:_MAX_NAME_LENGTH]}/"
            yield from _search(value, inner, (node, *parents))


def _is_position(candidate: _Candidate) -> bool:
    """Whether the only keys that are labels are x, y and z, as in a molecule's geometry."""
    keys = candidate.node.keys or ()
    return candidate.shape is shapes.read_map and all(
        key in _COORDINATES for key in keys if is_label(key)
    )


def _default(candidates: dict[str, _Candidate]) -> str | None:
    """The only Pauli sum beside fermionic ones, or the one that is called "hamiltonian"."""
    paulis = [
        name
        for name, candidate in candidates.items()
        if not any(map(_LADDER.search, candidate.node.keys or ()))
    ]
    return paulis[0] if len(paulis) == 1 < len(candidates) else default_key(paulis or candidates)


def _entries(nodes: tuple[Node, ...]) -> Iterator[tuple[str, str, object, int]]:
    """The role, name, value and line of each entry of these maps that is not a term."""
    for node in nodes:
        for name, value, line in zip(node.keys or (), node.values, node.lines, strict=False):
            if name.strip("IXYZ"):
                yield role_of(name), name, value, line


def _apply_statements(terms: TermCollector, holders: tuple[Node, ...]) -> None:
    counts: dict[str, int] = {}
    for role, name, value, line in _entries(holders):
        if type(count := whole(value)) is int:
            counts.setdefault("qubit count" if role == "qubits" else role, count)
        if _CONSTANT.fullmatch(name) and value and not is_label(name):
            terms.note(f"The entry {quote(name)} on line {line} is not added to the Hamiltonian.")
    try:
        terms.compare_counts(qubits=counts.get("qubit count"), terms=counts.get("term count"))
    except InputError as error:
        raise at_line(holders[-1].line, error) from None


def _order_of(chosen: _Candidate) -> str | None:
    """The order that the document states, or that its layout is known to have."""
    nodes = (chosen.node, *chosen.parents)
    for role, _, value, line in _entries(nodes):
        if role == "order":
            if str(value).lower() not in ORDERS:
                raise at_line(line, "The stated qubit order must be 'qiskit' or 'left-to-right'.")
            return ORDERS[str(value).lower()]
    known = _HAMLIB_FIELDS.issubset(chosen.node.keys or ()) or _symmer_data(chosen)
    return LEFT_TO_RIGHT if known else None


def _symmer_data(chosen: _Candidate) -> dict[str, object]:
    """What Symmer says of the molecule, if the document is one of its own."""
    for entries in map(entries_of, chosen.parents):
        data = entries_of(entries.get("data"))
        if "hamiltonian" in entries and _SYMMER_FIELDS.intersection(data):
            return data
    return {}


def _state_electrons(terms: TermCollector, chosen: _Candidate) -> None:
    """Take Symmer's or QED-C's counts, if each qubit is the occupation of one spin orbital."""
    data = _symmer_data(chosen) or entries_of(next(iter(chosen.parents), None))
    counts = {name: count for name, value in data.items() if type(count := whole(value)) is int}
    if data.get("qubit_encoding") in ("jordan_wigner", "JW") and "n_particles" in counts:
        terms.state_electrons(counts["n_particles"], counts.get("spin"))
        terms.spin_order = "interleaved"
    elif "jordan_wigner" in chosen.key and {"alpha_electrons", "beta_electrons"} <= set(counts):
        up, down = counts["alpha_electrons"], counts["beta_electrons"]
        terms.state_electrons(up + down, up - down)
        terms.spin_order = "blocked"
