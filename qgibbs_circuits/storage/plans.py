"""A plan and its start as one versioned JSON object, from which the circuit is built again."""

import math
from dataclasses import asdict

from qiskit.exceptions import QiskitError
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice, check_fraction, check_integer, check_real
from qgibbs_circuits.constructions.registry import CONSTRUCTIONS
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.plans.plan import ErrorBudget, Plan
from qgibbs_circuits.plans.quantity import SOURCES, Quantity
from qgibbs_circuits.plans.shallow import ShallowDesign, shallow_plan
from qgibbs_circuits.polynomials.threshold import Threshold
from qgibbs_circuits.records.values import (
    Record,
    operator_record,
    read_array,
    read_block,
    read_operator,
)
from qgibbs_circuits.warm_starts.base import Start, UnitaryStart
from qgibbs_circuits.warm_starts.preparation import Preparation
from qgibbs_circuits.warm_starts.registry import STARTS

FORMAT = "qgibbs-circuits plan"
FORMAT_VERSION = 2

_PLAIN = (
    *("construction", "beta", "degree", "rounds", "warm_start", "gap", "alpha", "overlap"),
    *("success_probability", "gap_source", "overlap_source"),
)
_ERRORS = ("trotter", "filter", "polynomial", "total", "temperature")
_METHODS_OF_VERSION_1 = {
    "computed": "dense matrices",
    "stated": "the caller",
    "estimated": "smaller sizes of the model, with no uncertainty",
}


def program_record(preparation: Preparation) -> Record:
    """All that `read_program` needs."""
    hamiltonian = preparation.plan.factors.hamiltonian
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "system_qubits": hamiltonian.num_qubits,
        "hamiltonian": operator_record(hamiltonian),
        "plan": _plan_record(preparation.plan),
        "start": preparation.start.record(),
    }


