import subprocess
import sys

import pytest

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.sweeps.journal import open_journal
from qgibbs_circuits.sweeps.reading import parse_sheet, read_sweep
from tests.sweeps.tools import cells_of, save


def another(row):
    return {**row, "point": "p" + "0" * 16}


def test_format_1_opens(stored):
    one, two, spin, wide = read_sweep(stored)
    assert (one["hamiltonian"], one["family"]) == ("tfim:1,h=0.5", "tfim:N,h=0.5")
    assert (two["system_qubits"], two["beta"], two["scalable"]) == (2, 0.5, False)
    assert (spin["hamiltonian"], spin["status"], spin["error"]) == ("=spin, é", "ok", None)
    assert spin["energy"] == pytest.approx(-0.4621, abs=0.01)  # -tanh(1/2)
    assert (wide["status"], wide["degree"]) == ("failed", None)


def test_a_file_cut_at_any_byte_gives_its_whole_rows(stored):
    data, rows = stored.read_bytes(), read_sweep(stored)
    header, *ends = (index for index, byte in enumerate(data) if byte == ord("\r"))
    for length in [len("sweep_format,ham"), *range(header, len(data))]:
        whole = sum(end <= length for end in ends)
        assert parse_sheet(data[:length]).rows == rows[:whole], length


@pytest.mark.parametrize(
    ("cut", "tail"), [(1, b""), (2, b""), (3, b""), (90, b""), (90, b"\0" * 9)]
)
def test_a_row_can_follow_a_torn_line(stored, cut, tail):
    rows, data = read_sweep(stored), stored.read_bytes()
    stored.write_bytes(data[:-cut] + tail)
    with open_journal(stored) as journal:
        journal.add(another(rows[0]))
    assert read_sweep(stored) == [*(rows if cut <= 2 else rows[:-1]), another(rows[0])]


@pytest.mark.parametrize(
    ("encoding", "delimiter", "mark"),
    [("utf-8-sig", ",", "."), ("utf-8-sig", ";", ","), ("utf-16", "\t", "."), ("utf-8", ",", ",")],
)
def test_a_spreadsheets_copy_is_read_and_continued(stored, encoding, delimiter, mark):
    def shown(cell):
        if cell.lstrip("-").replace(".", "").isdigit():
            return cell.removesuffix(".0").replace(".", mark)
        return cell.upper() if cell in ("True", "False") else cell

    rows, (header, *lines) = read_sweep(stored), cells_of(stored)
    body = [[*map(shown, reversed(line)), "see\nthis"] for line in lines]
    copy = [["My results"], [*reversed(header), "Note"], *body, [""] * 4]
    save(stored, copy, encoding=encoding, delimiter=delimiter)
    noted = [{**row, "Note": "see\nthis"} for row in rows]
    assert read_sweep(stored) == noted

    with open_journal(stored) as journal:
        journal.add(another(rows[0]))
    assert read_sweep(stored) == [*noted, {**another(rows[0]), "Note": None}]
    title, header, *_ = cells_of(stored)
    assert (title, header[-1]) == (["My results"], "point")


def test_columns_of_other_releases_are_kept_or_added(stored):
    rows, (header, *lines) = read_sweep(stored), cells_of(stored)
    position = header.index("alpha")
    for line in lines:
        line[position] = "7"
    header[position] = "volume"
    save(stored, [header, *lines])
    with open_journal(stored) as journal:
        journal.add(another(rows[0]))
    later = [{**row, "alpha": None, "volume": "7"} for row in rows]
    assert read_sweep(stored) == [*later, {**another(rows[0]), "volume": None}]


def test_a_save_during_the_sweep_is_noticed(stored):
    rows = read_sweep(stored)
    with open_journal(stored) as journal:
        save(stored, cells_of(stored)[:2], delimiter=";")
        journal.add(rows[1])
    assert read_sweep(stored) == rows[:2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"\n1,", b"\n2,", "Line 2 has sweep_format 2.*Upgrade"),
        (b",0.5,", b",#REF!,", "Line 2: beta must be .*#REF!"),
        (b",0.5,", b',"0,5",', "Line 2: .* decimal comma"),
        (b",False,", b",perhaps,", "Line 2: amplify must be True or False"),
        (b",ok,", b",ok,,", "Line 2 has 38 cells under 37"),
        (b",ok,", b",,", "Line 2 is not a whole row"),
        (b'h=0.5",', b'h=0.5"x,', "Line 2 is not valid CSV"),
        ("é".encode(), b"\xe9", "Line 4 is not UTF-8"),
        (b",point", b",id", "Line 1 must have the column point"),
        (b"sweep_format", b"version", "not the CSV file of a sweep"),
    ],
)
def test_a_doubtful_file_is_refused_and_left_alone(stored, old, new, message):
    data = stored.read_bytes().replace(old, new, 1)
    stored.write_bytes(data)
    with pytest.raises(InputError, match=message), open_journal(stored):
        pass
    assert stored.read_bytes() == data
    assert list(stored.parent.iterdir()) == [stored]


def test_a_note_on_the_last_line_is_not_taken_for_a_torn_row(stored):
    stored.write_bytes(stored.read_bytes() + b"checked on Monday")
    with pytest.raises(InputError, match="Line 6"):
        read_sweep(stored)


def test_one_sweep_writes_at_a_time_and_a_killed_one_frees_the_file(stored):
    script = (
        "import sys; from qgibbs_circuits.sweeps.journal import open_journal\n"
        "with open_journal(sys.argv[1]): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, stored], **pipes) as other:
        assert other.stdout.readline()
        with pytest.raises(InputError, match="Another sweep"), open_journal(stored):
            pass
        other.kill()
    with open_journal(stored), pytest.raises(InputError, match="Another"), open_journal(stored):
        pass
