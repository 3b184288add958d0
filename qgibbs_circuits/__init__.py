"""Compile a Hamiltonian into a Qiskit circuit that prepares its thermofield double.

The names in `__all__` are the public interface. They load on first use, so that the command's
help does not wait for Qiskit.
"""

import lazy_loader

__version__ = "0.2.1"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)  # from __init__.pyi
