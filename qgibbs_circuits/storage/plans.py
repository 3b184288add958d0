"""A plan and its start as one versioned JSON object, from which the circuit is built again."""

import math

from qiskit.exceptions import QiskitError
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice, check_fraction, check_integer, check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.planning.assessment import stacked_alpha
from qgibbs_circuits.plans.plan import SOURCES, ErrorBudget, Plan
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.storage.factors import (
    factors_record,
    grid_record,
    on_grid,
    read_factors,
    read_grid,
)
from qgibbs_circuits.storage.records import (
    Record,
    block_record,
    operator_record,
    read_array,
    read_block,
    read_operator,
)
from qgibbs_circuits.warm_starts.anneal import Anneal
from qgibbs_circuits.warm_starts.base import Start, UnitaryStart
from qgibbs_circuits.warm_starts.dissipative import Dissipation, DissipativeStart
from qgibbs_circuits.warm_starts.preparation import Preparation

FORMAT = "qgibbs-circuits plan"
FORMAT_VERSION = 1

_FIGURES = ("gap", "alpha", "overlap", "success_probability")
_ERRORS = ("trotter", "filter", "polynomial", "total")


def program_record(preparation: Preparation) -> Record:
    """All that `read_program` needs."""
    hamiltonian = preparation.plan.factors.hamiltonian
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "system_qubits": hamiltonian.num_qubits,
        "hamiltonian": operator_record(hamiltonian),
        "plan": _plan_record(preparation.plan),
        "start": _start_record(preparation.start),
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
        plan = _read_plan(record["plan"], hamiltonian)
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
    points = plan.quadrature
    return {
        **{key: getattr(plan, key) for key in ("degree", "rounds", "warm_start", *_FIGURES)},
        "gap_source": plan.gap_source,
        "overlap_source": plan.overlap_source,
        "budget": {key: getattr(plan.budget, key) for key in ("requested", *_ERRORS)},
        "factors": factors_record(plan.factors),
        "quadrature": points
        and {
            "grid": grid_record(points.grid),
            "weights": points.weights,
            "error": points.error,
            "evolution_error": points.evolution_error,
        },
        "stages": [_plan_record(stage) for stage in plan.stages],
    }


def _read_plan(record: Record, hamiltonian: SparsePauliOp) -> Plan:
    budget, points = record["budget"], record["quadrature"]
    plan = Plan(
        factors=read_factors(record["factors"], hamiltonian),
        quadrature=None if points is None else _read_quadrature(points, hamiltonian),
        degree=check_integer("degree", record["degree"], minimum=2),
        rounds=check_integer("rounds", record["rounds"], minimum=1),
        warm_start=str(record["warm_start"]),
        gap_source=check_choice("source", record["gap_source"], SOURCES),
        overlap_source=check_choice("source", record["overlap_source"], SOURCES),
        budget=ErrorBudget(
            requested=check_fraction("requested", budget["requested"]),
            **{key: check_real(key, budget[key], minimum=0) for key in _ERRORS},
        ),
        stages=tuple(_read_plan(stage, hamiltonian) for stage in record["stages"]),
        **{key: check_real(key, record[key], minimum=1e-300) for key in _FIGURES},
    )
    rules = {
        "degree must be even": plan.degree % 2 == 0,
        "rounds must be odd": plan.rounds % 2 == 1,
        "a probability exceeds 1": max(plan.overlap, plan.success_probability) <= 1,
        "the gap exceeds alpha²": plan.edge < 1,
        "the errors exceed the request": plan.budget.total < plan.budget.requested
        and plan.budget.synthesis > 0,
        "alpha is not that of the factors": math.isclose(
            plan.alpha, stacked_alpha(plan.factors, plan.quadrature)
        ),
    }
    for fault in (fault for fault, holds in rules.items() if not holds):
        raise InputError(f"{fault}.")
    return plan


def _read_quadrature(record: Record, hamiltonian: SparsePauliOp) -> Quadrature:
    grid = read_grid(record["grid"])
    errors = (check_real(key, record[key], minimum=0) for key in ("error", "evolution_error"))
    return Quadrature(
        hamiltonian, grid, on_grid(read_array({"re": record["weights"]}), grid), *errors
    )


def _start_record(start: Start) -> Record:
    if isinstance(start, UnitaryStart):
        return {"kind": "unitary", "gate": block_record(start.gate)}
    if isinstance(start, DissipativeStart):
        steps = start.dissipation
        settings = {
            "count": steps.count,
            "strength": steps.strength,
            "dressed": bool(steps.dressed),
        }
        return {"kind": "dissipative", "factors": factors_record(steps.factors), **settings}
    return {"kind": "anneal"}


def _read_start(record: Record, plan: Plan) -> Start:
    hamiltonian = plan.factors.hamiltonian
    kind = check_choice("kind of start", record["kind"], ("unitary", "anneal", "dissipative"))
    if kind == "anneal":
        return Anneal(hamiltonian.num_qubits, plan.stages)
    if kind == "dissipative":
        factors = read_factors(record["factors"], hamiltonian)
        count = check_integer("count", record["count"], minimum=0)
        strength = check_real("strength", record["strength"], minimum=0)
        return DissipativeStart(Dissipation(factors, count, strength, bool(record["dressed"])))
    gate = read_block(record["gate"])
    if gate.num_qubits != 2 * hamiltonian.num_qubits:
        raise InputError(f"the start has {gate.num_qubits} qubits.")
    return UnitaryStart(plan.warm_start, gate)
