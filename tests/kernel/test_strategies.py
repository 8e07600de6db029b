"""Each strategy alone: in the portfolio, another would hide that it has pruned a packing away."""

import math
import random
from functools import cache

import attrs
import pytest

from kernel.checks import COMPLETE
from kernel.questions import (
    Question,
    drawn,
    drifted,
    narrow,
    planted,
    planted_on_a_ray,
    planted_with_kinds,
    planted_with_rules,
    ruled,
)
from stabrad._search.fallback.search import Fallback
from stabrad._search.station_rules import StationRules
from stabrad.plugin import Budget

SHARES = {
    planted: 5,
    planted_on_a_ray: 10,
    planted_with_rules: 5,
    narrow: 15,
    drifted: 5,
    ruled: 25,
}

each_family = pytest.mark.parametrize("family", SHARES, ids=lambda family: family.__name__)


@cache
def questions(family):
    return list(drawn(family, SHARES[family]))


@each_family
@pytest.mark.parametrize("deep", [False, True], ids=["plain", "deepened"])
def test_each_complete_strategy_decides_rightly(kernel, family, deep):
    for question in questions(family):
        probe = question.probe(deep=deep)
        for name in COMPLETE:
            verdict, packing = probe.run(name, [], 10**9)
            assert verdict is question.has_answer, (name, question)
            if verdict:
                question.check(packing)


@pytest.mark.parametrize("deep", [False, True], ids=["plain", "deepened"])
def test_a_listing_that_is_split_by_kinds_loses_no_load(kernel, deep):
    for question in drawn(planted_with_kinds, 1):
        probe = question.probe(deep=deep)
        for name in COMPLETE:
            verdict, packing = probe.run(name, [], 10**9)
            assert verdict, (name, question)
            question.check(packing)


@pytest.mark.parametrize("name", COMPLETE)
def test_a_task_may_staff_a_station_that_takes_all_the_idle_time(kernel, name):
    rules = StationRules((), ((),) * 3, 0, (), staffed=3)
    question = Question([5, 0, 5], [(0, 1), (1, 2)], 5, 3, rules)
    assert question.probe(deep=False).run(name, [], 10**6) == (True, [[0], [1], [2]])


@each_family
@pytest.mark.parametrize("side", [0, -1], ids=["front", "back"])
def test_each_end_of_the_fallback_decides_rightly(family, side):
    for question in questions(family)[::2]:
        fallback = Fallback(len(question.times), question.arcs, 10**8)
        fallback._ends = [fallback._ends[side]]
        packing = fallback.pack(
            question.times, question.capacity, question.stations, Budget(), rules=question.rules
        )
        assert (packing is not None) is question.has_answer, question
        if packing is not None:
            question.check(packing)


def test_what_one_end_of_the_fallback_refutes_under_pins_does_not_bind_the_other(monkeypatch):
    monkeypatch.setattr("stabrad._tuning.Packing.fallback_ticks_per_turn", 1)
    rules = StationRules(((0, 2), (1, 4), (2, 3)), ((),) * 5, 0, ((3, (1, 3)), (4, (1, 3))))
    question = Question([3, 4, 1, 4, 2], [(1, 3)], 5, 3, rules)
    question.check(
        Fallback(5, question.arcs, 10**8).pack(question.times, 5, 3, Budget(), rules=rules)
    )


def test_the_fallback_tries_part_of_an_accepted_load_where_later_stations_need_tasks():
    arcs = [(1, 2), (1, 3), (1, 5), (2, 3), (2, 5), (3, 4)]
    rules = StationRules(((0, 5),), ((),) * 6, 0, ((2, (1, 3)), (4, (4, 5))), staffed=5)
    question = Question([1, 2, 3, 1, 4, 2], arcs, 4, 5, rules)
    fallback = Fallback(6, arcs, 10**8)
    question.check(
        fallback.pack(question.times, 4, 5, Budget(), rules=rules, accept=lambda load: True)
    )


@each_family
@pytest.mark.parametrize("pricing", ["knapsack", "pairs"])
def test_a_relaxation_refutes_no_packing_nor_does_the_weighting_that_it_leaves(
    kernel, family, pricing
):
    for question in questions(family):
        if question.has_answer:
            probe = question.probe(deep=True)
            assert probe.run(pricing, [], 10**9)[0] is None, question
            assert probe.run("best front", [], 10**9)[0], question


@pytest.mark.parametrize("pricing", ["knapsack", "pairs"])
def test_a_relaxation_refutes_most_narrow_lines_that_lack_a_station(kernel, pricing):
    short = [question for question in questions(narrow) if not question.has_answer]
    verdicts = [question.probe(deep=True).run(pricing, [], 10**9)[0] for question in short]
    assert verdicts.count(False) > len(short) / 2


@pytest.mark.parametrize("family", [planted, planted_with_rules])
@pytest.mark.parametrize("name", ["repair", "exchange", "sweep"])
def test_a_local_search_returns_only_true_packings(kernel, family, name):
    rng, mended = random.Random(0), 0
    for old in questions(family):
        times = [time + rng.randint(0, old.capacity // 4) for time in old.times]
        capacity = max(*times, math.ceil(1.15 * sum(times)) // old.stations)
        if name == "sweep" and old.rules and old.rules.has_positions:
            continue
        arcs = [] if name == "exchange" else old.arcs
        question = attrs.evolve(old, times=times, arcs=arcs, capacity=capacity, planted=None)
        verdict, packing = question.probe(deep=False).run(name, old.planted, 20_000)
        if verdict:
            question.check(packing)
            mended += packing != old.planted
    assert mended > 10
