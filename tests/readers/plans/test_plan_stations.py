"""A plan calls the stations as the user does, and reads back with the same names and pins."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import stabrad
from stabrad import InputError, Instance
from stabrad._cli.pictures import Plotting
from stabrad._reports.plan import file
from stabrad._reports.plan.file import PlanFile

KINDS = pytest.mark.parametrize("kind", ["xlsx", "csv"])
NAMES = pytest.mark.parametrize(
    "names",
    [
        ["1", "2", "3", "4"],
        ["1", "2", "5", "8"],
        ["OP10", "OP20", "OP30", "OP40"],
        ["Weld & grind", "Cut", "Line 1 left", "Box"],
    ],
    ids=lambda names: names[2],
)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def chain(save):
    """Give a function that saves a chain of tasks, of which the second station has the lightest."""

    def write(names):
        rows = zip([10, 10, 2, 12, 12, 24], [names[k] for k in (0, 0, 1, 2, 2, 3)], strict=True)
        lines = (f"{i},{time},{i - 1 or ''},{name}\n" for i, (time, name) in enumerate(rows, 1))
        return save("Task,Time (s),After,Station\n" + "".join(lines), "line.csv")

    return write


def marks(name):
    if name.endswith(".csv"):
        with Path(name).open(encoding="utf-8-sig", newline="") as text:
            header, *rows = csv.reader(text)
    else:
        header, *rows = openpyxl.load_workbook(name)["Plan"].values
    places = [header.index(each) for each in ("Previous station", "Station", "Moved")]
    return [tuple(str(row[i] or "") for i in places) for row in rows[:6]]


@KINDS
@NAMES
def test_a_station_that_closes_takes_its_name_with_it(run, chain, kind, names):
    out = f"plan.{kind}"
    assert run("rebalance", chain(names), "--stations", 3, "--max-moves", 1, "--out", out)[0] == 0
    a, b, c, d = names
    assert marks(out) == [(a, a, ""), (a, a, ""), (b, a, "yes"), (c, c, ""), (c, c, ""), (d, d, "")]
    again = stabrad.read(out)
    assert (again.station_names, again.balance) == ((a, c, d), ((1, 2, 3), (4, 5), (6,)))


@KINDS
@NAMES
def test_a_station_that_opens_is_new_and_keeps_its_place(chain, kind, names):
    line, balance = stabrad.read(chain(names)), ((1,), (2,), (3,), (4, 5), (6,))
    PlanFile(out := f"plan.{kind}", line, None, []).write(balance, origins=[1, None, 2, 3, 4])
    assert [row for row in marks(out) if row[0] != row[1] or row[2]] == [(names[0], "New 1", "yes")]
    again = stabrad.read(out)
    assert (again.station_names, again.balance) == ((names[0], "New 1", *names[1:]), balance)


@KINDS
@NAMES
@pytest.mark.parametrize("stations", [3, 4, 5])
def test_other_commands_name_by_place_and_mark_every_change(run, chain, kind, names, stations):
    flags = "--pin", f"4={names[1]},{names[2]}", "--stations", stations, "--out", f"plan.{kind}"
    status, out, error = run("solve", chain(names), *flags, "--json")
    assert status == 0, error
    again = stabrad.read(f"plan.{kind}")
    expected = () if names[3] == "4" else (*names, "New 1")[:stations]
    assert (again.station_names, again.rules.stations) == (expected, {4: (2, 3)})
    assert list(map(set, again.balance)) == list(map(set, json.loads(out)["balance"]))
    assert all((old != new) == (moved == "yes") for old, new, moved in marks(f"plan.{kind}"))


@KINDS
@pytest.mark.parametrize(
    ("pin", "places", "is_told"), [([3], (2,), False), ([2, 3], (2,), True), ([2], (2,), True)]
)
def test_a_pin_follows_its_station_or_the_plan_says_so(kind, pin, places, is_told):
    names, rules = ["OP10", "OP20", "OP30"], {"stations": {3: pin}}
    line = Instance([1, 1, 1], balance=[[1], [2], [3]], rules=rules, station_names=names)
    told = PlanFile(out := f"plan.{kind}", line, None, []).write([[1, 2], [3]], origins=[1, 3])
    assert stabrad.read(out).rules.stations == {3: places}
    assert told == ["As the stations have changed, so have the pins of: 3."] * is_told


@KINDS
def test_thousands_of_idle_machines_are_listed_over_several_cells(kind):
    line, balance = Instance([3, 4], stations=5000), ((2,), *[()] * 4998, (1,))
    told = PlanFile(out := f"plan.{kind}", line, None, []).write(balance)
    assert stabrad.read(out).balance == balance
    assert told == ["With over 100 stations, it has no chart."] * (kind == "xlsx")


def test_names_that_no_table_can_hold_are_refused_before_the_search():
    line = Instance([1, 2], stations=2, station_names=["a", "A"])
    with pytest.raises(InputError, match=r"would not read back.*--json"):
        PlanFile("plan.xlsx", line, None, [])


@KINDS
def test_a_long_table_that_grows_past_a_limit_is_refused_before_the_search(
    run, chain, kind, monkeypatch
):
    monkeypatch.setattr(file, "_MOST_REHEARSED", 2)
    source = chain("ABCD")
    assert run("solve", source, "--out", f"plan.{kind}")[0] == 0
    monkeypatch.setattr(file, "MAX_FILE_BYTES", 100)
    status, out, error = run("solve", source, "--out", f"plan.{kind}")
    assert (status, out, "past the limit" in error) == (2, "", True)


@pytest.mark.parametrize("command", ["solve", "rebalance"])
def test_the_search_has_its_time_before_a_plan_is_tried(run, chain, command, monkeypatch):
    calls, settle = [], Plotting.begin
    monkeypatch.setattr(Plotting, "begin", lambda *given: calls.append("limit") or settle(*given))
    monkeypatch.setattr(PlanFile, "_rehearse", lambda *_: calls.append("plan"))
    assert run(command, chain("ABCD"), "--time-limit", 9, "--out", "plan.csv")[0] == 0
    assert calls == ["limit", "plan"]


def test_the_sheet_to_print_has_the_moves_and_each_station_in_work_order():
    line = Instance(
        {"pack": 5, "weld": 20, "cut": 30, "bend": 10},
        [("cut", "bend"), ("bend", "weld"), ("weld", "pack")],
        balance=[["cut", "bend"], ["weld"], ["pack"]],
        names={"cut": "=cut tube"},
        unit="s",
        station_names=["OP10", "OP20", "OP30"],
    )
    plan = PlanFile("plan.xlsx", line, None, [])
    plan.write([["cut"], ["pack", "weld", "bend"]], takt=Fraction(32), origins=[1, 2])
    rows = openpyxl.load_workbook("plan.xlsx")["Work by station"].values
    assert [" | ".join(map(str, filter(None, row))) for row in rows if any(row)] == [
        "Work by station",
        "2 stations, largest load 35 s (~102.8 pieces an hour), takt 32 s, 2 moves.",
        "Closed: station OP30.",
        "Moves",
        "Move | Task | Time (s) | Stations",
        "1 | bend | 10 | from station OP10 to OP20",
        "2 | pack | 5 | from station OP30 to OP20",
        "Station OP10: load 30 s, idle 2 s",
        "Step | Task | Time (s) | Change",
        "1 | =cut tube (cut) | 30",
        "out | bend | goes to station OP20",
        "Station OP20: load 35 s, which is 3 s over takt",
        "Step | Task | Time (s) | Change",
        "1 | bend | 10 | comes from station OP10",
        "2 | weld | 20",
        "3 | pack | 5 | comes from station OP30",
    ]


def test_no_station_is_split_between_pages_and_a_long_name_gets_its_lines():
    line = Instance([1] * 90, names={1: "fit the bracket " * 6})
    PlanFile("plan.xlsx", line, None, []).write([range(k, k + 15) for k in range(1, 91, 15)])
    sheet = openpyxl.load_workbook("plan.xlsx")["Work by station"]
    tops = [sheet.cell(each.id + 1, 1).value.partition(":")[0] for each in sheet.row_breaks.brk]
    assert (tops, sheet.row_dimensions[6].height) == (["Station 3", "Station 5"], 45)


@pytest.mark.parametrize(
    ("stations", "label"), [(3, "1 fit the wiring harness"), (11, "1 fit the w…"), (30, "1")]
)
def test_a_label_of_the_chart_is_no_wider_than_its_bar(stations, label):
    line = Instance([5] * stations, names={1: "fit the wiring harness"})
    PlanFile("plan.xlsx", line, None, []).write([[task] for task in line.tasks])
    assert openpyxl.load_workbook("plan.xlsx")["Stations"]["P1"].value == label


@KINDS
def test_a_station_that_a_number_format_names_reads_back(run, save, kind):
    rows = [[task, 5, (10 * task, '"OP"00')] for task in (1, 2)]
    source = save({"Line": [["Task", "Time", "Station"], *rows]})
    status, _, error = run("solve", source, "--out", f"plan.{kind}")
    assert (status, "without formulas, comments" in error) == (0, True)
    assert stabrad.read(f"plan.{kind}").station_names == stabrad.read(source).station_names
