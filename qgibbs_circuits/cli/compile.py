"""`qgibbs compile`."""

import argparse
import json

from qgibbs_circuits.cli.request import Invocation, circuit_section, heading
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.devices.backends import get_backend
from qgibbs_circuits.storage.files import check_output


def run(options: argparse.Namespace) -> str:
    """Compile, save, and return the report."""
    check_output(
        options.output, for_backend=options.backend is not None, clifford_t=options.clifford_t
    )
    request = Invocation(options)
    if request.reads(options.output):
        raise InputError(
            f"{options.output} is the Hamiltonian's own file. Choose another --output."
        )
    backend = None if options.backend is None else get_backend(options.backend)
    request.program.save(options.output, backend=backend, clifford_t=options.clifford_t)
    report = request.report() | {"output": options.output, "backend": backend and backend.name}
    if options.json:
        return json.dumps(report, indent=2)
    routed = f", transpiled for {backend.name}" if backend else ""
    routed += ", in Clifford and T gates" if options.clifford_t else ""
    return f"{heading(report)}\n\n{circuit_section(report)}\n\nWrote {options.output}{routed}"
