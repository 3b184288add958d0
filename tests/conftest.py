import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["QDK_PYTHON_TELEMETRY"] = "none"  # for the tests that import the QDK themselves

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def shared_file():
    """A published Hamiltonian file. These are other people's work and live outside the project."""

    def find(name):
        path = Path(__file__).parents[2] / "shared" / "hamiltonians" / name
        if not path.exists():
            pytest.skip(f"{name} is not part of the project, and ../shared is absent")
        return path

    return find
