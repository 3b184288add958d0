"""The Hamiltonians of a sweep: models over ranges of sizes, files and named operators."""

import hashlib
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TypeAlias

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.cells import one_line
from qgibbs_circuits.disk import PathLike
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians import files
from qgibbs_circuits.hamiltonians.models import MODELS
from qgibbs_circuits.hamiltonians.sources import load_hamiltonian, load_source
from qgibbs_circuits.hamiltonians.validation import hermitian_operator

_Entry: TypeAlias = PathLike | Mapping[str, SparsePauliOp]
Hamiltonians: TypeAlias = _Entry | Iterable[_Entry]

_SIDE = re.compile(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?")


@dataclass(frozen=True)
class System:
    """One Hamiltonian, in a form that can be sent to a worker.

    Attributes:
        name: What its rows call it.
        family: The name with N for the size, which the sizes of one model share.
        qubits: Its width.
        digest: A hash of its terms.
        operator: None for a model, which the worker builds from `name`. A file is read here,
            since a worker on another machine may not have it.
        file: How that file was read.
    """

    name: str
    family: str
    qubits: int
    digest: str
    operator: SparsePauliOp | None
    file: files.Source | None = None

    def load(self) -> SparsePauliOp:
        """The caller's own object, or the one that the model's function returns."""
        return load_hamiltonian(self.name) if self.operator is None else self.operator


def expand_systems(
    hamiltonians: Hamiltonians, key: str | None = None, qubit_order: str | None = None
) -> list[System]:
    """Each Hamiltonian that the argument names. All are loaded, so that a bad one is refused."""
    single = isinstance(hamiltonians, str | Mapping | SparsePauliOp)
    entries = hamiltonians if isinstance(hamiltonians, Iterable) and not single else [hamiltonians]
    systems = [system for entry in entries for system in _expand(entry, key, qubit_order)]
    if not systems:
        raise InputError("A sweep needs at least one Hamiltonian, such as 'tfim:2..4'.")
    return systems


def _expand(entry: object, key: str | None, qubit_order: str | None) -> Iterable[System]:
    if isinstance(entry, Mapping):
        return [_named(name, operator) for name, operator in entry.items()]
    if not isinstance(entry, str | os.PathLike):
        raise InputError(
            "A sweep takes models such as 'tfim:2..4', paths, and operators with names, as in "
            f"{{'mine': H}}, not a bare {type(entry).__name__}."
        )
    text = os.fspath(entry)
    if text.lower().partition(":")[0] in MODELS and not os.path.isfile(text):
        return _models(text)
    name = PurePath(text).as_posix() + (f" [{key}]" if key else "")
    read = load_source(text, key=key, qubit_order=qubit_order)
    return [replace(_named(name, files.warned(read, text)), file=read)]


def _named(name: object, operator: SparsePauliOp) -> System:
    if not isinstance(name, str) or not one_line(name):
        raise InputError(f"The name of a Hamiltonian must be some text, not {name!r}.")
    checked = hermitian_operator(operator, f"The Hamiltonian {name!r}")
    return System(one_line(name), one_line(name), checked.num_qubits, digest_of(checked), operator)


def _models(text: str) -> Iterator[System]:
    model, _, details = "".join(text.lower().split()).partition(":")
    shape, comma, settings = details.partition(",")
    if ".." in settings:
        raise InputError(f"Only the size can be a range in {text!r}. Give a model for each value.")
    ranges = [_sizes(side, model, text) for side in shape.split("x")]

    def spell(sides: Iterable[object]) -> str:
        return f"{model}:{'x'.join(map(str, sides))}{comma}{settings}"

    load_hamiltonian(spell(sizes[-1] for sizes in ranges))  # refuses a vast range at once
    for sides in itertools.product(*ranges):
        operator = load_hamiltonian(spell(sides))
        family = spell([*sides[:-1], "N"])
        yield System(spell(sides), family, operator.num_qubits, digest_of(operator), None)


def _sizes(side: str, model: str, text: str) -> range:
    if not (match := _SIDE.fullmatch(side)):
        raise InputError(f"The model {text!r} needs a size or a range, as in {model}:4..6.")
    first, last = int(match[1]), int(match[2] or match[1])
    if last < first:
        raise InputError(f"The range in {text!r} is empty. Write it as {last}..{first}.")
    if model == "syk" and last > first:
        return range(first + first % 2, last + 1, 2)
    return range(first, last + 1)


def digest_of(operator: SparsePauliOp) -> str:
    """A hash of the terms, by which files resume. Twelve digits hide a platform's rounding."""
    bits = np.packbits(np.hstack([operator.paulis.x, operator.paulis.z]), axis=1)
    terms = sorted(
        f"{row.tobytes().hex()} {value:.11e}"
        for row, value in zip(bits, operator.coeffs.real, strict=True)
    )
    return hashlib.sha256(f"{operator.num_qubits} {' '.join(terms)}".encode()).hexdigest()
