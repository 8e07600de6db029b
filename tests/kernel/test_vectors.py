"""Packing with crews and several products, against a program over subsets."""

import random
from fractions import Fraction

import pytest

from kernel.questions import EXAMPLES
from kernel.vectors import check_vectors, draw_vectors
from soak import pasteable
from stabrad import InputError, Instance
from stabrad._model.tasks import Station
from stabrad.plugin import Budget, Packer


def check_some(name, count, most_tasks):
    for seed in range(count):
        case = draw_vectors(random.Random(f"{name} {seed}"), most_tasks)
        with pasteable(check_vectors, case):
            check_vectors(case)


def test_the_kernel_gives_the_verdicts_of_the_program(kernel):
    check_some("kernel", 3 * EXAMPLES, 9)


def test_so_does_the_fallback(monkeypatch):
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


def test_crews_leave_no_station_empty():
    with pytest.raises(InputError, match="no empty stations"):
        Packer(Instance([1, 2], max_crew=2), crews=True, idle=True)
