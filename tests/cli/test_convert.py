import csv
import io
import json
import os
import random
import shutil

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stabrad
from lines import SAMPLE, lines
from stabrad import InputError, Instance
from stabrad._readers.formats import parse
from stabrad._reports.instance_files import instance_file, without

TABLE = SAMPLE.with_suffix(".csv")
AWKWARD = [
    *("=1+1", "@sum", "-", "+a", "a,b", "a;b", "a b", "a", "b", "A", 'say "hi"', "[x]", "é", "工"),
    *("Total", "none", "Time", "Task", "007", "7", "1.5", "0", "3:10", "#1", "x\ny", "Station 1"),
    *("'=quoted", "a;=1+1", "b,'-c"),
]


def read_back(line, kind):
    return Instance(**parse(instance_file(line, kind)[0]).fields)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@given(lines("salbp2", most=12), st.randoms(use_true_random=False))
def test_what_is_written_reads_back_the_same(line, rng):
    cut = rng.randint(1, len(line.tasks))
    stations = [sorted(tasks) for tasks in (line.order[:cut], line.order[cut:]) if tasks]
    line = attrs.evolve(line, balance=stations)
    for kind, beyond in (
        ("json", []),
        ("csv", ["stations"]),
        ("alb", ["manual", "balance", "weights"]),
    ):
        assert read_back(without(line, beyond), kind) == without(line, beyond)


@given(st.integers(0, 2**32))
def test_awkward_ids_survive_in_csv_and_none_is_a_formula(seed):
    rng = random.Random(seed)
    ids = rng.sample(AWKWARD, rng.randint(1, 8))
    ids = [int(name) if name in ("0", "7") else name for name in ids]
    arcs = [(a, b) for i, a in enumerate(ids) for b in ids[i + 1 :] if rng.random() < 0.4]
    line = Instance({task: rng.choice([1, 2, 0.1 + 0.2, "1/3"]) for task in ids}, arcs)
    assert read_back(line, "csv") == line
    rows = csv.reader(io.StringIO(instance_file(line, "csv")[0].decode("utf-8-sig")))
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize("name", [" padded", "\udc80"])
def test_an_id_that_csv_would_change_is_refused(name):
    line = Instance({name: 1, "b": 2})
    with pytest.raises(InputError, match=r"write \.json"):
        instance_file(line, "csv")
    assert read_back(line, "json") == line


def test_a_table_goes_to_json_and_back(run):
    assert run("convert", TABLE, "a.json")[:2] == (
        0,
        "Wrote a.json: 30 tasks and 37 precedence links.\n",
    )
    assert json.loads(run("convert", "a.json", "b.CSV", "--json")[1])["tasks"] == 30
    assert stabrad.read("b.CSV") == stabrad.read("a.json") == stabrad.read(TABLE)


@pytest.mark.parametrize(
    ("out", "drop"), [("a.csv", "stations,extras"), ("a.alb", "ids,manual,extras")]
)
def test_nothing_is_dropped_unless_named(run, tmp_path, out, drop):
    status, _, error = run("convert", SAMPLE, out)
    assert (status, error.split()[-2:]) == (2, ["--drop", drop])
    assert not list(tmp_path.iterdir())
    assert run("convert", SAMPLE, out, "--drop", drop)[0] == 0
    assert list(stabrad.read(out).times.values()) == list(stabrad.read(SAMPLE).times.values())


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_overwritten(run, tmp_path, link):
    shutil.copy(TABLE, "in.csv")
    if link:
        link("in.csv", "out.csv")
    out = "out.csv" if link else tmp_path / "in.csv"
    for inputs in (["in.csv"], [TABLE, "--arcs", "in.csv"]):
        status, _, error = run("convert", *inputs, out, "--force")
        assert status == 2
        assert "never overwritten" in error
    assert (tmp_path / "in.csv").read_bytes() == TABLE.read_bytes()


def test_another_file_is_replaced_only_by_force_and_only_whole(run, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (out := tmp_path / "out.json").write_text("mine")
    assert "--force" in run("convert", TABLE, out)[2]
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        assert "No space left" in run("convert", TABLE, out, "--force")[2]
    assert (list(tmp_path.iterdir()), out.read_text()) == ([out], "mine")
    assert run("convert", TABLE, out, "--force")[0] == 0
    assert stabrad.read(out) == stabrad.read(TABLE)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.ods"], "must end in one of .json, .alb, .csv, .xlsx"),
        (["missing/a.json"], "cannot be written"),
        (["a.json", "--drop", "times"], "--drop takes some of"),
        (["a.json", "--drop", "manual"], "is manual, but has no weight"),
    ],
)
def test_bad_requests(run, arguments, message):
    status, _, error = run("convert", TABLE, *arguments)
    assert status == 2
    assert message in error


