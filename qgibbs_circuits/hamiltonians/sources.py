"""Turn text that names a model or a file into a Hamiltonian."""

import inspect
import os
import re

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.files import (
    ORDER_NOT_USED,
    Source,
    check_qubit_order,
    read_source,
    warned,
)
from qgibbs_circuits.hamiltonians.models import MODELS

_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def load_hamiltonian(
    source: str, *, key: str | None = None, qubit_order: str | None = None
) -> SparsePauliOp:
    """The Hamiltonian of `load_source`, with its notes as a warning."""
    return warned(load_source(source, key=key, qubit_order=qubit_order), source)


def load_source(source: str, *, key: str | None = None, qubit_order: str | None = None) -> Source:
    """The file `source` if it exists, and otherwise a model such as `tfim:2x3,h=0.5`."""
    name, colon, _ = source.lower().partition(":")
    names_model = name in MODELS or (colon and re.fullmatch(r"\w{2,}", name))
    if os.path.isfile(source) or not names_model:
        return read_source(source, key=key, qubit_order=qubit_order)
    notes = (ORDER_NOT_USED,) if check_qubit_order(qubit_order) else ()
    if key is not None:
        raise InputError(f"{source!r} is not a file, so it has no keys. Leave out --key.")
    return Source(_build_model(source), "model", notes=notes)


def _build_model(source: str) -> SparsePauliOp:
    name, _, details = source.lower().partition(":")
    build = MODELS[check_choice("model", name, MODELS)]
    size, *settings = (part.strip() for part in details.split(","))
    if not re.fullmatch(r"[0-9]{1,9}(x[0-9]{1,9})*", size):
        raise InputError(f"The model {source!r} needs a size, as in {name}:4.")
    sides = tuple(map(int, size.split("x")))
    _, *parameters = inspect.signature(build).parameters.values()
    kinds = {parameter.name: type(parameter.default) for parameter in parameters}
    values = {}
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if key in values:
            raise InputError(f"The parameter {key} is given twice in {source!r}.")
        values[key] = _value(key, text, kinds[check_choice(f"{name} parameter", key, kinds)])
    return build(sides if len(sides) > 1 else sides[0], **values)


def _value(key: str, text: str, kind: type) -> object:
    try:
        return _BOOLEANS[text or "true"] if kind is bool else kind(text)
    except (KeyError, ValueError):
        expected = {bool: "true or false", int: "an integer", float: "a number"}[kind]
        raise InputError(f"The parameter {key} must be {expected}, not {text!r}.") from None
