"""Each bound alone. None may rule out a packing that exists."""

import random
from itertools import accumulate, chain, combinations

import attrs
import pytest

from kernel.questions import Question, drawn, drifted, planted, planted_on_a_ray, planted_with_rules

both_families = pytest.mark.parametrize("family", [planted, planted_with_rules])


def stretches(question):
    """Yield the tasks, the first and the count of any planted stations in a row."""
    for first, last in combinations(range(question.stations + 1), 2):
        yield list(chain(*question.planted[first:last])), first + 1, last - first


def loads_that_fit(question):
    tasks = range(len(question.times))
    subsets = chain(*(combinations(tasks, size) for size in range(len(tasks) + 1)))
    return [load for load in subsets if question.time(load) <= question.capacity]


@both_families
@pytest.mark.parametrize("deep", [False, True])
def test_windows_hold_the_planted_station(kernel, family, deep):
    for question in drawn(family, 5):
        windows = question.probe(deep=deep).windows()
        for number, load in enumerate(question.planted, 1):
            assert all(windows[task][0] <= number <= windows[task][1] for task in load), question


def test_windows_close_on_a_chain(kernel):
    question = Question([6, 5, 5, 6], [(0, 1), (1, 2), (2, 3)], capacity=10, stations=3)
    assert question.probe(deep=False).windows() == [(1, 1), (2, 2), (2, 2), (3, 3)]


@pytest.mark.parametrize("deep", [False, True])
def test_no_load_outweighs_a_station(kernel, deep):
    known = [(question, question.planted) for question in drawn(planted, 5)]
    known += [(question, loads_that_fit(question)) for question in drawn(drifted, 3)]
    for question, loads in known:
        for weights, most in question.probe(deep=deep).weightings():
            assert max(sum(weights[task] for task in load) for load in loads) <= most, question


def test_the_bin_packing_bounds_pass_full_stations(kernel):
    from stabrad._search import _kernel

    for question in drawn(planted, 5):
        for tasks, _, count in stretches(question) if question.capacity < 2**42 else ():
            times = sorted((question.times[task] for task in tasks), reverse=True)
            assert not _kernel.leaves_too_many_single(times, question.capacity, count)
            assert not _kernel.crowds_a_station([0, *accumulate(times)], question.capacity, count)
    assert _kernel.leaves_too_many_single([60, 60, 41, 41, 40], 100, 2)
    assert not _kernel.leaves_too_many_single([4, 4, 4], 12, 1)
    assert _kernel.crowds_a_station([0, 4, 8, 12, 16, 20], 10, 2)


@both_families
@pytest.mark.parametrize("deep", [False, True])
def test_the_node_bounds_pass_full_stations_and_no_fewer(kernel, family, deep):
    for question in drawn(family, 3):
        probe = question.probe(deep=deep)
        for tasks, first, count in stretches(question):
            assert probe.passes_node_bounds(tasks, first, count), question
            assert not probe.passes_node_bounds(tasks, first, count - 1)


def test_no_load_has_less_than_the_least_idle_time(kernel):
    for question in drawn(drifted, 5):
        # With a station to spare, no load leaves more idle time than the line has.
        question = attrs.evolve(question, arcs=[], stations=len(question.times) + 1)
        probe, attained = question.probe(deep=True), False
        for load in loads_that_fit(question):
            idle = question.capacity - question.time(load)
            assert probe.least_idle(1, 1, load) <= idle, question
            attained |= probe.least_idle(1, 1, load) == idle
        assert attained


def test_no_planted_stations_have_less_than_the_least_idle_time(kernel):
    attained = 0
    for question in drawn(planted_on_a_ray, 10):
        probe = question.probe(deep=True)
        for tasks, first, count in stretches(question):
            idle = count * question.capacity - question.time(tasks)
            least = probe.least_idle(first, first + count - 1, tasks)
            assert least <= idle, question
            attained += 0 < least == idle
    assert attained > 100


@pytest.mark.parametrize("pricing", ["knapsack", "pairs"])
def test_pricing_without_arcs_finds_the_heaviest_load(kernel, pricing):
    rng = random.Random(0)
    for question in drawn(drifted, 3):
        question = attrs.evolve(question, arcs=[], stations=len(question.times))
        weights = [rng.randint(0, rng.choice([3, 2**30])) for _ in question.times]
        heaviest = max(sum(weights[task] for task in load) for load in loads_that_fit(question))
        assert question.probe(deep=False).heaviest(pricing, weights) == heaviest, question


@both_families
@pytest.mark.parametrize("pricing", ["knapsack", "pairs"])
def test_pricing_admits_each_planted_load(kernel, family, pricing):
    for question in drawn(family, 3):
        probe = question.probe(deep=False)
        for load in question.planted:
            weights = [int(task in load) for task in range(len(question.times))]
            assert probe.heaviest(pricing, weights) == len(load), question