RULED = Instance(
    [90, 20.5, 7, 3600, 12],
    [(1, 2)],
    rules={"together": [[1, 2, 4]], "apart": [[1, 3, 5], [2, 3]], "stations": {3: [1, 3], 5: [2]}},
    names={1: "=1+1", 2: "Füße, links", 4: "a_x0041_"},
    unit="s",
    clock=True,
)


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "labels", [{}, {"unit": "min", "clock": False}, {"unit": "TMU", "clock": False}]
)
def test_rules_names_unit_and_clock_are_written_back(kind, labels):
    rules = RULED.rules.to_dict() | {"kinds": {1: "saw", 3: "press"}, "max_kinds": 1}
    line = attrs.evolve(RULED, rules=rules, balance=[[1, 2, 4], [5], [3]], **labels)
    assert read_back(line, kind).to_dict() == line.to_dict()
    assert instance_file(line, kind)[1] == []


@given(st.integers(0, 2**32))
def test_any_rules_survive_in_csv(seed):
    rng, tasks = random.Random(seed), range(1, 7)

    def groups():
        return [sorted(rng.sample(tasks, rng.randint(2, 4))) for _ in range(rng.randint(0, 2))]

    pins = {
        task: rng.sample(tasks, rng.randint(1, 2)) for task in rng.sample(tasks, rng.randint(0, 6))
    }
    line = Instance(
        [rng.randint(0, 9) for _ in tasks],
        rules={"together": groups(), "apart": groups(), "stations": pins},
    )
    found, rules = read_back(line, "csv").rules, line.rules
    assert (set(found.together), set(found.apart)) == (set(rules.together), set(rules.apart))
    assert found.stations == rules.stations


def test_alb_holds_rules_as_pairs_and_says_what_it_lacks(run, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(RULED.to_dict()))
    status, _, error = run("convert", "a.json", "a.alb")
    assert status == 0
    assert "changes no answer: the names, the unit" in error
    assert stabrad.read("a.alb").rules.to_dict() == {
        "together": [[1, 2], [2, 4]],
        "apart": [[1, 3], [1, 5], [3, 5], [2, 3]],
        "stations": {"3": [1, 3], "5": [2]},
    }


def test_a_limit_on_kinds_is_dropped_only_if_named(run, tmp_path):
    (tmp_path / "a.csv").write_text("Task,Time,Machine\n1,4,saw\n2,5,press")
    assert run("convert", "a.csv", "a.alb")[0] == 0
    status, _, error = run("convert", "a.csv", "b.alb", "--max-kinds", 1)
    assert (status, error.split()[-2:]) == (2, ["--drop", "kinds"])
    assert run("convert", "a.csv", "b.alb", "--max-kinds", 1, "--drop", "kinds")[0] == 0


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "names", [["1", "2", "5"], ["OP30", "OP10", "New 1"], ["Weld & grind", "=Cut", "Box"]]
)
def test_stations_keep_their_names_order_and_pins(kind, names):
    rules = {"stations": {1: [1, 3], 2: [2]}}
    line = Instance([4, 5, 6], balance=[[3], [2], [1]], rules=rules, station_names=names)
    assert read_back(without(line, ["unit"]), kind).to_dict() == line.to_dict()
    assert instance_file(line, kind)[1] == []


@pytest.mark.parametrize(
    ("kind", "drop"), [("alb", ["balance"]), ("csv", ["balance"]), ("csv", [])]
)
def test_names_of_stations_that_a_file_cannot_hold_are_said_to_be_left_out(kind, drop):
    rules = {"stations": {1: [2]}}
    line = Instance([4, 5], balance=[[2], [1]], rules=rules, station_names=["a", "A"])
    assert instance_file(without(line, drop), kind)[1] == ["the stations' names"]
    assert read_back(without(line, drop), kind).rules == line.rules


def test_ids_that_are_dropped_are_dropped_in_the_rules_too():
    line = Instance({"b": 1, "a": 2}, rules={"stations": {"a": [1]}}, names={"b": "bend"})
    numbered = without(line, ["ids"])
    assert (numbered.rules.stations, numbered.names) == ({2: (1,)}, {1: "bend"})
    assert not without(line, ["rules"]).rules
