"""Show that reading is linear: the time for 1,000,000 terms over that for 100,000, in one run.

Run `python benchmarks/readers.py`. A ratio of 10 is linear. Times are the process's own, and
the smaller file's is the mean of a read before and a read after the larger one.
"""

import itertools
import json
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
from tables import heading, row

import qgibbs_circuits as qg

QUBITS, WEIGHT = 40, 4
SMALL, LARGE = 100_000, 1_000_000

Terms = list[tuple[str, float]]


def random_terms(count: int) -> Terms:
    rng = np.random.default_rng(0)
    table = np.full((count, QUBITS), ord("I"), np.uint8)
    for _ in range(WEIGHT):
        table[np.arange(count), rng.integers(QUBITS, size=count)] = rng.choice([*b"XYZ"], count)
    labels = [letters.tobytes().decode() for letters in table]
    return list(zip(labels, rng.normal(size=count).tolist(), strict=True))


def indexed(label: str, factor: str, joint: str) -> str:
    return joint.join(factor.format(p, k) for k, p in enumerate(label[::-1]) if p != "I")


def openfermion(terms: Terms) -> str:
    return " +\n".join(f"{complex(c)} [{indexed(p, '{}{}', ' ')}]" for p, c in terms)


def text(compose: Callable[[Terms], str]) -> Callable[[Path, Terms], object]:
    return lambda path, terms: path.write_text(compose(terms))


def zipped_hdf5(path: Path, terms: Terms) -> None:
    member = path.with_suffix(".hdf5")
    with h5py.File(member, "w") as file:
        file["ham"] = openfermion(terms)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(member, member.name)


WRITERS = {
    "OpenFermion": text(openfermion),
    "PennyLane, on one line": text(
        lambda terms: " + ".join(f"{c} * ({indexed(p, '{}({})', ' @ ')})" for p, c in terms)
    ),
    "Printed SparsePauliOp": text(
        lambda terms: f"SparsePauliOp({[p for p, _ in terms]},\ncoeffs={[c for _, c in terms]})"
    ),
    "One term a line": text(lambda terms: "\n".join(f"{c} * {p}" for p, c in terms)),
    "Alternating lines": text(lambda terms: "\n".join(f"{p}\n{c}" for p, c in terms)),
    "CSV": text(lambda terms: "label,coeff\n" + "\n".join(f"{p},{c}" for p, c in terms)),
    "JSON map": text(lambda terms: "{" + ",".join(f'"{p}": [{c}, 0]' for p, c in terms) + "}"),
    "JSON records": text(lambda terms: json.dumps([{"label": p, "coeff": c} for p, c in terms])),
    "HDF5 in a zip": zipped_hdf5,
}


def seconds(path: Path, terms: Terms) -> float:
    began = time.process_time()
    hamiltonian = qg.read_source(path).hamiltonian
    elapsed = time.process_time() - began
    assert len(hamiltonian) == len(dict(terms))
    return elapsed


def write_fcidump(path: Path, orbitals: int) -> None:
    """Random integrals, none of which vanishes by symmetry."""
    pairs = list(itertools.combinations_with_replacement(range(1, orbitals + 1), 2))
    rows = [p + q for p, q in itertools.combinations_with_replacement(pairs, 2)]
    rows += [(*pair, 0, 0) for pair in [*pairs, (0, 0)]]
    values = np.random.default_rng(0).normal(size=len(rows))
    lines = (" ".join(map(str, (v, *indices))) for v, indices in zip(values, rows, strict=True))
    path.write_text(f"&FCI NORB={orbitals} /\n" + "\n".join(lines))


def molecules() -> None:
    heading("FCIDUMP", "Orbitals", "Pauli terms", "Seconds", "µs a term")
    with tempfile.TemporaryDirectory() as folder:
        for orbitals in (10, 20):
            write_fcidump(path := Path(folder, "FCIDUMP"), orbitals)
            began = time.process_time()
            count = len(qg.read_hamiltonian(path))
            elapsed = time.process_time() - began
            row(str(orbitals), f"{count:,}", f"{elapsed:.1f}", f"{1e6 * elapsed / count:.0f}")


def main() -> None:
    molecules()
    many = random_terms(LARGE)
    few = many[:SMALL]
    heading("Reading", "Format", f"{SMALL:,} terms (s)", f"{LARGE:,} terms (s)", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        for name, write in WRITERS.items():
            write(small, few)
            write(large, many)
            before, long, after = seconds(small, few), seconds(large, many), seconds(small, few)
            short = (before + after) / 2
            row(name, f"{short:.2f}", f"{long:.1f}", f"{long / short:.1f}")


if __name__ == "__main__":
    main()
