"""`verify(lower=True)` confirms true results, and refutes those of a search that misses rivals."""

import json
from fractions import Fraction
from functools import partial

import attrs
import pytest
from hypothesis import given, settings

import stabrad
from lines import SAMPLE, lines, paper_line
from stabrad import Instance
from stabrad._analyses.verification import second_route
from toys import altered, weighted, without_search

B0 = [[3, 4], [1, 6], [2, 5]]
ANALYSES = {
    "solve": stabrad.solve,
    "radius": partial(stabrad.radius, tolerance=1),
    "stablest": partial(stabrad.most_stable, tolerance=1),
    "ranges": partial(stabrad.task_ranges, tolerance=1),
    "regret": partial(stabrad.regret, drift=1),
    "curve": partial(stabrad.regret_curve, drift=3, points=3),
}


@pytest.fixture(params=["the model", "enumeration"])
def second(request, add_plugin, monkeypatch):
    """Give the complete route that a problem gets, alone, and a function that names the problem."""
    monkeypatch.setattr(second_route, "_heuristic_routes", lambda *_: [])
    monkeypatch.setattr(second_route, "kernel_additions", list)
    if request.param == "the model":
        pytest.importorskip("ortools")
        return request.param, str
    for name in ("salbp2", "salbp1", "pcmax"):
        add_plugin(f"plain_{name}", altered(name))
    return request.param, "plain_{}".format


@pytest.mark.parametrize("problem", ["salbp2", "salbp1", "pcmax"])
def test_true_results_are_confirmed(second, problem):
    @settings(max_examples=3 if second[0] == "the model" else 12)
    @given(lines(problem, fewest=3, most=4))
    def check(line):
        for analysis in ANALYSES.values():
            verification = stabrad.verify(line, analysis(line, second[1](problem)), lower=True)
            assert (verification.accepted, verification.lower) == (True, "confirmed"), verification

    check()


@pytest.mark.parametrize("name", ANALYSES)
def test_what_a_stricter_problem_gives_is_refuted(second, name):
    # Under the chain fewer balances exist, so every witness holds and the other bound is false.
    line = Instance([5, 6, 3, 2], stations=2)
    chain = attrs.evolve(line, precedence=[(1, 2), (2, 3), (3, 4)])
    result = ANALYSES[name](chain, second[1]("salbp2"))
    assert stabrad.verify(line, result)
    verification = stabrad.verify(line, result, lower=True)
    assert (verification.accepted, verification.lower) == (False, "refuted")
    assert second[0] in verification.message
    times, rival = verification.witness.times, verification.witness.rival
    assert max(map(times.load, rival)) < max(map(times.load, result.balance))


def test_a_lower_bound_that_is_barely_too_high_is_refuted(second):
    stored = stabrad.radius(paper_line(), second[1]("salbp2"), B0).to_dict()
    stored |= {"status": "bounded", "radius": None, "upper": "inf", "witness": None}
    assert stabrad.verify(paper_line(), stored, lower=True).lower == "confirmed"
    stored["lower"] = "1.000001"
    assert "lost beyond a drift of 1." in stabrad.verify(paper_line(), stored, lower=True).message


@pytest.mark.parametrize(
    ("shift", "words"), [(1, "is lost once"), (Fraction(-1, 2), "still holds")]
)
def test_both_sides_of_an_end_are_tried(second, shift, words):
    result = stabrad.task_ranges(paper_line(), second[1]("salbp2"), B0, tolerance=2)
    low, high = result.ranges[1]
    ranges = {**result.ranges, 1: (low, high + shift)}
    margins = {**result.margins, 1: min(4 - low, high + shift - 4)}
    false = attrs.evolve(result, ranges=ranges, outer=ranges, margins=margins)
    assert words in stabrad.verify(paper_line(), false, lower=True).message


def test_a_balance_that_is_not_the_most_stable_is_refuted(second):
    name, other = second[1]("salbp2"), [[3, 4], [5], [1, 2, 6]]
    stored = stabrad.radius(paper_line(), name, other).to_dict() | {"balance_upper": "0"}
    assert stabrad.verify(paper_line(), stored)
    assert "radius of at least 1" in stabrad.verify(paper_line(), stored, lower=True).message


def test_a_false_claim_that_nothing_is_feasible_is_refuted(second):
    line = Instance([6, 6], cycle_time=10, rules={"together": [[1, 2]]})
    stored = stabrad.solve(line, second[1]("salbp1")).to_dict()
    assert stabrad.verify(line, stored, lower=True).lower == "confirmed"
    assert stabrad.verify(line, stored | {"cycle_time": "12"}, lower=True).lower == "refuted"


