"""What differs among the Sampler and Estimator primitives of Qiskit, Aer and IBM's runtime."""

from typing import TypeAlias

from qiskit.primitives import BackendSamplerV2, BaseEstimatorV2, BaseSamplerV2
from qiskit.providers import BackendV2
from qiskit_aer import AerSimulator
from qiskit_aer import primitives as aer

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.extras import import_extra

Primitive: TypeAlias = BaseSamplerV2 | BaseEstimatorV2

SERVICE_SHOTS = 10_000_000  # the most that IBM's service accepts in one Sampler job
LOCAL_SHOTS = 1_000_000  # a simulator keeps each shot as a string until its job ends

_SEQUENCES = ("XX", "XpXm", "XY4")


def backend_of(primitive: Primitive | None) -> BackendV2 | None:
    """The backend that circuits must be transpiled for, or None if any in CX and U will run."""
    if isinstance(primitive, aer.SamplerV2 | aer.EstimatorV2):
        backend = primitive._backend  # Aer has no public way to it
    else:
        backend = getattr(primitive, "backend", None)
        backend = backend() if callable(backend) else backend
    takes_any = (
        isinstance(backend, AerSimulator)
        and backend.options.method in ("automatic", "statevector")
        and backend.coupling_map is None
        and {"cx", "u"} <= set(backend.operation_names)
    )
    return None if takes_any else backend


def shots_per_job(sampler: Primitive | None) -> int:
    """The most shots to ask of this sampler at once."""
    return SERVICE_SHOTS if _is_the_runtimes(sampler) else LOCAL_SHOTS


def sampler_for(
    backend: BackendV2, *, seed: int | None, decoupling: bool | str, twirling: bool
) -> BaseSamplerV2:
    """The runtime's Sampler for its own backends. It would only simulate another provider's."""
    if not isinstance(decoupling, bool):
        check_choice("decoupling sequence", decoupling, _SEQUENCES)
    if not isinstance(twirling, bool):
        raise InputError(f"twirling must be True or False, not {twirling!r}.")
    if not _is_the_runtimes(backend):
        if decoupling or twirling:
            raise InputError(
                f"Decoupling and twirling are done by IBM's runtime, and {backend.name} is not "
                "one of its backends, real or fake. Leave them out."
            )
        return BackendSamplerV2(backend=backend, options={"seed_simulator": seed})
    runtime = import_extra("qiskit_ibm_runtime", "ibm", "Running on an IBM backend")
    sampler = runtime.SamplerV2(mode=backend)
    options = sampler.options
    if seed is not None:
        options.simulator.seed_simulator = seed
    if decoupling:
        options.dynamical_decoupling.enable = True
    if isinstance(decoupling, str):
        options.dynamical_decoupling.sequence_type = decoupling
    if twirling:
        options.twirling.enable_gates = options.twirling.enable_measure = True
    return sampler


def _is_the_runtimes(thing: object) -> bool:
    return any(each.__module__.startswith("qiskit_ibm_runtime") for each in type(thing).__mro__)
