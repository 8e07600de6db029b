"""The listing of heavy stations, against a test of every load by every rival."""

import random
from itertools import combinations, product

import attrs

from kernel.questions import Question


@attrs.frozen
class HeavyCase:
    times: list[int]
    arcs: list[tuple[int, int]]
    capacity: int
    fallen: list[int]
    rises: list[int]
    allowance: int
    # Each task's station, in each rival that the filter is told of.
    rivals: list[list[int]]
    # If so, every line on as many stations is a rival too.
    may_make_rivals: bool


def lead(load, homes, fallen, rises):
    """Return by how much a load exceeds a rival's stations, when only its own tasks are risen."""
    loads = [0] * (max(homes) + 1)
    for task, home in enumerate(homes):
        loads[home] += fallen[task] + rises[task] * (task in load)
    return sum(fallen[task] + rises[task] for task in load) - max(loads)


def even_rival(rng, times, stations):
    """Return the stations of a fair rival that heeds no arcs."""
    homes, loads = [0] * len(times), [0] * stations
    for task in sorted(range(len(times)), key=lambda task: -times[task] * (1 + rng.random())):
        homes[task] = loads.index(min(loads))
        loads[homes[task]] += times[task]
    return homes


def filter_of(fallen, rises, allowance, rivals):
    from stabrad._search import _kernel

    rival_filter = _kernel.RivalFilter(fallen, rises, allowance)
    for homes in rivals:
        rival_filter.add_rival(homes)
    return rival_filter


def check_heavy_station(question, probe):
    """Follow a debug solution, among rivals that only just fail to beat its heaviest load."""
    rng, times = random.Random(question.capacity), question.times
    load = max(question.planted, key=question.time)
    share = rng.choice([5, 30, 100])
    rises = [time // share for time in times]
    rivals = [even_rival(rng, times, len(question.planted)) for _ in range(4)]
    allowance = max(0, *(lead(load, each, times, rises) for each in rivals))
    if allowance < 2**42:
        rival_filter, least = filter_of(times, rises, allowance, rivals), question.time(load)
        assert probe.heavy_loads(rival_filter, least, least, False, 1)[0]


def _lines(tasks, arcs, stations):
    return [
        list(homes)
        for homes in product(range(stations), repeat=tasks)
        if all(homes[before] <= homes[after] for before, after in arcs)
        and len(set(homes)) == stations
    ]


def draw_heavy(rng):
    makes = rng.random() < 0.4
    count, stations = (rng.randint(4, 7), rng.randint(2, 3)) if makes else (rng.randint(5, 10), 4)
    stations = rng.randint(2, stations)
    times = [rng.randint(*rng.choice([(0, 4), (3, 5), (1, 20)])) for _ in range(count)]
    times[rng.randrange(count)] += 1
    density = rng.choice([0, 0.1, 0.3, 0.5])
    arcs = [arc for arc in combinations(range(count), 2) if rng.random() < density]
    unit, step = rng.choice([7, 20, 10**9 + 7]), rng.randint(1, 3)
    step *= unit // 20 or 1
    weights = rng.choice([times, times, [min(time, rng.randint(0, 2)) for time in times]])
    fallen = [time * unit - weight * step for time, weight in zip(times, weights, strict=True)]
    rises = [2 * weight * step for weight in weights]
    if makes:
        lines = _lines(count, arcs, stations)
        rivals = rng.sample(lines, min(2, len(lines)))
    else:
        rivals = [even_rival(rng, times, stations) for _ in range(rng.choice([1, 5, 20]))]
    capacity = max(*times, sum(times) // stations + rng.randint(0, 8))
    allowance = rng.choice([0, rng.randint(0, 3 * unit), step * rng.randint(0, 30)])
    return HeavyCase(times, arcs, capacity, fallen, rises, allowance, rivals, makes)


def check_heavy(case):
    """Ask for the heaviest load that passes, for a heavier one, and for a weighting."""
    tasks, rivals = range(len(case.times)), case.rivals
    # With a station for each task, any load that leaves out none between two of its own is one.
    question = Question(case.times, case.arcs, case.capacity, len(tasks))
    after = [set() for _ in tasks]
    for one, other in sorted(case.arcs, reverse=True):
        after[one] |= {other} | after[other]
    if case.may_make_rivals:
        rivals = _lines(len(tasks), case.arcs, max(rivals[0]) + 1)

    def is_station(load):
        beyond = set().union(*(after[task] for task in load)).difference(load)
        return all(after[task].isdisjoint(load) for task in beyond)

    def passes(load, rivals):
        return all(lead(load, each, case.fallen, case.rises) <= case.allowance for each in rivals)

    loads = [load for size in tasks for load in combinations(tasks, size + 1)]
    loads = [load for load in loads if question.time(load) <= case.capacity and is_station(load)]
    safe = [load for load in loads if passes(load, rivals)]
    heaviest = max(map(question.time, safe), default=0)
    for least in {max(1, heaviest - 2), max(1, heaviest), heaviest + 1}:
        heavy = (load for load in loads if question.time(load) >= least)
        least_fallen = min((sum(case.fallen[task] for task in load) for load in heavy), default=0)
        rival_filter = filter_of(case.fallen, case.rises, case.allowance, case.rivals)
        found, sizes = question.probe(deep=False).heavy_loads(
            rival_filter, least, least_fallen, case.may_make_rivals, 10**6
        )
        assert all(sum(sizes[task] for task in load) < least for load in safe), least
        for load in map(tuple, found):
            assert load in loads
            assert question.time(load) >= least
            assert passes(load, case.rivals)
