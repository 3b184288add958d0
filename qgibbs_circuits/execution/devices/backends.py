"""Find a backend by its name."""

from typing import Any

from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2
from qiskit_aer import AerSimulator

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.extras import import_extra


def get_backend(backend: BackendV2 | str) -> BackendV2:
    """The backend with this name. A backend is returned as it is.

    Args:
        backend: In any case, "aer" for Aer without noise, or the class or the name of one of the
            runtime's fake backends, such as "FakeBoston" or "fake_boston". A name that begins
            with "ibm_" is looked up at IBM, by `QiskitRuntimeService()` with your saved account.

    Raises:
        InputError: If there is no such backend, or your account does not reach it.
        MissingExtraError: If one of IBM's names is given and the extra "ibm" is not installed.
    """
    if isinstance(backend, BackendV2):
        return backend
    if not isinstance(backend, str):
        call = f" Call it: {backend.__name__}()." if isinstance(backend, type) else ""
        raise InputError(f"backend must be a Qiskit BackendV2 or a name, not {backend!r}.{call}")
    name = backend.lower()
    if name in ("aer", "aer_simulator", "aersimulator"):
        return AerSimulator()
    return _real(name) if name.startswith("ibm_") else _fake(name)


def _fake(name: str) -> BackendV2:
    provider = import_extra("qiskit_ibm_runtime.fake_provider", "ibm", "A backend's name")
    classes: dict[str, Any] = {
        each.backend_name: each
        for each in vars(provider).values()
        if isinstance(each, type) and issubclass(each, BackendV2) and hasattr(each, "backend_name")
    }
    for backend_name, each in classes.items():
        if name in (each.__name__.lower(), backend_name.replace("_", "")):
            return each()
    return classes[check_choice("backend", name, ["aer", *sorted(classes)])]()


def _real(name: str) -> BackendV2:
    runtime = import_extra("qiskit_ibm_runtime", "ibm", "An IBM backend")
    try:
        return runtime.QiskitRuntimeService().backend(name)
    except (QiskitError, OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach the backend {name!r}: {error} Check the name, and the account that "
            "QiskitRuntimeService.save_account has saved. A fake backend, such as "
            "'fake_boston', needs no account."
        ) from error
