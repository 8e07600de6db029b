"""`optimal_balances`. The differential test holds it against the definition on tiny lines."""

import itertools
import json
import math
import random
from fractions import Fraction
from unittest import mock

import attrs
import pytest

import stabrad
from lines import SAMPLE, hard_line, paper_line
from stabrad import InputError, Instance, PluginError, optimal_balances
from stabrad._analyses.counting import by_sets
from stabrad._engine.methods import Methods
from stabrad._model.budget import OutOfTime
from stabrad._search.counting.packings import LinePackings
from stabrad.plugin import Affine, LargestLoad
from stabrad_salbp2 import stabrad_assignment

SIZES = {"salbp2": {"stations": 3}, "salbp1": {}, "salbpf": {"stations": 4}}


def both(result):
    assert result.status == "exact"
    return result.count, result.stable


def as_sets(balances):
    return [tuple(map(frozenset, balance)) for balance in balances]


def drawn_line(rng, problem, count=7):
    tasks, unit = range(1, count + 1), rng.choice([1, 1, Fraction(1, 3), 10**30])
    # With the large unit, only the lowest digits tell a full station from one that is nearly so.
    times = [rng.randint(0, 6) * unit + (unit > 1) * rng.randint(0, 1) for _ in tasks]
    rules = [
        {},
        {},
        {"together": [rng.sample(tasks, 2)], "apart": [rng.sample(tasks, 2)]},
        {"stations": {rng.choice(tasks): rng.sample(range(1, 5), 2)}},
        {"kinds": {task: rng.choice("xyz") for task in tasks}, "max_kinds": 2},
    ]
    return Instance(
        times,
        [arc for arc in itertools.combinations(tasks, 2) if rng.random() < 0.4],
        manual=[task for task in tasks if rng.random() < 0.5],
        weights=rng.choice([None, [rng.randint(0, 2) for _ in tasks]]),
        cycle_time=max(*times, sum(rng.sample(times, 3)), 1),
        rules=rng.choice(rules),
        **SIZES[problem],
    )


def test_the_papers_example(backend):
    found = optimal_balances(paper_line(), "salbp2")
    assert (found.objective, both(found)) == (9, (2, 1))
    assert set(found) == {((3, 4), (1, 6), (2, 5)), ((3, 4), (5,), (1, 2, 6))}
    assert next(iter(found)) == found.balance
    assert "count=2, stable=1" in repr(found)


@pytest.mark.parametrize("problem", SIZES)
def test_counting_agrees_with_enumeration(backend, problem):
    """A bound that excluded any balance would show here, as it does against a debug solution."""
    for seed in range(25):
        line = drawn_line(random.Random(f"{problem} {seed}"), problem)
        counted = optimal_balances(line, problem)
        with mock.patch.object(Methods, "for_counting", "enumeration"):
            listed = optimal_balances(line, problem)
        assert counted == listed
        balances = as_sets(counted)
        assert len(balances) == len(set(balances)) == counted.count
        assert set(balances) == set(as_sets(listed))


def test_both_ends_of_the_kernel_agree_with_the_fallback(kernel, monkeypatch):
    def counts(counter):
        while not counter.run(1000):
            pass
        return counter.counts()

    totals = []
    for seed in range(40):
        line = drawn_line(rng := random.Random(seed), "salbp1", 14)
        stations = math.ceil(line.times.load(line.tasks) / line.cycle_time) + rng.randint(0, 2)
        question = stations, line.manual, [[], line.manual[:1]]
        if (counter := LinePackings(line, line.cycle_time).counter(*question)) is None:
            continue
        with monkeypatch.context() as patch:
            patch.setenv("STABRAD_SEARCH", "python")
            totals.append(counts(LinePackings(line, line.cycle_time).counter(*question)))
        for search in list(counter._searches):
            counter._searches = [search]
            assert counts(counter) == totals[-1]
    assert sum(0 < stable < count for count, stable in totals) > 10


def test_a_manual_task_of_no_time_can_only_rise():
    line = Instance([4, 0, 20], [(1, 2), (2, 3)], manual=[2, 3], stations=2)
    found = optimal_balances(line, "salbp2")
    assert both(found) == (2, 1)
    assert {b: stabrad.radius(line, "salbp2", b).radius > 0 for b in found} == {
        ((1, 2), (3,)): True,
        ((1,), (2, 3)): False,
    }


