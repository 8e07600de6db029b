"""U-shaped lines, against planted packings and programs over subsets."""

import math
import random

import attrs
import pytest

from kernel.checks import check_debug_solution, check_verdicts
from kernel.margins import check_margins
from kernel.questions import Question, drawn
from kernel.u_lines.questions import (
    draw_decidable_u,
    draw_known_u,
    draw_margins_u,
    narrow_u,
    planted_u,
    ruled_u,
)
from soak import pasteable
from stabrad._search.fallback.search import Fallback
from stabrad._search.grid import Grid
from stabrad._search.station_rules import StationRules
from stabrad.plugin import Budget


def test_no_rule_excludes_a_known_packing(kernel):
    for question in drawn(draw_known_u, 4):
        with pasteable(check_debug_solution, question):
            check_debug_solution(question)


def test_no_part_changes_a_verdict(kernel):
    for question in drawn(draw_decidable_u, 10):
        with pasteable(check_verdicts, question):
            check_verdicts(question)


def test_the_margin_test_is_answered_rightly(backend):
    for question in drawn(draw_margins_u, 1):
        with pasteable(check_margins, question):
            check_margins(question)


def test_the_debug_solution_may_not_turn_twice(kernel):
    chain = Question([1, 1, 1], [(0, 1), (1, 2)], capacity=10, stations=2, is_u=True)
    check_debug_solution(attrs.evolve(chain, planted=[[0, 2], [1]]))
    with pytest.raises(RuntimeError, match="excluded by"):
        check_debug_solution(attrs.evolve(chain, planted=[[1], [0, 2]]))


def test_a_task_does_not_give_way_and_leave_its_partner(kernel):
    arcs = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)]
    rules = StationRules((), ((),) * 5, 0, together=((2, 4),))
    check_verdicts(
        Question([1, 1, 1, 3, 2], arcs, 4, 2, rules, planted=[[0, 2, 4], [1, 3]], is_u=True)
    )


def test_odd_tasks_share_a_station_without_those_between_them(kernel):
    times, loads = [204, 600, 1150, 1650, 500, 357, 408, 714, 400], [[0, 3, 7, 8], [1, 2, 4, 5, 6]]
    arcs = [(0, 1), (0, 3), (1, 2), (1, 5), (2, 4), (3, 4), (3, 5), (4, 6), (5, 6), (6, 7), (7, 8)]
    grid = Grid(50, 0, ())
    check_debug_solution(Question(times, arcs, 3015, 2, grid=grid, planted=loads, is_u=True))


@pytest.mark.parametrize("family", [narrow_u, ruled_u])
def test_the_fallback_decides_rightly(family):
    for question in drawn(family, 3):
        fallback = Fallback(len(question.times), question.arcs, 10**8, is_u=True)
        packing = fallback.pack(
            question.times, question.capacity, question.stations, Budget(), rules=question.rules
        )
        assert (packing is not None) is question.has_answer, question
        if packing is not None:
            question.check(packing)


def test_a_repair_keeps_the_inner_stations_between_the_legs(kernel):
    rng, mended = random.Random(0), 0
    for old in drawn(planted_u, 5):
        times = [time + rng.randint(0, old.capacity // 4) for time in old.times]
        capacity = max(*times, math.ceil(1.15 * sum(times)) // old.stations)
        question = attrs.evolve(old, times=times, capacity=capacity, planted=None)
        verdict, packing = question.probe(deep=False).run("repair", old.planted, 20_000)
        if verdict:
            question.check(packing)
            mended += packing != old.planted
    assert mended > 10
