"""A figure with where it came from and how far it may be off."""

from dataclasses import dataclass

SOURCES = ("estimated", "stated", "computed", "unused")
"""From the weakest to the strongest. Nothing rests on an "unused" figure."""


@dataclass(frozen=True)
class Quantity:
    """A gap, an overlap or an error, none of which is negative.

    Attributes:
        value: The best figure.
        uncertainty: The true figure is expected within this distance of `value`.
        source: One of `SOURCES`.
        method: How it was found, in a few words for reports.
        converged: False if the method was cut short, so that `uncertainty` may be too small,
            or if a stated value is contradicted by the one that was found.
    """

    value: float
    uncertainty: float = 0.0
    source: str = "computed"
    method: str = "dense matrices"
    converged: bool = True

    @property
    def origin(self) -> str:
        """The source, and for an estimate its uncertainty and method."""
        details = f" ± {self.uncertainty:.2g}, from {self.method}"
        return self.source + details * (self.source == "estimated")

    @property
    def low(self) -> float:
        """The safe side of a gap or an overlap."""
        return max(self.value - self.uncertainty, 0.0)

    @property
    def high(self) -> float:
        """The safe side of an error."""
        return self.value + self.uncertainty


def estimate_between(low: float, high: float, method: str, converged: bool) -> Quantity:
    """The estimate whose uncertainty spans this range."""
    return Quantity((high + low) / 2, (high - low) / 2, "estimated", method, converged)
