"""`qgibbs run`."""

import argparse
import json
from dataclasses import asdict

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.cli.jobs import run_job
from qgibbs_circuits.cli.observables import load_observable
from qgibbs_circuits.cli.request import (
    Invocation,
    Report,
    circuit_section,
    digits,
    heading,
    is_shallow,
)
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact import thermal_energy
from qgibbs_circuits.execution.aer import require_statevector
from qgibbs_circuits.execution.devices.backends import get_backend
from qgibbs_circuits.execution.mps.scope import narrow_order
from qgibbs_circuits.execution.mps.simulation import MpsSimulationResult
from qgibbs_circuits.observables.estimate import METHODS

_TITLES = {
    "aer": "Simulated on Aer, from the circuit's gates and without noise",
    "emulate": "Emulated: the filter's polynomial on dense factors, not its gates",
}
_NOISE = ("fidelity_error", "success_error", "estimated_error")

_SIMULATION = """\
{title}
  fidelity             {fidelity:.{digits}f} (requested infidelity: {requested_infidelity:g})
  success probability  {success_probability:.4g}
  energy               {energy:.6g} (dense diagonalisation: {exact_energy:.6g})"""

_NOISY = """
  standard errors      {fidelity_error:.2g} in the fidelity, {success_error:.2g} in the success
  faulty shots         {estimated_error:.3f} (estimated from the calibration)"""

_OF_MPS = (
    *("method", "fidelity", "success_probability", "energy", "tfd_energy"),
    *("fidelity_error", "success_error", "energy_error", "bond_dimension", "resolved"),
)
_FILTER_AS_MPS = "the filter's polynomial, which checks the plan and not its gates"
_MPS = """\
Matrix product state: {checked}
  fidelity             {fidelity:.{digits}f} ± {fidelity_error:.1e} \
(requested infidelity: {requested_infidelity:g})
  success probability  {success_probability:.4g} ± {success_error:.1e}
  energy               {energy:.6g} ± {energy_error:.1e} (the TFD as an MPS: {tfd_energy:.6g})
  truncation           bond dimension {bond_dimension}; the errors are from two resolutions"""

_OBSERVABLE = """\
Observable {text}
  value                {value:.6g}
  interval             {interval[0]:.6g} to {interval[1]:.6g} (confidence {confidence:g})
  of which bias        {bias:.2g}
  method               {method}, from {source}"""


def run(options: argparse.Namespace) -> str:
    """Compile, simulate, and return the report."""
    request = Invocation(options)
    if options.shots is not None or options.job is not None:
        return run_job(request, options)
    if options.mps:
        return _run_as_mps(request, options)
    hamiltonian = request.source.hamiltonian
    # Every filter has a jump, a branch and a signal qubit, so planning need not be waited for.
    ancillas = 0 if options.plan or options.construction == "shallow" else 3
    require_statevector(2 * hamiltonian.num_qubits + ancillas, at_least=True)
    observables = {
        text: load_observable(text, hamiltonian, qubit_order=options.qubit_order)
        for text in options.observable
    }
    method = options.method or ("emulate" if options.emulate else "exact")
    check_choice("estimation method", method, METHODS)
    if options.backend and observables:
        raise InputError("Observables are estimated without noise, so leave out --backend.")
    backend = None if options.backend is None else get_backend(options.backend)

    program = request.program
    how = "emulate" if options.emulate else "aer"
    result = program.simulate(how, backend=backend, seed=options.seed, max_error=options.max_error)
    estimates = program.estimate(
        list(observables.values()), options.precision, method=method, seed=options.seed
    )
    report = request.report() | {
        "method": result.method,
        "fidelity": result.fidelity,
        "success_probability": result.success_probability,
        "energy": result.energy,
        "exact_energy": thermal_energy(
            hamiltonian, program.plan.beta, particles=program.plan.particles
        ),
        **{key: getattr(result, key) for key in _NOISE if backend},
        "observables": dict(zip(observables, map(asdict, estimates), strict=True)),
    }
    return json.dumps(report, indent=2) if options.json else _table(report)


def _run_as_mps(request: Invocation, options: argparse.Namespace) -> str:
    """`run` without any dense state or matrix of the whole system."""
    if options.observable or options.method:
        raise InputError("--mps gives the energy alone, so leave out --observable and --method.")
    if options.particles is not None:
        raise InputError("--mps does not take --particles. On a few sites, use --emulate.")
    if options.plan is None and options.construction != "shallow":
        narrow_order(request.source.hamiltonian)  # planning need not be waited for
    result = request.program.simulate("mps")
    assert isinstance(result, MpsSimulationResult)
    report = request.report() | {key: getattr(result, key) for key in _OF_MPS}
    if options.json:
        return json.dumps(report | {"simulation_notes": result.notes, "observables": {}}, indent=2)
    checked = "the circuit's gates" if is_shallow(report) else _FILTER_AS_MPS
    lines = [_MPS.format(**report, checked=checked, digits=digits(report))]
    lines += [f"  note: {doubt}" for doubt in result.doubts]
    return "\n\n".join([heading(report), circuit_section(report), "\n".join(lines)])


def _table(report: Report) -> str:
    title = _TITLES.get(report["method"], f"Simulated ({report['method']})")
    if is_shallow(report) and report["method"] == "emulate":
        title = "Emulated: the circuit's gates on a state vector"
    simulation = _SIMULATION + (_NOISY if "estimated_error" in report else "")
    sections = [heading(report), circuit_section(report)]
    sections.append(simulation.format(**report, title=title, digits=digits(report)))
    sections += [_OBSERVABLE.format(text=t, **found) for t, found in report["observables"].items()]
    return "\n\n".join(sections)
