import json
from itertools import permutations
from types import SimpleNamespace

import attrs
import pytest

import stabrad
from lines import paper_line
from stabrad import InputError, Instance
from stabrad._model.lines.time_names import time_key
from stabrad.plugin import Affine
from toys import altered, plugin, without_search

B0 = [[3, 4], [1, 6], [2, 5]]
COMMANDS = ["solve", "radius", "ranges", "stablest"]


@pytest.fixture
def stored():
    return json.loads(json.dumps(stabrad.radius(paper_line(), "salbp2", B0).to_dict()))


def test_it_needs_no_settings_and_no_search(stored, monkeypatch):
    monkeypatch.delattr("stabrad.plugin.Packer.pack")
    verification = stabrad.verify(attrs.evolve(paper_line(), stations=None, manual=None), stored)
    assert verification
    assert "upper bound only" in verification.message


def claim(value):
    return {"radius": value, "lower": value, "upper": value}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (claim("2/3"), "too far"),
        (claim("2"), "refutes the lower bound"),
        ({"radius": "2"}, "differ"),
        ({"status": "bounded"}, "not proved"),
        ({"status": "bounded", "radius": None, "lower": "3"}, "out of order"),
        ({"status": "infeasible"}, "breaks no limit"),
        ({"status": "not_optimal", "radius": None}, "too far"),
        ({"tolerance": "1"}, "does not win"),
        ({"tolerance": "-1"}, "negative"),
        ({"objective": "8"}, "objective is 9"),
        ({"manual": [1, 2]}, "moves task 3"),
        ({"stations": 2}, "has 3 stations"),
        ({"ball": "open"}, "ball is closed"),
        ({"witness": None}, "missing"),
        ({"balance": [[3, 4], [1, 6], [2, 9]]}, "unknown task 9"),
    ],
)
def test_false_claims_are_rejected(stored, change, reason):
    verification = stabrad.verify(paper_line(), stored | change)
    assert not verification
    assert reason in verification.message


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"rival": B0}, "does not win"),
        ({"rival": [[4, 6], [1, 3], [2, 5]]}, "breaks the precedence"),
        ({"cause": "overload"}, "No limit breaks"),
        ({"times": {"1": "3"}}, "other tasks"),
        ({"times": {"1": 3, "2": "-1/1000", "3": 7, "4": 3, "5": 7, "6": 4}}, "negative"),
    ],
)
def test_false_witnesses_are_rejected(stored, change, reason):
    stored["witness"] |= change
    verification = stabrad.verify(paper_line(), stored)
    assert not verification
    assert reason in verification.message


def test_the_margin_hides_no_false_bound():
    line = Instance([6, 6], cycle_time=10)
    stored = stabrad.radius(line, "salbp1").to_dict() | claim("9999/10000")
    assert "only further out" in stabrad.verify(line, stored).message


def test_another_instance_is_rejected(stored):
    assert not stabrad.verify(attrs.evolve(paper_line(), times=[4, 1, 6, 3, 7, 5]), stored)


def test_the_other_answers_are_checked_too():
    line = attrs.evolve(paper_line(), cycle_time=9)
    beaten = stabrad.radius(line, "salbp2", [[3], [1], [2, 4, 5, 6]]).to_dict()
    solved = stabrad.solve(line, "salbp1").to_dict()
    assert stabrad.verify(line, stabrad.radius(line, "salbp1", [line.tasks]))
    assert stabrad.verify(line, beaten)
    assert stabrad.verify(line, solved)
    assert not stabrad.verify(line, beaten | {"gap": "7"})
    assert not stabrad.verify(line, solved | {"cycle_time": "8"})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format 2"),
        ({"upper": "1e999999999"}, "limit"),
        ({"status": "fine"}, "'status'"),
        ({"witness": []}, "'witness'"),
        ({"problem": "other"}, "unknown problem"),
    ],
)
def test_what_is_no_result_is_bad_input(stored, change, message):
    with pytest.raises(InputError, match=message):
        stabrad.verify(paper_line(), stored | change)


def test_a_result_needs_only_the_fields_of_its_claim(stored):
    spare = ("notes", "stations", "manual", "extras", "route", "parts", "gap", "inside")
    assert stabrad.verify(paper_line(), {k: v for k, v in stored.items() if k not in spare})


def test_an_infinite_radius_is_held_against_the_limits():
    line = Instance([6, 6], cycle_time=10)
    stored = stabrad.radius(line, "salbp1").to_dict() | claim("inf")
    assert "breaks beyond 4" in stabrad.verify(line, stored).message


def test_the_rules_of_the_line_count(stored):
    ruled = attrs.evolve(paper_line(), rules={"apart": [[1, 2]]})
    assert "without the line's rule that tasks 1, 2" in stabrad.verify(ruled, stored).message
    result = stabrad.radius(ruled, "salbp2", B0)
    assert stabrad.verify(attrs.evolve(ruled, rules={"apart": [[2, 1]]}), result)
    verification = stabrad.verify(paper_line(), result)
    assert verification
    assert "that the line lacks: tasks 1, 2 stay apart" in verification.message