@pytest.mark.parametrize("problem", ["salbp2", "salbp1", "pcmax"])
def test_steps_are_confirmed_and_one_left_out_is_found(problem):
    @settings(max_examples=12)
    @given(lines(problem, fewest=3, most=5))
    def check(line):
        result = stabrad.rebalance(line, problem, [line.order[:-1], line.order[-1:]], max_moves=3)
        assert stabrad.verify(line, result, lower=True).lower == "confirmed"
        if len(result.steps) > 1:
            fewer = attrs.evolve(result, steps=result.steps[:-1])
            assert stabrad.verify(line, fewer, lower=True).lower == "refuted"

    check()


def test_no_route_vouches_for_itself(add_plugin):
    result = stabrad.radius(paper_line(), add_plugin("slow", without_search("salbp2")), B0)
    verification = stabrad.verify(paper_line(), result, lower=True)
    assert (verification.accepted, verification.lower) == (True, "undecided")
    assert "no second route" in verification.message


def test_a_result_of_the_model_goes_to_enumeration():
    result = attrs.evolve(stabrad.radius(paper_line(), "salbp2", B0), route="model")
    assert "enumeration, confirms" in stabrad.verify(paper_line(), result, lower=True).message


def test_a_hopeless_enumeration_is_undecided(add_plugin, monkeypatch):
    monkeypatch.setenv("STABRAD_SEARCH", "python")
    monkeypatch.setattr("stabrad._tuning.Checks.most_enumerated", 9000)
    line = Instance([1] * 70, stations=7)
    result = stabrad.solve(line, add_plugin("plain", altered("pcmax")))
    assert "too slow" in stabrad.verify(line, result, lower=True).message
    verification = stabrad.verify(line, result, lower=True, time_limit=0)
    assert (verification.accepted, verification.lower) == (True, "undecided")


@pytest.fixture
def no_enumeration(monkeypatch):
    monkeypatch.setattr("stabrad._tuning.Checks.most_enumerated", 1)


def test_the_textbook_search_confirms_what_is_past_enumeration(kernel, add_plugin, no_enumeration):
    line, name = stabrad.read(SAMPLE, stations=5), add_plugin("plain", altered("salbp2"))
    verification = stabrad.verify(line, stabrad.solve(line, name), lower=True)
    assert verification.lower == "confirmed"
    assert "the kernel with only the textbook rules, confirms" in verification.message


def test_a_search_that_uses_no_packer_does_not_confirm_itself(kernel, add_plugin, no_enumeration):
    name = add_plugin("own", weighted("salbp2", [1, 1, 1], search=True))
    verification = stabrad.verify(paper_line(), stabrad.solve(paper_line(), name), lower=True)
    assert (verification.lower, "too slow" in verification.message) == ("undecided", True)


@pytest.mark.parametrize("name", ["solve", "radius", "ranges", "regret"])
@pytest.mark.parametrize("route", ["a fresh search", "a local search"])
def test_a_heuristic_refutes_what_no_complete_route_is_left_for(
    add_plugin, monkeypatch, name, route
):
    monkeypatch.setattr(second_route, "_complete_routes", lambda *_: ([], "None."))
    plugin = altered("salbp2") if route == "a fresh search" else without_search("salbp2")
    line, problem = Instance([5, 6, 3, 2], stations=2), add_plugin("plain", plugin)
    result = ANALYSES[name](attrs.evolve(line, precedence=[(1, 2), (2, 3), (3, 4)]), problem)
    assert f"{route}, refutes" in stabrad.verify(line, result, lower=True).message
    assert stabrad.verify(line, ANALYSES[name](line, problem), lower=True).lower == "undecided"


def test_the_command_exits_with_1_on_a_refutation(run, tmp_path):
    never = {"radius": "inf", "lower": "inf", "upper": "inf", "witness": None}
    files = tmp_path / "line.json", tmp_path / "result.json"
    files[0].write_text(json.dumps(paper_line().to_dict()))
    files[1].write_text(json.dumps(stabrad.radius(paper_line(), "salbp2").to_dict() | never))
    assert run("verify", *files)[0] == 0
    status, out, _ = run("verify", *files, "--lower")
    assert (status, out.split()[0]) == (1, "Refuted")
    assert json.loads(out.splitlines()[-1])["cause"] == "rival"
    status, out, _ = run("verify", *files, "--lower", "--time-limit", 0, "--json")
    assert (status, json.loads(out)["lower"]) == (0, "undecided")
