"""Packing with crews and several products, against a program over subsets."""

import random
from fractions import Fraction

import pytest

from kernel.questions import EXAMPLES
from kernel.vectors.questions import check_planted, check_vectors, draw_planted, draw_vectors
from soak import pasteable
from stabrad import InputError, Instance
from stabrad._model.tasks import Station
from stabrad._model.timing import Timing
from stabrad._search.kernel import compile_vectors
from stabrad._search.vectors.limits import Limits
from stabrad._search.vectors.question import VectorQuestion
from stabrad.plugin import Budget, Packer


def check_some(name, count, most_tasks):
    for seed in range(count):
        case = draw_vectors(random.Random(f"{name} {seed}"), most_tasks)
        with pasteable(check_vectors, case):
            check_vectors(case)


def test_the_kernel_gives_the_verdicts_of_the_program(kernel):
    check_some("kernel", 3 * EXAMPLES, 9)


def test_no_bound_excludes_a_planted_balance(kernel):
    for seed in range(EXAMPLES):
        case = draw_planted(random.Random(seed), 12)
        with pasteable(check_planted, case):
            check_planted(case)


def test_the_fallback_gives_the_verdicts_of_the_program(monkeypatch):
    monkeypatch.setenv("STABRAD_SEARCH", "python")
    check_some("fallback", 3 * EXAMPLES, 7)


def test_a_crew_has_room_for_its_multiple_of_a_pace_that_is_not_whole(backend):
    line = Instance([40, 7, 15], [(1, 2), (2, 3)], max_crew=3)
    found = Packer(line, crews=True).pack(line.times, Budget(), capacity="47/3", stations=4)
    assert found == (Station([1, 2], 3), Station([3], 1))
    assert Packer(line).pack(line.times, Budget(), capacity=Fraction(47, 3)) is None


def test_one_more_person_may_be_impossible_with_several_products(backend):
    line = Instance([{"A": 3}, {"B": 3}], max_crew=3)
    packer, times = Packer(line, crews=True, products=True), {"1 (A)": 3, "2 (B)": 3}
    able = [
        people
        for people in range(1, 8)
        if packer.pack(times, Budget(), capacity=1, stations=people, exactly=True)
    ]
    assert able == [3, 6]
    with pytest.raises(InputError, match=r"none for task 2 \(B\)"):
        packer.pack({"1 (A)": 3}, Budget())


def test_annealing_evens_out_long_loads(kernel):
    rng = random.Random(1)
    line = Instance([{product: rng.randint(1, 99) for product in "ABC"} for _ in range(80)])
    times = Timing.of(line, line.product_times).times
    pace = max(sum(own[x] for own in line.product_times.values()) for x in "ABC") // 5 + 1
    packer = Packer(line, products=True)
    limits = Limits.at(packer._products.totals(times), pace, packer._bundles, 1, None)
    instance = compile_vectors(packer._backend.graph, VectorQuestion(limits, 5, 5, None))
    loads = instance.anneal(10**7)
    assert sorted(task for load in loads for task in load) == list(range(80))
    assert [limits.least_crew(load, 1) for load in loads] == [1] * 5


def test_crews_leave_no_station_empty():
    with pytest.raises(InputError, match="no empty stations"):
        Packer(Instance([1, 2], max_crew=2), crews=True, idle=True)
