"""The evolution times that a register selects."""

from dataclasses import dataclass, field

import numpy as np

from qgibbs_circuits.arguments import check_integer, check_real
from qgibbs_circuits.errors import InputError


@dataclass(frozen=True)
class TimeGrid:
    """Times t = step (offset ± repeats[0] ± repeats[1] ± ...), each a power of one Trotter step.

    Qubit b of the register chooses the sign of `repeats[b]`, and 1 means plus.

    >>> TimeGrid(step=0.5, repeats=(1, 2)).times.tolist()
    [-1.5, -0.5, 0.5, 1.5]

    Attributes:
        step: The duration of one Trotter step.
        repeats: How many steps each qubit runs.
        order: The order of the Trotter formula, 2 or 4.
        offset: Steps that run whatever the register holds; negative ones run backwards.
        conserving: Whether each step conserves the numbers of particles that H does.
    """

    step: float
    repeats: tuple[int, ...]
    order: int = 2
    offset: int = 0
    conserving: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        if not np.iterable(self.repeats):
            raise InputError(f"repeats must list one count for each qubit, not {self.repeats!r}.")
        repeats = tuple(check_integer("Each of repeats", r, minimum=1) for r in self.repeats)
        object.__setattr__(self, "repeats", repeats)
        object.__setattr__(self, "step", check_real("step", self.step, minimum=0))
        object.__setattr__(self, "offset", check_integer("offset", self.offset))
        if self.order not in (2, 4):
            raise InputError(f"order must be 2 or 4, not {self.order!r}.")

    @property
    def num_qubits(self) -> int:
        """The width of the register."""
        return len(self.repeats)

    @property
    def num_steps(self) -> int:
        """Trotter steps in one select gate."""
        return sum(self.repeats) + abs(self.offset)

    def refined(self, steps: int, order: int) -> "TimeGrid":
        """The same times, with each step replaced by `steps` shorter ones of the given order."""
        repeats = tuple(steps * count for count in self.repeats)
        return TimeGrid(self.step / steps, repeats, order, steps * self.offset, self.conserving)

    @property
    def powers(self) -> np.ndarray:
        """The signed number of steps for each value of the register."""
        bits = np.arange(2**self.num_qubits)[:, None] >> np.arange(self.num_qubits) & 1
        return self.offset + (2 * bits - 1) @ np.array(self.repeats, dtype=np.int64)

    @property
    def times(self) -> np.ndarray:
        """The time for each value of the register."""
        return self.step * self.powers
