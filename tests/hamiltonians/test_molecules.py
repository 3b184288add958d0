import io
import itertools
import json
import re
from types import SimpleNamespace

import numpy as np
import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main
from qgibbs_circuits.cli.parser import parse
from qgibbs_circuits.cli.request import Invocation, heading
from qgibbs_circuits.hamiltonians.validation import hermitian_operator

HEADER = " &FCI NORB=2,NELEC=2,MS2=0,\n  ORBSYM=1,1,\n  ISYM=1,\n &END\n"
BODY = " 4.0E+00 1 1 1 1\n 4.0E+00 2 2 2 2\n -1.0E+00 2 1 0 0\n 0.0E+00 0 0 0 0\n"
DIMER = HEADER + BODY  # the Hubbard model on two sites


@pytest.fixture(scope="module")
def pyscf():
    pytest.importorskip("pyscf.fci")
    pytest.importorskip("pyscf.tools.fcidump")
    return pytest.importorskip("pyscf")


def random_integrals(seed, size=3):
    rng = np.random.default_rng(seed)
    one, two = rng.normal(size=(size,) * 2), rng.normal(size=(size,) * 4)
    for axes in ((1, 0, 2, 3), (0, 1, 3, 2), (2, 3, 0, 1)):
        two = two + two.transpose(axes)
    return one + one.T, two


def check_sectors(pyscf, hamiltonian, one, two, core, size=3):
    """Compare with PySCF's full CI matrix, entry by entry, for each number of each spin."""
    solver = pyscf.fci.direct_uhf if isinstance(one, tuple) else pyscf.fci.direct_spin1
    matrix = hamiltonian.to_matrix()
    for counts in itertools.product(range(1, size), repeat=2):
        up, down = (pyscf.fci.cistring.make_strings(range(size), count) for count in counts)
        states = [a | b << size for a in up for b in down]
        absorbed = solver.absorb_h1e(one, two, size, counts, 0.5)
        basis = np.eye(len(states))
        columns = [solver.contract_2e(absorbed, v, size, counts).ravel() for v in basis]
        np.testing.assert_allclose(
            matrix[np.ix_(states, states)], columns + core * basis, atol=1e-11
        )


@pytest.mark.parametrize("symmetry", [4, 8])
def test_what_pyscf_writes(pyscf, tmp_path, symmetry):
    one, two = random_integrals(symmetry)
    packed = pyscf.ao2mo.restore(symmetry, two, 3)
    pyscf.tools.fcidump.from_integrals(str(tmp_path / "h"), one, packed, 3, 3, nuc=0.7, ms=1)
    source = qg.read_source(tmp_path / "h")
    assert (source.electrons, source.spin_electrons, source.spin_order) == (3, (2, 1), "blocked")
    check_sectors(pyscf, source.hamiltonian, one, two, 0.7)


