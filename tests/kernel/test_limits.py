"""The largest numbers that the kernel takes. `tox -e sanitize` stops at any overflow in these."""

import random

import pytest

from kernel.questions import Question
from stabrad._search.grid import Grid
from stabrad._search.station_rules import StationRules

LARGEST = 2**42 - 1
MOST_TASKS = 2**16


def test_much_idle_time_and_many_candidates(kernel):
    # The idle time to spare times the number of candidates is far past 2^63.
    rng = random.Random(0)
    times = [rng.randint(1, LARGEST // 2000) for _ in range(8000)]
    question = Question(times, [], LARGEST, 4000)
    verdict, packing = question.probe(deep=True).run("depth front", [], 10**8)
    assert verdict
    question.check(packing)


@pytest.mark.parametrize("name", ["best both", "depth front", "exchange"])
@pytest.mark.parametrize("capacity", [LARGEST, 2**200 - 1], ids=["widest", "rounded"])
def test_the_most_tasks_each_filling_a_station(kernel, name, capacity):
    arcs = [] if name == "exchange" else [(task, task + 1) for task in range(MOST_TASKS - 1)]
    question = Question([capacity] * MOST_TASKS, arcs, capacity, MOST_TASKS)
    assert question.probe(deep=True).run(name, [], 300_000)[0] is not False


@pytest.mark.parametrize("name", ["best front", "exchange", "sweep"])
def test_still_more_tasks_get_fewer_bits(kernel, name):
    question = Question([LARGEST] * 2**18, [], LARGEST, 2**18)
    assert question.probe(deep=True).run(name, [], 300_000)[0] is not False


def test_the_farthest_pin(kernel):
    rules = StationRules((), ((),) * 3, 0, ((1, (2**16 - 1,)),))
    question = Question([LARGEST] * 3, [(0, 1), (1, 2)], LARGEST, 2**16, rules)
    assert question.probe(deep=True).windows() == [(1, 65534), (65535, 65535), (65536, 65536)]
    assert question.probe(deep=True).run("best back", [], 50_000)[0] is not False


def test_the_coarsest_grid(kernel):
    unit, step = LARGEST // 4, LARGEST // 3
    moves = [1, -1, 2, 0]
    times = [whole * unit + move * step for whole, move in zip([1, 4, 0, 1], moves, strict=True)]
    question = Question(times, [], LARGEST, 3, grid=Grid(unit, step, moves))
    question.check(question.probe(deep=True).run("best front", [], 10**6)[1])


def test_a_repair_whose_every_attempt_is_refuted_at_once(kernel):
    # Its patience grows by a quarter with each round, and rounds are cheap here.
    question = Question([4] * 7, [], 10, 3)
    hint = [[0, 1, 2], [3, 4], [5, 6]]
    assert question.probe(deep=False).run("repair", hint, 500_000)[0] is None


def test_any_number_of_steps_may_be_asked_for(kernel):
    from stabrad._search import _kernel

    search = _kernel.Search(
        _kernel.Graph(4, [], _kernel.Switches([], [])), [6, 6, 4, 4], 10, 2, b"", 10**6, 0
    )
    assert search.run(2**63 - 1, 1)


@pytest.mark.parametrize(
    "fields",
    [
        {"apart": ((0, 2),)},
        {"apart": ((1, 1),)},
        {"kinds": ((0, 1), ())},
        {"kinds": ((),)},
        {"pins": ((2, (1,)),)},
        {"pins": ((0, (0,)),)},
        {"pins": ((0, (3,)),)},
        {"staffed": 3},
    ],
)
def test_rules_that_do_not_suit_the_question_are_refused(kernel, fields):
    rules = StationRules((), ((), ()), 1)._replace(**fields)
    with pytest.raises(ValueError, match="out of range"):
        Question([1, 1], [], 2, 2, rules).probe(deep=False)