def test_an_uncertain_station_makes_its_tasks_drift():
    line = Instance([3, 2], manual=[], cycle_time=3)
    assert both(optimal_balances(line, "salbp1")) == (2, 2)
    assert both(optimal_balances(attrs.evolve(line, uncertain_stations=[1]), "salbp1")) == (2, 1)


def test_machines_count_once_and_stations_in_every_order():
    line = Instance([1] * 6, manual=[], stations=3)
    assert both(optimal_balances(line, "pcmax")) == (15, 15)
    assert both(optimal_balances(line, "salbp2")) == (90, 90)


def test_counts_do_not_overflow(backend):
    # The first task sets the cycle time, and the rest of the chain may be cut anywhere.
    line = Instance([1000] + [1] * 75, itertools.pairwise(range(1, 77)), stations=39)
    found = optimal_balances(line, "salbp2")
    assert both(found) == (math.comb(74, 37),) * 2
    assert found.count > 2**64
    assert stabrad.load(json.loads(json.dumps(found.to_dict()))) == found
    assert len(set(itertools.islice(found, 20))) == 20


def test_a_full_memory_costs_only_time(backend):
    line = Instance([1] * 9, manual=[], stations=3)
    with mock.patch("stabrad._search.counting.packings.memory_for_states", return_value=9000):
        assert both(optimal_balances(line, "salbp2")) == (1680, 1680)


def test_a_memory_too_small_for_the_work_gives_bounds(kernel):
    line = Instance([1] * 6, stations=3)
    for problem, module in [
        ("salbp2", "_search.counting.packings"),
        ("pcmax", "_analyses.counting.by_listing"),
    ]:
        with mock.patch(f"stabrad.{module}.memory_for_states", return_value=10):
            found = optimal_balances(line, problem)
            with pytest.raises(stabrad.StabradError, match="STABRAD_MEMORY_MB"):
                list(found)
        assert (found.status, found.count) == ("bounded", 1)
        assert "memory cap" in found.notes[-1]


