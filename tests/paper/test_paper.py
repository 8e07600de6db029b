import json
import math
from fractions import Fraction

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import SAMPLE, lines, paper_line
from stabrad import InputError, Instance, paper
from stabrad._engine.break_even import rivals
from stabrad.paper._example import example_balances
from toys import without_search

LINE = paper_line()
B0, B1, *OTHERS = example_balances()
THIRD = Fraction(1, 3)

both_problems = pytest.mark.parametrize("problem", ["salbp2", "pcmax"])


def positive_lines(problem):
    def positive(line):
        return attrs.evolve(line, times=[time or 1 for time in line.times.values()], weights=None)

    return lines(problem, fewest=3, most=7).map(positive)


def test_the_printed_deltas_of_the_example():
    deltas = [paper.formula13(LINE, B0, B1), *(paper.formula8(LINE, B0, b) for b in OTHERS)]
    assert [delta.value for delta in deltas] == [1, 1, 1, 2 * THIRD, 2 * THIRD, 1]
    assert paper.formula9(LINE, B0) == paper.formula10(LINE, B0) == 2 * THIRD
    assert paper.formula14(LINE, B0) == 1
    assert paper.theorem2(LINE, B0) == 2 * THIRD


def test_the_true_break_evens_of_the_example():
    assert [paper.break_even(LINE, B0, b) for b in (B1, *OTHERS)] == [1, Fraction(3, 2), 1, 1, 1, 1]
    assert paper.lemma3(LINE, B0) == paper.Pruning(radius=1, compared=5, spared=21)


def test_the_radius_is_one_for_every_digraph_that_admits_the_listed_balances():
    # Fewer arcs only add rivals, so the radius lies between these two.
    assert stabrad.radius(attrs.evolve(LINE, precedence=[]), "salbp2", B0).radius == 1
    assert stabrad.radius(LINE, "salbp2", B0, admissible=example_balances()).radius == 1


def test_theorem1_on_the_example():
    assert set(paper.optimal_balances(LINE)) == {B0, B1}
    assert paper.critical_sets(LINE, B0) == {frozenset({3})}
    assert paper.critical_sets(LINE, B1) == {frozenset({3}), frozenset({1, 2})}
    assert (paper.theorem1(LINE, B0), paper.theorem1(LINE, B1)) == (None, B0)
    assert paper.theorem2(LINE, B1) == stabrad.radius(LINE, "salbp2", B1).radius == 0


def test_single_pairs_of_stations():
    # 2,5 against 1,3: a gap of 2 over three manual tasks.
    assert paper.formula6(LINE, B0, OTHERS[2], 3, 1) == 2 * THIRD
    # 1,6 against 2,4,5,6: task 2 is at zero after 1 of the gap of 7, and task 1 covers the rest.
    rival = [[3], [1], [2, 4, 5, 6]]
    assert paper.formula6(LINE, B0, rival, 2, 3) == Fraction(7, 2)
    assert paper.formula7(LINE, B0, rival, 2, 3) == paper.Delta(value=6, u=2, k=3, beta=1)
    assert paper.formula11(LINE, B0, B1, 2, 3) == paper.formula12(LINE, B0, B1, 2, 3).value == 1
    assert paper.formula7(LINE, B0, B1, 1, 1).value == math.inf


def test_a_printed_delta_can_fall_below_lemma3s_bound():
    rival = [[1, 3], [4], [2, 5, 6]]
    values = (f(LINE, B0, rival) for f in (paper.bound15, paper.break_even))
    assert (paper.formula8(LINE, B0, rival).value, *values) == (2 * THIRD, 1, 2)


def test_bound16_rounds_whole_times_only():
    assert paper.bound16(LINE) == 9
    assert paper.bound16(Instance([1.5, 1.5], stations=2)) == Fraction(3, 2)


@both_problems
@given(data=st.data())
def test_b_counts_each_set_of_stations_once(problem, data):
    line = data.draw(positive_lines(problem).filter(lambda line: len(line.tasks) < 6))
    expected = {tuple(sorted(balance)) for balance in oracle.all_balances(line, problem)}
    found = paper.balances(line, problem=problem)
    assert sorted(tuple(sorted(balance)) for balance in found) == sorted(expected)


@both_problems
@given(data=st.data())
def test_the_theorems_against_the_engine(problem, data):
    line = data.draw(positive_lines(problem))
    balance = data.draw(st.sampled_from(paper.optimal_balances(line, problem=problem)))
    exact = stabrad.radius(line, problem, balance).radius
    assert (paper.theorem1(line, balance, problem=problem) is not None) == (exact == 0)
    assert paper.theorem2(line, balance, problem=problem) <= exact
    assert paper.lemma3(line, balance, problem=problem).radius == exact
    assert paper.bound16(line) <= max(map(line.times.load, balance))


@both_problems
@given(data=st.data())
def test_the_engines_pruning_changes_no_radius(add_plugin, monkeypatch, problem, data):
    line, plain = data.draw(lines(problem, 6, 3)), add_plugin("plain", without_search(problem))
    pruned = stabrad.radius(line, plain, tolerance="5%")
    with monkeypatch.context() as patch:
        patch.setattr(rivals, "_can_catch_up", lambda *_: True)
        assert stabrad.radius(line, plain, tolerance="5%") == pruned


def test_a_restricted_set():
    assert paper.theorem2(LINE, B0, admissible=[B0, B1, OTHERS[0]]) == 1


@pytest.mark.parametrize(
    ("line", "balance", "scope", "message"),
    [
        (Instance([0, 1]), [[1], [2]], {}, "task 1 takes 0; 'radius'"),
        (LINE, OTHERS[0], {}, "not optimal"),
        (attrs.evolve(LINE, weights=[2] * 6), B0, {}, "weights"),
        (LINE, B0, {"problem": "salbp1"}, "salbp2 and pcmax"),
    ],
)
def test_what_the_paper_does_not_cover_is_refused(line, balance, scope, message):
    with pytest.raises(InputError, match=message):
        paper.theorem2(line, balance, **scope)


def test_a_large_line_is_sent_to_radius(monkeypatch):
    seen = []
    with pytest.raises(paper.TooLarge, match=r"time ran out.*'radius'"):
        paper.balances(stabrad.read(SAMPLE), time_limit=0.05, progress=seen.append)
    assert seen[0].stage == "balances"
    monkeypatch.setattr("stabrad.paper._sets.MAX_ENTRIES", 3000)
    with pytest.raises(paper.TooLarge, match=r"101 balances or more; 'radius'"):
        paper.balances(stabrad.read(SAMPLE))


def test_the_command(run, tmp_path):
    study = json.loads(run("paper", "--json")[1])
    assert [rival["delta"]["value"] for rival in study["rivals"]] == [
        "1",
        "1",
        "1",
        "2/3",
        "2/3",
        "1",
    ]
    assert (study["theorem2"], study["radius"]) == ("2/3", "1")
    (tmp_path / "jobs").write_text("2 3 10 2 3")
    study = json.loads(run("paper", tmp_path / "jobs", "--manual", "1,2", "--json")[1])
    assert (study["problem"], study["radius"]) == ("pcmax", "4")
    assert run("paper", "--stations", "2")[0] == 2
