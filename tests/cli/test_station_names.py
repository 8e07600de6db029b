"""A line whose stations have names, with gaps, goes through every command, the page and a plan."""

import json
import re
from html import unescape
from pathlib import Path

import attrs
import pytest

import stabrad

# None of these is a place in a line of four or five, so any such place in the text is a fault.
NAMES = {"codes": ["OP10", "OP20", "OP40", "OP70"], "numbers": ["11", "12", "14", "17"]}
TASKS = [
    ("cut", 31, "", 0),
    ("bend", 36, "cut", 0),
    ("weld", 22, "bend", 1),
    ("grind", 19, "weld", 1),
    ("paint", 44, "grind", 2),
    ("label", 13, "cut", 2),
    ("test", 27, "paint", 3),
    ("pack", 16, "test", 3),
]
A_PLACE = re.compile(
    r"(?i)(?<!of )(?<!--)\b(?:stations?|after|station \S+ to) [1-5]\b(?!\.\d| move| s\b)"
)
COMMANDS = [
    "solve",
    "solve --takt 70",
    "solve --pin cut={3}",
    "radius",
    "radius --tolerance 20%",
    "radius --takt 70",
    "radius --takt 60",
    "radius --takt 67",
    "radius --cycle-time 67",
    "stablest --tolerance 20%",
    "stablest --takt 70",
    "ranges --takt 70",
    "regret --drift 3",
    "regret --takt 70 --drift 3",
    "rebalance",
    "rebalance --takt 60",
    "rebalance --stations 3",
    "rebalance --stations 5",
    "rebalance --apart cut,bend",
    "rebalance --together bend,weld",
    "rebalance --pin label={3}",
]


