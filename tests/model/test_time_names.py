"""One of a task's several times can be made manual, or given a weight, by its name."""

import json
from fractions import Fraction

import attrs
import pytest

import stabrad
from stabrad import InputError, Instance
from stabrad._model.timing import Timing

ONE, TWO = "1 (worker 1)", "2 (worker 2)"


def workers(**fields):
    """Swapping the workers costs 9 and 7, against 4 and 5."""
    extras = {"worker_times": {1: [4, 9], 2: [7, 5]}}
    return Instance([4, 5], stations=2, extras=extras, **fields)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, 2),
        ({"manual": [TWO]}, 4),
        ({"manual": [ONE]}, 5),
        ({"manual": ["1 (worker 2)"]}, float("inf")),
        ({"manual": [TWO], "weights": {TWO: 8}}, Fraction(1, 2)),
        ({"manual": [TWO], "weights": {2: 2}}, 2),
        # Task 2 goes from 5 up to 5 + 3r, and the rival's 9 down to 9 - r.
        ({"weights": {1: 1, 2: 1, TWO: 3}}, 1),
    ],
)
def test_each_time_drifts_by_its_own_weight(examples, fields, expected):
    line = workers(**fields)
    result = stabrad.radius(line, "alwabp")
    assert result.radius == expected
    assert stabrad.verify(workers(), json.loads(json.dumps(result.to_dict())))
    assert Instance.from_dict(json.loads(json.dumps(line.to_dict()))) == line
    assert Instance.from_networkx(line.to_networkx()) == line == attrs.evolve(line)


def test_products_are_named_in_the_same_way():
    times = {"a (b)": {"A": 4, "B": 5}, 2: {"A": 3}}
    line = Instance(times, manual=["2 (A)", "a (b) (B)", 2], weights={"a (b) (B)": 3, 2: 1})
    assert line.manual == ("a (b) (B)", 2)
    timing = Timing.of(line, line.product_times)
    assert timing.manual == ("a (b) (B)", "2 (A)")
    assert dict(timing.weights) == {"a (b) (B)": 3, "2 (A)": 1}


@pytest.mark.parametrize(
    ("fields", "problem", "words"),
    [
        ({"manual": ["3 (worker 1)"]}, "alwabp", "unknown task"),
        ({"manual": ["1 (worker 3)"]}, "alwabp", r"task 1 has the times '1 \(worker 1\)'"),
        ({"manual": [ONE]}, "pcmax", "only one time"),
        ({"weights": {1: 1, 2: 1, "2 (set-up)": 1}}, "alwabp", "'weights' names"),
        ({"weights": {1: 1, TWO: 1}}, "alwabp", r"2 \(worker 1\) is manual, but has no weight"),
        ({"manual": [ONE], "weights": {2: 1}}, "alwabp", "is manual, but has no weight"),
    ],
)
def test_a_name_that_does_not_fit_is_refused(examples, fields, problem, words):
    with pytest.raises(InputError, match=words):
        stabrad.radius(workers(**fields), problem)


def test_a_task_of_a_file_names_only_its_own_times():
    tasks = [{"id": 1, "time": 4, "manual": [TWO]}, {"id": 2, "time": 5, "manual": False}]
    with pytest.raises(InputError, match="none of its times"):
        Instance.from_dict({"tasks": tasks})


def test_the_flag_takes_the_names_and_a_table_does_not_lose_them(examples, run, tmp_path):
    path = tmp_path / "line.json"
    path.write_text(json.dumps(workers().to_dict()))
    status, out, _ = run("radius", path, "--problem", "alwabp", "--manual", f"{TWO},2 (worker 1)")
    assert status == 0
    assert "2 tasks, 1 of them manual" in out
    assert "2*" in out
    path.write_text(json.dumps(Instance([4, 5], manual=[ONE, 2]).to_dict()))
    for suffix in "csv", "alb":
        status, _, error = run("convert", path, tmp_path / f"line.{suffix}")
        assert status == 2
        assert "write .json" in error