def test_the_counts_are_lower_bounds_wherever_the_work_stops(backend, monkeypatch):
    line = Instance([2, 2, 3, 3, 4, 4, 1, 1], manual=[1, 5], cycle_time=8)
    count, stable = both(optimal_balances(line, "salbp1"))
    monkeypatch.setattr("stabrad._tuning.Packing.steps_between_checks", 600)
    seen = []
    for most in range(1, count, count // 12):

        def stop(progress, most=most):
            if progress.stage == "optimal balances" and progress.lower >= most:
                raise OutOfTime

        found = optimal_balances(line, "salbp1", progress=stop)
        assert found.status == "bounded"
        assert stabrad.verify(line, found, lower=False)
        seen.append((found.count, found.stable))
    assert all(each <= count and steady <= stable for each, steady in seen)
    assert any(0 < steady < stable for _, steady in seen)


def test_the_count_does_not_wait_for_a_hard_safe_set(monkeypatch):
    rival, calls = by_sets.immediate_rival, itertools.count()

    def slow_at_first(*arguments):
        if next(calls) == 0:
            raise OutOfTime
        return rival(*arguments)

    monkeypatch.setattr(by_sets, "immediate_rival", slow_at_first)
    assert both(optimal_balances(paper_line(), "salbp2")) == (2, 1)
    monkeypatch.setattr(by_sets, "immediate_rival", mock.Mock(side_effect=OutOfTime))
    found = optimal_balances(paper_line(), "salbp2")
    assert (found.status, found.count, found.stable) == ("bounded", 2, 0)
    assert "The count is exact" in found.notes[-1]


def test_nothing_is_counted_without_a_proved_optimum():
    found = optimal_balances(hard_line(), "salbp2", time_limit=0)
    assert (found.status, found.objective, found.count, list(found)) == ("bounded", None, 0, [])
    found = optimal_balances(Instance([3, 3], stations=1, cycle_time=5), "salbpf")
    assert (found.status, found.count, list(found)) == ("infeasible", 0, [])


def test_a_stored_result_cannot_list():
    with pytest.raises(InputError, match="call optimal_balances"):
        iter(stabrad.load(optimal_balances(paper_line(), "salbp2").to_dict()))


def test_a_plugin_is_counted_by_what_it_declares_and_no_more(add_plugin):
    line = Instance([1] * 4, manual=[], stations=2)
    plain = type(stabrad_assignment(line))

    class Searchless(plain):
        search = None

    class FirstTaskFirst(Searchless):
        straight_line, station_counts = True, (2,)

        def balances(self):
            return (balance for balance in super().balances() if 1 in balance[0])

    class SlowEnd(LargestLoad):
        def terms(self, balance):
            return [Affine.load(balance[0]), Affine.load(balance[1], constant=2)]

    class Vague(LargestLoad):
        terms_are = "loads"

    def count(name, assignment, objective):
        hooks = mock.Mock(spec=[])
        hooks.stabrad_assignment = stabrad.plugin.hookimpl(lambda instance: assignment(instance))
        hooks.stabrad_objective = stabrad.plugin.hookimpl(lambda instance: objective())
        return optimal_balances(line, add_plugin(name, hooks)).count

    with mock.patch.object(by_sets, "LinePackings", wraps=LinePackings) as packings:
        assert count("first", FirstTaskFirst, LargestLoad) == 3
        assert count("slow", Searchless, SlowEnd) == 4
        assert not packings.called
        assert count("plain", Searchless, LargestLoad) == 6
        assert packings.called
    with pytest.raises(PluginError, match="terms_are is 'loads'"):
        count("vague", plain, Vague)


def test_verify_counts_again():
    line = paper_line()
    stored = optimal_balances(line, "salbp2").to_dict()
    assert "No witness proves a count" in stabrad.verify(line, stored).message
    assert stabrad.verify(line, stored, lower=True).lower == "confirmed"
    for false in ({"stable": 3}, {"objective": "8"}, {"count": 0, "stable": 0}, {"balance": None}):
        assert not stabrad.verify(line, stored | false)
    for false in ({"count": 3}, {"count": 1}, {"stable": 0}, {"status": "bounded", "stable": 2}):
        assert stabrad.verify(line, stored | false, lower=True).lower == "refuted"
    assert stabrad.verify(line, stored | {"status": "bounded", "count": 1}, lower=True)
    on_machines = stabrad.verify(line, optimal_balances(line, "pcmax"), lower=True)
    assert on_machines.lower == "undecided"
    assert "by the method that made them" in on_machines.message


def test_the_command(run, tmp_path):
    (path := tmp_path / "line.json").write_text(json.dumps(paper_line().to_dict()))
    assert "2 optimal balances, 1 of them stable (50.0%)" in run("count", path)[1]
    assert stabrad.load(json.loads(run("count", path, "--json")[1])).stable == 1
    assert "No balance is feasible" in run("count", path, "--takt", 8)[1]


def test_the_paper_shows_theorem_1_on_a_line_too_large_to_list(run, tmp_path, monkeypatch):
    whole = stabrad.paper.study(paper_line())
    (path := tmp_path / "line.json").write_text(json.dumps(paper_line().to_dict()))
    monkeypatch.setattr("stabrad.paper._sets.MAX_ENTRIES", 10)
    for entry in whole.optimal:
        written = "|".join(",".join(map(str, station)) for station in entry.balance)
        study = stabrad.load(json.loads(run("paper", path, "--balance", written, "--json")[1]))
        assert tuple(each.tasks for each in study.theorem1) == entry.critical_sets
        assert {each.rival for each in study.theorem1} - {None} == {entry.theorem1} - {None}
        assert both(study.optimal) == (2, 1)
        verdict = "radius 0, as b1 breaks (3)" if entry.theorem1 else "radius > 0"
        assert f"Theorem 1: {verdict}" in run("paper", path, "--balance", written)[1]
    assert "not optimal" in run("paper", path, "--balance", "3,4|1,5|2,6")[2]


def test_the_paper_does_not_start_a_hopeless_list(run, kernel):
    with mock.patch("stabrad.paper._stability.study") as study:
        assert "Theorem 1: radius" in run("paper", SAMPLE, "--stations", 6)[1]
    assert not study.called