@pytest.fixture(params=NAMES)
def names(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = NAMES[request.param]
    rows = [f"{task},{time},{before},{names[k]}\n" for task, time, before, k in TASKS]
    Path("line.csv").write_text("Task,Time (s),Predecessors,Station\n" + "".join(rows))
    return names


@pytest.mark.parametrize("command", COMMANDS)
def test_no_command_gives_a_place_where_a_name_belongs(run, names, command):
    name, *flags = command.format(*names).split()
    status, out, error = run(name, "line.csv", *flags)
    assert status == 0, error
    assert A_PLACE.findall(out + error) == []
    tables = re.findall(r"^ *(?:Station|Rival|After .*?) +Load.*\n─+\n((?:.+\n)+)", out, re.M)
    for table in tables:
        shown = re.findall(r"^ *(\S+(?: \d)?)  +[\d.]+ s", table, re.M)
        assert len(shown) >= 3
        assert set(shown) <= {*names, "New 1"}
    assert tables or any(name in out for name in names)


@pytest.mark.parametrize("text", ["from station OP10 to 2", "Station 3 breaks", "(after 4)"])
def test_a_place_would_be_found(text):
    assert A_PLACE.search(text)


def test_the_curve_names_no_place(run, names):
    out = run("curve", "line.csv", "--takt", "70", "--drift", "3")[1]
    assert (out.startswith("Regret against drift"), A_PLACE.findall(out)) == (True, [])


def test_errors_and_the_table_of_moves_use_the_names(run, names):
    error = run("radius", "line.csv", "--balance", "bend|cut,weld,grind|paint,label|test,pack")[2]
    assert f"task cut is in station {names[1]}, task bend in station {names[0]}" in error
    out = run("stablest", "line.csv", "--takt", "70")[1]
    moves = out.partition("To station")[2].split("\n")[2:-1]
    assert moves
    assert all(set(move.split()[1:]) <= set(names) for move in moves)


def test_a_pin_takes_a_name_and_json_keeps_the_place(run, names):
    result = json.loads(run("solve", "line.csv", "--pin", f"label={names[3]}", "--json")[1])
    assert result["rules"]["stations"] == {"label": [4]}
    assert "label" in result["balance"][3]


def test_a_pin_on_a_station_that_is_not_there_is_refused(run, names):
    Path("gap.csv").write_text("Task,Time,Station\na,1,1\nb,1,2\nc,1,4\nd,1,5\n")
    for file, station in [("gap.csv", "3"), ("line.csv", "OP30")]:
        status, _, error = run("solve", file, "--pin", f"c={station}")
        assert (status, "a station that the line does not have" in error) == (2, True)
    assert "c" in json.loads(run("solve", "gap.csv", "--pin", "c=4", "--json")[1])["balance"][2]


@pytest.mark.parametrize("last", ["its name", "4"])
def test_a_pin_stays_with_its_station_when_another_closes(run, names, last):
    if last == "4":
        text = Path("line.csv").read_text()
        for k, name in enumerate(names, 1):
            text = text.replace(f",{name}\n", f",{k}\n")
        Path("line.csv").write_text(text)
    pin = f"test={names[3] if last == 'its name' else last}"
    flags = "line.csv", "--stations", "3", "--pin", pin
    out = run("rebalance", *flags, "--json", "--out", "plan.csv")[1]
    steps = json.loads(out)["steps"]
    assert steps
    assert all("test" in step["balance"][step["origins"].index(4)] for step in steps)
    assert stabrad.read("plan.csv").rules.stations == {"test": (3,)}
    assert "pin" not in run("rebalance", *flags)[1]
    Path("result.json").write_text(out)
    assert "confirmed" in run("verify", "line.csv", "result.json", "--lower")[1]


def test_without_names_a_pin_counts_places_and_the_text_says_so(run, names):
    line = attrs.evolve(stabrad.read("line.csv"), station_names=None)
    Path("line.json").write_text(json.dumps(line.to_dict()))
    out = run("rebalance", "line.json", "--stations", "3", "--pin", "test=3")[1]
    assert "A pin holds a task to a place" in out
    assert "which now puts test at station 4" in out


@pytest.mark.parametrize("flags", ["", "--takt 70", "--takt 50"])
def test_the_page_and_its_pictures_use_the_names(run, names, flags):
    pytest.importorskip("matplotlib")
    assert run("report", "line.csv", *flags.split())[0] == 0
    page = Path("report.html").read_text("utf-8")
    assert A_PLACE.findall(unescape(re.sub("<[^>]*>", " ", page))) == []
    labels = re.findall(r'<text class="station"[^>]*>([^<]*)<', page)
    assert labels[:4] == names
    assert set(labels) <= {*names, "New 1", "New 2"}


def test_the_pictures_use_the_names(names):
    plot = pytest.importorskip("stabrad.plot")
    from matplotlib.figure import Figure

    line = stabrad.read("line.csv")
    ax = plot.loads(line, stabrad.solve(line, "salbp2"), Figure().add_subplot())
    assert [label.get_text() for label in ax.get_yticklabels()] == names
    ax = plot.precedence(line, ax=Figure().add_subplot())
    marks = {text.get_text().split("\n")[1].removeprefix("S") for text in ax.texts}
    assert marks == set(names)


@pytest.mark.parametrize("stations", [3, 4, 5])
@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx"])
def test_a_station_keeps_its_name_in_a_plan(run, names, plan, stations):
    out = run("rebalance", "line.csv", "--stations", stations, "--out", plan, "--json")[1]
    origins = json.loads(out)["steps"][-1]["origins"]
    wanted = tuple("New 1" if k is None else names[k - 1] for k in origins)
    assert stabrad.read(plan).station_names == wanted


def test_the_names_are_stored_and_change_no_answer(names):
    line = stabrad.read("line.csv")
    assert line.station_names == tuple(names)
    assert stabrad.Instance.from_dict(line.to_dict()).station_names == tuple(names)
    assert stabrad.Instance.from_networkx(line.to_networkx()).station_names == tuple(names)
    assert stabrad.Instance([1, 2], station_names=[1, 2]).station_names == ()
    with pytest.raises(stabrad.InputError, match="2 stations are called 'A'"):
        stabrad.Instance([1, 2], station_names=["A", "A"])
