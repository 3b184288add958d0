import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.sources import load_source


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file whose extension says nothing about its format."""

    def write(content):
        path = tmp_path / "h.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(save):
    return lambda content, **options: dict(
        qg.read_source(save(content), **options).hamiltonian.to_list()
    )


@pytest.fixture
def load(save):
    return lambda content, **options: load_source(str(save(content)), **options)
