"""The fidelity of a fitted circuit, found from its gates and not from the fit."""

from collections.abc import Sequence

from qgibbs_circuits.fitting.states import infidelity
from qgibbs_circuits.fitting.target import Target, in_basis
from qgibbs_circuits.hamiltonians.ordering import SiteOrder
from qgibbs_circuits.networks import states as networks
from qgibbs_circuits.networks.tensors import State, tensors_of
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.quantity import Quantity

_BOND = 64  # holds the state after any gate exactly, since a window has at most 6 qubits


def state_of(gates: Sequence[LocalGate], order: SiteOrder) -> State:
    """Bell pairs and then a fitted circuit's gates, in isometries from the left bond."""
    return tensors_of(networks.start(gates, order, bond=_BOND))


def estimated_fidelity(gates: Sequence[LocalGate], target: Target) -> Quantity:
    """|⟨TFD|gates|Bell pairs⟩|², with the uncertainty of a target that is not exact."""
    tensors = in_basis(state_of(gates, target.order), target.basis)
    found, bond = infidelity(tensors, target.tensors), max(map(len, target.tensors))
    method = f"its gates against an MPS of bond dimension {bond}"
    return Quantity(1 - found, _uncertainty(tensors, target), "estimated", method, target.resolved)


def _uncertainty(state: State, target: Target) -> float:
    """How far the state's fidelity with the true TFD may be from that with the target.

    It is the change from the coarser target. Two states can differ and yet have the same fidelity
    with a third, so their own infidelity is added.
    """
    if target.coarser is None:
        return 0.0
    change = infidelity(state, target.tensors) - infidelity(state, target.coarser)
    return abs(change) + infidelity(target.tensors, target.coarser)