@pytest.mark.parametrize("layout", ["NORB=3,IUHF=1", "NORB=3,UHF=.TRUE.", "NORB=6,UHF=.TRUE."])
def test_unrestricted_files(pyscf, load, layout):
    (up, both_up), (down, both_down), (_, mixed) = map(random_integrals, range(3))
    mixed = mixed + np.multiply.outer(up, down)  # which tells the two spins apart
    blocks = {(0, 0): both_up, (1, 1): both_down, (0, 1): mixed, (0,): up, (1,): down}
    lines, in_turn = [f"&FCI {layout},NELEC=2 /"], "NORB=6" in layout
    for spins, block in blocks.items():
        for index, value in np.ndenumerate(block):
            orbitals = [1 + (2 * p + spins[k // 2] if in_turn else p) for k, p in enumerate(index)]
            lines.append(" ".join(map(str, [value, *orbitals, 0, 0][:5])))
        lines += [] if in_turn else ["0.0 0 0 0 0"]
    hamiltonian = load("\n".join([*lines, "0.7 0 0 0 0"])).hamiltonian
    check_sectors(pyscf, hamiltonian, (up, down), (both_up, mixed, both_down), 0.7)


def molecular_data(**changes):
    one, two = random_integrals(0)
    fields = {"one_body_integrals": one, "two_body_integrals": np.einsum("psqr->pqrs", two)}
    fields |= {"nuclear_repulsion": 0.7, "n_electrons": 4, "multiplicity": 3, "basis": "sto-3g"}
    buffer = io.BytesIO()
    with pytest.importorskip("h5py").File(buffer, "w") as file:
        file.update(fields | changes)
    return buffer.getvalue(), SimpleNamespace(**fields)


def test_molecular_data(pyscf, load):
    data, molecule = molecular_data()
    source = load(data)
    assert (source.format, source.electrons, source.spin_electrons) == ("molecular-data", 4, (3, 1))
    check_sectors(pyscf, source.hamiltonian, *random_integrals(0), 0.7)
    assert hermitian_operator(molecule) == source.hamiltonian


def test_molecular_data_without_usable_integrals(load):
    with pytest.raises(qg.HamiltonianFileError, match=r"MolecularData has no .* integrals"):
        load(molecular_data(two_body_integrals=False)[0])
    with pytest.raises(qg.HamiltonianFileError, match="8-fold symmetry"):
        load(molecular_data(one_body_integrals=np.tri(3))[0])


def test_hydrogen_at_room_temperature(pyscf, tmp_path, capsys):
    field = pyscf.gto.M(atom="H 0 0 0; H 0 0 0.74", basis="sto-3g", verbose=0).RHF().run()
    path = str(tmp_path / "FCIDUMP")
    pyscf.tools.fcidump.from_scf(field, path)
    assert len(qg.read_hamiltonian(path)) == 15  # integrals that vanish by symmetry make no terms
    assert main(["run", path, "--kelvin", "300", "--unit", "hartree", "--emulate", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["electrons"], report["spin_electrons"]) == (2, [1, 1])
    assert (report["kelvin"], report["beta"]) == (300, pytest.approx(1052.58, abs=0.01))
    assert report["fidelity"] > 0.999
    assert report["energy"] == pytest.approx(pyscf.fci.FCI(field).kernel()[0], abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        DIMER,
        DIMER.lower().replace("\n", "\r\n"),
        DIMER.replace("&END", "/").replace("E+", "D+"),
        DIMER.replace("&", "$").replace("1,1,", "2*1,"),
        "A title\n&FCI\nNORB = 2 ! orbitals/sites\nNELEC= 2 MS2=0 UHF=.FALSE., IUHF=0 &END\n"
        + BODY,
        HEADER + "4., 4*1\n4., 4*2\n-1., 1, 2, 2*0\n0., 4*0\n",
        DIMER + "-1.0 1 2 0 0\n-0.6 1 0 0 0\n0.6 2 0 0 0\n1.0-100 1 1 1 2\n",
    ],
)
def test_every_spelling_gives_the_hubbard_model(read, load, text):
    assert read(text) == dict(qg.models.hubbard(2, t=1, u=4).to_list())
    assert (load(text).format, load(text).spin_electrons) == ("fcidump", (1, 1))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("&END", "", "line 1: .*does not end"),
        ("&END\n", "&END", "line 4: Text follows"),
        ("NORB=2,", "", "line 1: .*needs NORB"),
        ("NORB=2", "NORB=two", "line 1: NORB must be an integer"),
        ("ISYM=1", "TREL=.TRUE.", "relativistic"),
        ("ISYM=1", "IUHF=1", "five blocks"),
        ("ISYM=1", "UHF=T", "line 7: .*flips a spin"),
        ("2 2 2 2", "2 2 2 3", "line 6: .*NORB = 2"),
        ("2 2 2 2", "0 0 2 2", "line 6: .*from 1"),
        ("2 2 2 2", "2 2 2", "line 6: .*four orbitals"),
        ("-1.0E+00", "-1,0", "line 7: .*four orbitals"),
        ("-1.0E+00", "(-1.0,0.5)", "line 7: .*complex"),
        ("-1.0E+00", "NaN", "line 7: .*not finite"),
        ("2 1 0 0\n", "2 1 0 0\n-0.5 1 2 0 0\n", "line 8: .*8-fold"),
        (BODY, BODY[:34], "line 6: .*truncated"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, old, new, message):
    with pytest.raises(qg.HamiltonianFileError, match=message):
        read(DIMER.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "counts", "note"),
    [
        ("MS2=0,", "", (2, None), "^$"),
        ("NELEC=2,", "", (None, None), "^$"),
        ("MS2=0", "MS2=-2", (2, (0, 2)), "^$"),
        ("MS2=0", "MS2=1", (2, None), "2S = 1, does not fit"),
        ("NELEC=2", "NELEC=5", (None, None), "5 electrons do not fit"),
        (" 0.0E+00 0 0 0 0\n", "", (2, (1, 1)), "No core energy"),
    ],
)
def test_counts_that_are_absent_or_impossible(load, old, new, counts, note):
    source = load(DIMER.replace(old, new))
    assert (source.electrons, source.spin_electrons) == counts
    assert re.search(note, " ".join(source.notes))


def test_the_command_states_the_spin_order_and_the_electrons(save):
    path = save("&FCI NORB=1,NELEC=1,MS2=1 /\n0.5 1 1 1 1\n-1 1 1 0 0\n0 0 0 0 0")
    report = Invocation(parse(["resources", str(path), "--beta", "1"])).stated()
    assert (
        "Jordan-Wigner, with spin up on the lower half of the qubits\n"
        "  electrons in the file: 1 (1 up, 0 down)"
    ) in heading(report | {"plan_notes": []})
