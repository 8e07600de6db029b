import json
from fractions import Fraction

import openpyxl
import pytest

from stabrad import InputError
from stabrad._cli.line import LineFlags

TABLE = "Task,Time{},Machine,Fixed station\n1,4,saw,2\n2,5,press,\n3,6,saw,1\n4,2,,\n"


@pytest.fixture
def converted(run, tmp_path):
    """Give a function that returns the JSON of a table under some flags, and standard error."""

    def convert(*flags, unit=""):
        (tmp_path / "in.csv").write_text(TABLE.format(unit))
        out = tmp_path / "out.json"
        status, _, error = run("convert", tmp_path / "in.csv", out, "--force", *flags)
        return json.loads(out.read_text()) if status == 0 else status, error

    return convert


def test_rules_add_to_those_of_the_file_and_a_pin_replaces_one(converted):
    flags = "--together 1,2 --together 3,4 --apart 1,3 --pin 3=2,4-5 --pin 4=1 --max-kinds 2"
    assert converted(*flags.split())[0]["rules"] == {
        "together": [[1, 2], [3, 4]],
        "apart": [[1, 3]],
        "stations": {"1": [2], "3": [2, 4, 5], "4": [1]},
        "kinds": {"1": "saw", "2": "press", "3": "saw"},
        "max_kinds": 2,
    }


@pytest.mark.parametrize("flag", ["--takt", "--cycle-time"])
@pytest.mark.parametrize(
    ("typed", "unit", "time"),
    [
        ("5:00", " (s)", "300"),
        ("5:00", " (min)", "5"),
        ("300s", " (min)", "5"),
        ("1,5 min", " (s)", "90"),
        ("1m30s", " (ms)", "90000"),
        ("1:30:00", " (h)", "3/2"),
        ("300", " (min)", "300"),
        ("1e2", "", "100"),
    ],
)
def test_a_time_is_turned_into_the_unit_of_the_line(converted, flag, typed, unit, time):
    line, error = converted(flag, typed, unit=unit)
    assert line["cycle_time"] == time
    assert "taken for seconds" not in error


def test_a_line_with_no_unit_is_taken_for_seconds_with_a_note(run, tmp_path):
    (path := tmp_path / "line.in2").write_text("2\n200\n200\n1,2\n")
    status, out, error = run("solve", path, "--takt", "5min", "--json")
    assert (status, json.loads(out)["problem"], json.loads(out)["objective"]) == (0, "salbp1", "2")
    assert "taken for seconds, and 5min for 300." in error


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--takt 5 --cycle-time 5", "leave one of them out"),
        ("--takt 5:75", "write it as 300, 300s"),
        ("--takt 5parsec", "write it as 300, 300s"),
        ("--takt 5min", "'days', into which"),
        ("--together 1", "needs two tasks"),
        ("--apart 1,9", "unknown task '9'"),
        ("--pin 3", "write it as --pin 3=2,4"),
        ("--pin 3=0", "at least 1"),
        ("--pin 3=1 --pin 3=2", "twice"),
        ("--max-kinds 2 --column kind=", "no task has a kind"),
        ("--encoding nope", "no known encoding"),
    ],
)
def test_bad_flags(converted, flags, message):
    status, error = converted(*flags.split(), unit=" (days)")
    assert status == 2
    assert message in error


def test_the_users_table_is_kept(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "line.xlsx"
    for row in (
        ["Stool"],
        ["Task", "Time", None, "Cost", "Station"],
        ["a", 1.5, None, 7, "L1"],
        ["b", 2, None, None, "L2"],
        ["Total", 3.5],
    ):
        book.active.append(row)
    book.active["B3"].number_format = "0.00"
    book.save(path)
    table = LineFlags(str(path)).table()
    assert (table.sheet.name, table.header) == ("Sheet", ("Task", "Time", "Cost", "Station"))
    assert {task: row.number for row, task in table.tasks.items()} == {"a": 3, "b": 4}
    _, times, costs, stations = table.columns
    assert table.cells[times][3][:3] == (1.5, "0.00", (3, 1))
    assert (list(table.cells[costs]), table.roles["station"]) == ([3], [stations])


def test_callers_can_tell_a_takt_and_a_file_that_is_no_table(tmp_path):
    (path := tmp_path / "jobs").write_text("2 3 5 7 4")
    flags = LineFlags(str(path), takt="19/2")
    assert (flags.is_takt, flags.instance().cycle_time, flags.table()) == (
        True,
        Fraction(19, 2),
        None,
    )
    assert not LineFlags(str(path), cycle_time="9").is_takt
    path.write_text("p p_cmax 3 2\n5 7 4 0")
    with pytest.raises(InputError, match="no table, so --chain does not apply"):
        LineFlags(str(path), chain=True).instance()