def test_every_point_of_a_curve_is_checked():
    stored = stabrad.regret_curve(paper_line(), "salbp2", B0, drift=3, points=4).to_dict()
    assert stabrad.verify(paper_line(), stored)
    stored["points"][2] |= {"regret": "7", "lower": "7", "upper": "7"}
    assert "At the drift 2, the rival leads by" in stabrad.verify(paper_line(), stored).message


@pytest.mark.parametrize(
    ("fields", "value", "reason"),
    [
        (["ranges"], ["4", "9"], "inner and outer ends"),
        (["ranges", "outer"], ["4", "11"], "limit breaks within"),
        (["ranges", "outer"], ["7", "10"], "out of order"),
        (["margins"], "5", "margin of task 1"),
    ],
)
def test_false_ranges_are_rejected(fields, value, reason):
    line = Instance([6, 6], cycle_time=10)
    stored = stabrad.task_ranges(line, "salbp1").to_dict()
    assert stabrad.verify(line, stored)
    for field in fields:
        stored[field]["1"] = value
    assert reason in stabrad.verify(line, stored).message


def test_every_row_of_a_comparison_is_checked():
    stored = stabrad.compare(paper_line(), ["salbp2", "pcmax", "salbp1"]).to_dict()
    assert stabrad.verify(paper_line(), stored)
    stored["rows"][1]["objective"] = "1"
    assert stabrad.verify(paper_line(), stored).message.startswith("pcmax: The balance's objective")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"moves": 0}, "number of moves is 1"),
        ({"objective": "1"}, "objective is 2"),
        ({"margin": "9"}, "margin is 1,"),
        ({"moved": []}, "moves listed"),
        ({"balance": [[1, 2, 3], [4]]}, "limit breaks"),
    ],
)
def test_false_steps_are_rejected(change, reason):
    line = Instance([4, 4, 4, 4], cycle_time=10)
    stored = stabrad.rebalance(line, "salbp1", [[1, 2, 3], [4]], max_moves=1).to_dict()
    assert stabrad.verify(line, stored)
    stored["steps"][0] |= change
    assert reason in stabrad.verify(line, stored).message


def test_the_order_within_a_station_is_kept_where_it_matters(add_plugin):
    def assignment(instance):
        orders = [(order,) for order in permutations(instance.tasks)]
        return SimpleNamespace(check=lambda _: None, balances=lambda: orders, order_matters=True)

    def terms(balance):
        return [Affine({task: place for place, task in enumerate(reversed(balance[0]), 1)})]

    name = add_plugin("queue", plugin(assignment, lambda _: SimpleNamespace(terms=terms)))
    line = Instance([5, 3])
    stored = stabrad.radius(line, name).to_dict()
    assert (stored["balance"], stored["radius"]) == ([[2, 1]], "1")
    assert stabrad.verify(line, stored)
    assert "objective is 13" in stabrad.verify(line, stored | {"balance": [[1, 2]]}).message


def test_a_task_may_have_several_times(add_plugin):
    times = {1: {"left": 2, "right": 5}, 2: {"left": 6, "right": 3}}

    def terms(balance):
        sides = zip(("left", "right"), balance, strict=True)
        return [Affine.load(time_key(task, side) for task in tasks) for side, tasks in sides]

    objective = SimpleNamespace(terms=terms, several_times=lambda: times)
    name = add_plugin(
        "hands", plugin(without_search("salbp2").stabrad_assignment, lambda _: objective)
    )
    line = Instance([2, 3], stations=2)
    result = stabrad.radius(line, name)
    assert stabrad.load(result.to_dict()) == result
    assert stabrad.verify(line, result)
    assert stabrad.verify(line, stabrad.task_ranges(line, name))
    stored = result.to_dict()
    stored["witness"]["times"]["1 (right)"] = "0"
    assert "task 1 (right) too far" in stabrad.verify(line, stored).message


def test_a_crash_in_a_plugin_is_placed_by_every_command(add_plugin, run, stored, tmp_path):
    def terms(balance):
        return 1 / 0

    name = add_plugin("faulty", altered("salbp2", {}, {"terms": terms}))
    line, result = tmp_path / "line.json", tmp_path / "result.json"
    line.write_text(json.dumps(paper_line().to_dict()))
    result.write_text(json.dumps(stored | {"problem": name}))
    place = f"test_verification.py, line {terms.__code__.co_firstlineno + 1}, in terms"
    for words in [["verify", line, result], *([c, line, "--problem", name] for c in COMMANDS)]:
        status, _, errors = run(*words)
        assert (status, place in errors) == (2, True), words
