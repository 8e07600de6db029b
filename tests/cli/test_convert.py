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
from stabrad._readers.read import parse
from stabrad._reports.instance_files import instance_file, without

TABLE = SAMPLE.with_suffix(".csv")
AWKWARD = [
    *("=1+1", "@sum", "-", "+a", "a,b", "a;b", "a b", "a", "b", "A", 'say "hi"', "[x]", "é", "工"),
    *("Total", "none", "Time", "Task", "007", "7", "1.5", "0", "3:10", "#1", "x\ny", "Station 1"),
]


def read_back(line, kind):
    return Instance(**parse(instance_file(line, kind))[0])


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
    rows = csv.reader(io.StringIO(instance_file(line, "csv").decode("utf-8-sig")))
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize("name", [" padded", "'=quoted", "a;=1+1", "\udc80"])
def test_an_id_that_csv_would_change_is_refused(name):
    line = Instance({name: 1, "b": 2})
    with pytest.raises(InputError, match=r"write \.json"):
        instance_file(line, "csv")
    assert read_back(line, "json") == line


def test_a_table_goes_to_json_and_back(run):
    assert run("convert", TABLE, "a.json")[:2] == (0, "Wrote a.json: 30 tasks and 37 arcs.\n")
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
        (["a.xlsx"], "must end in one of .json, .alb, .csv"),
        (["missing/a.json"], "cannot be written"),
        (["a.json", "--drop", "times"], "--drop takes some of"),
        (["a.json", "--drop", "manual"], "is manual, but has no weight"),
    ],
)
def test_bad_requests(run, arguments, message):
    status, _, error = run("convert", TABLE, *arguments)
    assert status == 2
    assert message in error
