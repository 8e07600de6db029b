"""The kernel's search under a screen, against a test of every station of every balance."""

import random
from fractions import Fraction
from itertools import combinations, pairwise

import pytest

import stabrad
from kernel.questions import EXAMPLES
from kernel.safe_stations import SafeCase, check_safe_stations, draw_safe_stations
from soak import pasteable


def random_line(rng, most):
    count, scale = rng.randint(4, most), rng.choice([1, 1, 1, 10**17])
    times = [rng.randint(1, rng.choice([4, 20])) * scale + rng.randint(0, 1) for _ in range(count)]
    density = rng.choice([0.2, 0.4, 0.7])
    arcs = [arc for arc in combinations(range(1, count + 1), 2) if rng.random() < density]
    manual = [task for task in range(1, count + 1) if rng.random() < 0.9] or [1]
    rules = rng.choice([None, None, {"apart": [[1, 3]]}, {"together": [[2, 3]]}])
    return stabrad.Instance(times, arcs, manual, rng.randint(2, 3), rules=rules), scale


def test_it_finds_a_packing_that_passes_if_there_is_one(kernel):
    outcomes = []
    for seed in range(4 * EXAMPLES):
        case = draw_safe_stations(random.Random(seed))
        with pasteable(check_safe_stations, case):
            outcomes.append(check_safe_stations(case))
    assert 0.1 < outcomes.count(False) / len(outcomes) < 0.9


@pytest.mark.parametrize(
    "case",
    [
        SafeCase([5, 5, 5, 4, 5, 5], [(1, 2), (2, 4), (3, 4), (1, 4)], [4, 5], 3, Fraction(2, 5)),
        SafeCase([5, 5, 4, 5, 5, 5], [(2, 5), (2, 6), (3, 4), (4, 5)], [1], 3, Fraction(7, 5)),
        SafeCase(
            [2, 5, 5, 5, 5, 2, 5], list(pairwise(range(1, 7))), [7], 3, Fraction(7, 5), is_u=True
        ),
    ],
)
def test_jacksons_rule_gives_no_task_to_a_later_station_that_is_then_beaten(kernel, case):
    assert check_safe_stations(case)


def test_what_a_straight_line_rules_out_stays_open_to_a_u(kernel):
    arcs = [(1, 2), (1, 4), (2, 3), (3, 5)]
    case = SafeCase(
        [4, 5, 4, 5, 4],
        arcs,
        [1, 2, 3, 5],
        2,
        Fraction(3, 40),
        relative=True,
        is_u=True,
        tells=("rivals",),
        asked_first="straight",
    )
    assert check_safe_stations(case)


@pytest.mark.parametrize("problem", ["salbp2", "pcmax"])
def test_the_most_stable_balance_is_that_of_the_fallback(kernel, monkeypatch, problem):
    for seed in range(EXAMPLES // 2):
        rng = random.Random(seed)
        line, _ = random_line(rng, 11 if problem == "salbp2" else 8)
        question = line, problem, rng.choice(["2%", "10%", "20%"]), rng.random() < 0.6
        ours = stabrad.most_stable(*question)
        with monkeypatch.context() as patch:
            patch.setenv("STABRAD_SEARCH", "python")
            assert stabrad.most_stable(*question).radius == ours.radius, seed