def read_program(record: Record) -> Preparation:
    """The inverse of `program_record`. Nothing is planned or fitted."""
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("This is not a plan that qgibbs-circuits saved.")
    version = check_integer("format_version", record.get("format_version"), minimum=1)
    if version > FORMAT_VERSION:
        raise InputError(
            f"The plan has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade qgibbs-circuits."
        )
    try:
        qubits = check_integer("system_qubits", record["system_qubits"], minimum=1)
        hamiltonian = hermitian_operator(read_operator(record["hamiltonian"], qubits))
        plan = _read_plan(
            _upgraded(record["plan"]) if version == 1 else record["plan"], hamiltonian
        )
        return Preparation(plan, _read_start(record["start"], plan))
    except KeyError as error:
        raise InputError(f"The plan is damaged: {error} is missing.") from error
    except (
        ArithmeticError,
        AttributeError,
        IndexError,
        QiskitError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(f"The plan is damaged: {error}") from error


def _plan_record(plan: Plan) -> Record:
    return {
        **{key: getattr(plan, key) for key in _PLAIN},
        "figures": {name: _figure_record(figure) for name, figure in plan.figures.items()},
        "budget": asdict(plan.budget),
        "polynomial": {"edge": plan.threshold.edge, "shares": plan.threshold.shares},
        **CONSTRUCTIONS[plan.construction].record(plan.design),
        "stages": [_plan_record(stage) for stage in plan.stages],
    }


def _figure_record(figure: Quantity) -> Record:
    """A comparison of arrays gives NumPy's own truth value, which JSON does not take."""
    return asdict(figure) | {"converged": bool(figure.converged)}


def _upgraded(record: Record) -> Record:
    """A plan of version 1, whose polynomial is the minimax one, as version 2."""
    sources = {
        n: check_choice("source", record[f"{n}_source"], SOURCES) for n in ("gap", "overlap")
    }
    figures = {
        name: asdict(Quantity(record[name], 0.0, source, _METHODS_OF_VERSION_1[source]))
        for name, source in sources.items()
    }
    return record | {
        "construction": "lean" if record["quadrature"] is None else "paper",
        "beta": record["factors"]["beta"],
        "figures": figures,
        "budget": record["budget"] | {"temperature": 0.0},
        "polynomial": {"edge": math.sqrt(record["gap"]) / record["alpha"], "shares": None},
        "stages": [_upgraded(stage) for stage in record["stages"]],
    }


def _read_plan(record: Record, hamiltonian: SparsePauliOp) -> Plan:
    budget = record["budget"]
    construction = check_choice("construction", record["construction"], CONSTRUCTIONS)
    design = CONSTRUCTIONS[construction].read(record, hamiltonian)
    if isinstance(design, ShallowDesign):
        return _read_shallow_plan(record, design)
    plan = Plan(
        beta=check_real("beta", record["beta"], minimum=0),
        design=design,
        threshold=_read_threshold(record["polynomial"], record["degree"]),
        figures={str(name): _read_figure(figure) for name, figure in record["figures"].items()},
        success_probability=check_real(
            "success_probability", record["success_probability"], minimum=1e-300
        ),
        rounds=check_integer("rounds", record["rounds"], minimum=1),
        warm_start=str(record["warm_start"]),
        budget=ErrorBudget(
            requested=check_fraction("requested", budget["requested"]),
            **{key: check_real(key, budget[key], minimum=0) for key in _ERRORS},
        ),
        stages=tuple(_read_plan(stage, hamiltonian) for stage in record["stages"]),
    )
    rules = {
        "degree must be even": plan.degree % 2 == 0,
        "rounds must be odd": plan.rounds % 2 == 1,
        "the gap and the overlap must be positive": min(plan.gap, plan.overlap) > 0,
        "a probability exceeds 1": max(plan.overlap, plan.success_probability) <= 1,
        "alpha is not that of the factors": math.isclose(record["alpha"], plan.alpha),
        "the gap exceeds alpha²": plan.edge < 1,
        "the errors exceed the request": plan.budget.total < plan.budget.requested
        and plan.budget.synthesis > 0,
    }
    for fault in (fault for fault, holds in rules.items() if not holds):
        raise InputError(f"{fault}.")
    return plan


def _read_shallow_plan(record: Record, design: ShallowDesign) -> Plan:
    fidelity = _read_figure(record["figures"]["overlap"])
    requested = check_fraction("requested", record["budget"]["requested"])
    if not 1 - requested < fidelity.low <= fidelity.value <= 1:
        raise InputError("the fidelity exceeds 1 or misses the request.")
    return shallow_plan(design, requested, fidelity)


def _read_threshold(record: Record, degree: object) -> Threshold:
    minimax = Threshold(
        check_integer("degree", degree, minimum=2), check_fraction("edge", record["edge"])
    )
    if record["shares"] is None:
        return minimax
    shares = read_array({"re": record["shares"]})
    if shares.shape != (minimax.degree // 2 + 1,):
        raise InputError(f"{shares.size} shares do not fit the degree {minimax.degree}.")
    if shares.min() < 0 or shares.max() > 1 or not math.isclose(shares.sum(), 1):
        raise InputError("the polynomial's shares must not be negative, and must sum to 1.")
    return Threshold(minimax.degree, minimax.edge, tuple(shares.tolist()))


def _read_figure(record: Record) -> Quantity:
    value, uncertainty = (check_real(k, record[k], minimum=0) for k in ("value", "uncertainty"))
    source = check_choice("source", record["source"], SOURCES)
    if not isinstance(record["converged"], bool):
        raise InputError("converged must be true or false.")
    return Quantity(value, uncertainty, source, str(record["method"]), record["converged"])


def _read_start(record: Record, plan: Plan) -> Start:
    readers = {kind.name: kind.read for kind in STARTS.values() if kind.read}
    kinds = ["unitary", *(readers if plan.has_filter else ())]
    kind = check_choice("kind of start", record["kind"], kinds)
    if kind in readers:
        return readers[kind](record, plan)
    gate = read_block(record["gate"])
    if gate.num_qubits != 2 * plan.factors.hamiltonian.num_qubits:
        raise InputError(f"the start has {gate.num_qubits} qubits.")
    return UnitaryStart(plan.warm_start, gate)
