"""The `qgibbs` command. Qiskit is imported only once the arguments are parsed."""

import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from qgibbs_circuits.cli.parser import parse
from qgibbs_circuits.errors import InputError, QGibbsError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The exit status is 2 for bad input and 1 for any other failure."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy code page has no 𝔹
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parse(arguments)
    try:
        command = importlib.import_module(f"{__name__}.{options.command}")
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            print(command.run(options), flush=True)
        return 0
    except QGibbsError as error:
        status, message = 2 if isinstance(error, InputError) else 1, f"error: {error}"
    except KeyboardInterrupt as interruption:  # it names any job that was submitted
        status, message = 130, f"interrupted. {interruption}".removesuffix(". ")
    except BrokenPipeError:  # Python would report it again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    print(f"qgibbs: {message}", file=sys.stderr)  # only now has any progress bar been erased
    return status


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"qgibbs: warning: {message}", file=sys.stderr)
