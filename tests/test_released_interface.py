"""Everything that was public in the last release still is. `interface.py` makes the record."""

import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.interface import RETURNED_ONLY, command_flags, describe, output_keys, public_names

RELEASED = json.loads(Path(__file__).with_name("released_interface.json").read_text("utf-8"))


def breaks(released, current, path=()):
    """How `current` breaks code written for `released`. It may add all but required parameters."""
    where = " > ".join(path)
    if isinstance(released, str):
        return [] if released == current else [f"{where} was {released!r} and is {current!r}"]
    found = [f"{where} has lost {name}" for name in released if name not in current]
    if isinstance(released, dict):
        for name in current:
            if name in released:
                found += breaks(released[name], current[name], (*path, name))
            elif path[-1:] == ("parameters",) and current[name].endswith("required"):
                found.append(f"{where} now requires {name}")
    return found


def promised(released):
    """The recorded names, with the one change that the compatibility promise allows.

    A field of a class that only the package returns may become a property: it is among the
    "attributes" too, where it must stay.
    """
    return released | {n: released[n] | {"fields": []} for n in released.keys() & RETURNED_ONLY}


def test_names_signatures_attributes_and_error_bases():
    assert breaks(promised(RELEASED["names"]), public_names(), ("qg",)) == []


def test_the_flags_of_every_command():
    assert breaks(RELEASED["flags"], command_flags(), ("flags",)) == []


@pytest.mark.parametrize("command", RELEASED["outputs"])
def test_the_keys_of_json_and_csv_output(command):
    assert breaks(RELEASED["outputs"][command], output_keys(command), ("output",)) == []


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, new=0, *, other=0, c=2: None, True),
        (lambda a, b=1, *, c=2, new: None, False),
        (lambda a, new=0, b=1, *, c=2: None, False),
        (lambda renamed, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=1, *, c=3: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_the_check_tells_additions_to_a_function_from_breaks(later, compatible):
    released = describe(lambda a, b=1, *, c=2: None)
    assert (breaks(released, describe(later)) == []) == compatible


def test_only_a_returned_class_may_turn_a_field_into_a_property():
    @dataclass
    class Released:
        size: int = 0

    class Later:
        size = property(lambda self: 0)

    def lost(name, later):
        released = {key: describe(Released)[key] for key in ("attributes", "fields")}
        return breaks(promised({name: released}), {name: describe(later)})

    assert lost("Plan", Later) == []
    assert lost("Plan", type("Empty", (), {})) == ["Plan > attributes has lost size"]
    assert lost("CKG", Later) == ["CKG > fields has lost size"]


def test_the_check_finds_what_a_class_has_lost():
    @dataclass
    class Released(KeyError):
        size: int = 0
        area = property(lambda self: 0)

        def grow(self, by=1): ...

    class Later(Exception):
        def grow(self, by): ...

    found = "\n".join(breaks(describe(Released), describe(Later)))
    for loss in ("bases has lost KeyError", "fields has lost size", "lost area", "by was"):
        assert loss in found
