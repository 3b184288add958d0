"""Plots of programs, sweeps and thermodynamics. Each returns a matplotlib figure."""

from qgibbs_circuits.plots.curves import thermodynamics
from qgibbs_circuits.plots.programs import breakdown, polynomial, weights
from qgibbs_circuits.plots.sweeps import sweep

__all__ = ["breakdown", "polynomial", "sweep", "thermodynamics", "weights"]
