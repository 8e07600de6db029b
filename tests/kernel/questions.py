"""Packing questions whose answers are known by construction, or by a programme over subsets."""

import os
import random
from functools import cached_property
from itertools import accumulate, combinations, pairwise

import attrs

from stabrad._search.grid import NO_GRID, Grid
from stabrad._search.kernel import narrowed
from stabrad._search.station_rules import StationRules

EXAMPLES = int(os.environ.get("STABRAD_EXAMPLES", "60"))


def drawn(make, share):
    """Yield `share` times as many seeded questions as the other property tests have."""
    return (make(random.Random(seed)) for seed in range(share * EXAMPLES))


@attrs.frozen(slots=False)
class Question:
    times: list[int]
    arcs: list[tuple[int, int]]
    capacity: int
    stations: int
    rules: StationRules | None = None
    grid: Grid = NO_GRID
    planted: list[list[int]] | None = None
    # The line's times, and how many units of `times` make one of those.
    nominal: list[int] | None = None
    scale: int = 1
    # Parts of the kernel that are turned off, and that run from the first step.
    off: tuple[str, ...] = ()
    forced: tuple[str, ...] = ()
    is_u: bool = False

    def probe(self, *, deep):
        from stabrad._search import _kernel

        bits = _kernel.capacity_bits(len(self.times), self.stations)
        times, capacity, exact = narrowed(self.times, self.capacity, bits)
        rules = self.rules and _kernel.Rules(len(times), *self.rules)
        graph = _kernel.Graph(
            len(times), self.arcs, _kernel.Switches(self.off, self.forced), self.is_u
        )
        probe = _kernel.Probe(graph, times, capacity, self.stations, exact, rules)
        if deep:
            self.deepen(probe)
        return probe

    def deepen(self, probe):
        is_small = max(self.capacity, self.grid.unit, self.grid.step) < 2**42
        probe.deepen(*(self.grid if is_small else NO_GRID))

    def time(self, load):
        return sum(self.times[task] for task in load)

    def allows(self, load, number):
        if self.time(load) > self.capacity:
            return False
        if (rules := self.rules) is None:
            return True
        return (
            (bool(load) or number > rules.staffed)
            and all(len(set(group).intersection(load)) <= 1 for group in rules.apart)
            and all(
                len(set(group).intersection(load)) in (0, len(group)) for group in rules.together
            )
            and len({kind for task in load for kind in rules.kinds[task]}) <= rules.max_kinds
            and all(number in allowed for task, allowed in rules.pins if task in load)
        )

    def check(self, packing):
        home = {task: k for k, load in enumerate(packing) for task in load}
        assert sorted(task for load in packing for task in load) == list(range(len(self.times)))
        if self.is_u:
            assert passes_through_u(packing, self.arcs), self
        else:
            assert all(home[before] <= home[after] for before, after in self.arcs), self
        assert all(self.allows(load, k) for k, load in enumerate(packing, 1)), self
        if self.rules and self.rules.has_positions:
            assert len(packing) == self.stations
        else:
            assert len(packing) <= self.stations
            assert all(packing)

    @cached_property
    def has_answer(self):
        """Follow every set of tasks that some first stations can hold."""
        if self.planted:
            return True
        if self.rules is None:
            return fewest_stations(self.times, self.arcs, self.capacity, self.is_u) <= self.stations
        subsets = [()]
        for task in range(len(self.times)):
            subsets += [(*load, task) for load in subsets]
        loads = {
            bits: load for bits, load in enumerate(subsets) if self.time(load) <= self.capacity
        }
        closed = set(range(len(subsets)))
        for before, after in self.arcs:
            closed = {done for done in closed if done >> before & 1 or not done >> after & 1}
        if self.is_u:
            # What is done then lies at the start of the graph or at its end.
            everything = len(subsets) - 1
            closed = {start | everything ^ other for start in closed for other in closed}
        reached = {0}
        for number in range(1, self.stations + 1):
            allowed = [bits for bits, load in loads.items() if self.allows(load, number)]
            reached = closed & {a | b for a in reached for b in allowed if not a & b}
        return len(subsets) - 1 in reached


def passes_through_u(packing, arcs):
    """Tell whether each task can be done at one of the two places of its station on the way."""
    home = {task: k for k, load in enumerate(packing) for task in load}
    place = dict(home)
    while late := [(a, b) for a, b in arcs if place[a] > place[b]]:
        if any(place[after] != home[after] for _, after in late):
            return False
        place.update((after, 2 * len(packing) - home[after]) for _, after in late)
    return True


def fewest_stations(times, arcs, capacity, is_u=False):
    """Keep, for each set of tasks done, the least stations and then the least last load."""
    before = [sum(1 << a for a, b in arcs if b == task) for task in range(len(times))]
    after = [sum(1 << b for a, b in arcs if a == task) for task in range(len(times))]
    layer = {0: (1, 0)}
    for _ in times:
        grown = {}
        for done, (stations, load) in layer.items():
            for task, time in enumerate(times):
                is_next = not before[task] & ~done or (is_u and not after[task] & ~done)
                if is_next and not done >> task & 1:
                    cost = (
                        (stations, load + time) if load + time <= capacity else (stations + 1, time)
                    )
                    grown[done | 1 << task] = min(cost, grown.get(done | 1 << task, cost))
        layer = grown
    [(stations, _)] = layer.values()
    return stations


def planted(rng):
    """Cut full stations into tasks, and add arcs that the cut obeys."""
    capacity = rng.choice([6, 12, 30, 100, 1000, 10**6, 2**42 - 1, 10**25])
    most_cuts = rng.choice([1, 2, 3, 4])
    pieces = []
    for station in range(rng.randint(2, 7)):
        cuts = sorted(rng.randint(0, capacity) for _ in range(rng.randint(1, most_cuts)))
        pieces += [(station, b - a) for a, b in pairwise([0, *cuts, capacity])]
    rng.shuffle(pieces)
    if rng.random() < 0.7:
        spread = rng.choice([1, 2, 4])
        pieces.sort(key=lambda piece: piece[0] + spread * rng.random())
    homes, times = map(list, zip(*pieces, strict=True))
    density = rng.choice([0, 0.1, 0.3, 0.8])
    pairs = combinations(range(len(times)), 2)
    arcs = [(a, b) for a, b in pairs if homes[a] <= homes[b] and rng.random() < density]
    loads = [[task for task, home in enumerate(homes) if home == k] for k in range(max(homes) + 1)]
    unit = rng.randint(2, 5)
    moves = [time % unit - unit * rng.randint(0, 1) for time in times]
    grid = rng.choice([NO_GRID, Grid(unit, 1, moves)])
    return Question(times, arcs, capacity, len(loads), grid=grid, planted=loads)


def planted_on_a_ray(rng):
    """Return stations that are as full as whole units allow, after some tasks rose by a share."""
    unit, step = rng.choice([(50, 1), (7, 2), (997, 13), (10**6 + 3, 20_011)])
    length = rng.choice([12, 60, 400, 9000])
    capacity = length * unit + rng.choice([0, unit - 1, rng.randrange(unit)])
    share, pieces = rng.choice([0.2, 0.5, 1]), []
    for station in range(rng.randint(2, 6)):
        raised = [rng.randint(1, length // 4) for _ in range(2) if rng.random() < share]
        whole = (capacity - sum(raised) * (unit + step)) // unit
        cuts = sorted(rng.randint(0, whole) for _ in range(rng.randint(1, 3)))
        pieces += [(station, size * (unit + step), size) for size in raised]
        pieces += [(station, (b - a) * unit, 0) for a, b in pairwise([0, *cuts, whole])]
    spread, density = rng.choice([1, 2, 4]), rng.choice([0, 0.1, 0.3, 0.8])
    pieces.sort(key=lambda piece: piece[0] + spread * rng.random())
    homes, times, moves = map(list, zip(*pieces, strict=True))
    pairs = combinations(range(len(times)), 2)
    arcs = [(a, b) for a, b in pairs if homes[a] <= homes[b] and rng.random() < density]
    loads = [[task for task, home in enumerate(homes) if home == k] for k in range(max(homes) + 1)]
    grid = rng.choice([Grid(unit, 0, ()), Grid(unit, step, moves)])
    return Question(times, arcs, capacity, len(loads), grid=grid, planted=loads)


def planted_with_rules(rng):
    """Add rules that the cut obeys, often only just."""
    question = planted(rng)
    loads, count = question.planted, question.stations
    apart = [
        tuple(sorted(rng.choice(load) for load in rng.sample(loads, rng.randint(2, count))))
        for _ in range(rng.choice([0, 2, 6]))
    ]
    max_kinds, kinds, pins = rng.randint(1, 2), [()] * len(question.times), []
    share_with_kinds, share_with_pins = rng.choice([0, 0.5, 1]), rng.choice([0, 0.1, 0.4])
    for number, load in enumerate(loads, 1):
        own = sorted(rng.sample(range(4), max_kinds))
        for task in load:
            if rng.random() < share_with_kinds:
                kinds[task] = rng.choice([tuple(own), *[(kind,) for kind in own] * 3])
            if rng.random() < share_with_pins:
                pins.append((task, tuple(sorted({number, rng.randint(1, count)}))))
    staffed = rng.choice([0, 0, count])
    rules = StationRules(tuple(apart), tuple(kinds), max_kinds, tuple(pins), staffed)
    return attrs.evolve(question, rules=rules)


def planted_with_kinds(rng):
    """Return three full stations of two kinds each, with too many loads to list in one turn."""
    capacity, size = 10**5, 6
    times, kinds = [], []
    for _ in range(3):
        cuts, own = sorted(rng.sample(range(capacity), size - 1)), rng.sample(range(4), 2)
        times += [b - a for a, b in pairwise([0, *cuts, capacity])]
        kinds += [(rng.choice(own),) * (rng.random() < 0.7) for _ in range(size)]
    loads = [list(range(start, start + size)) for start in (0, size, 2 * size)]
    arcs = [(0, size), (size, 2 * size)]
    return Question(times, arcs, capacity, 3, StationRules((), tuple(kinds), 2), planted=loads)


def narrow(rng):
    """Return a line of long tasks, with the fewest stations that it needs or one less."""
    count, capacity = rng.randint(8, 22), rng.choice([10, 20, 100])
    shortest, width = capacity // rng.choice([3, 5, 10]), rng.randint(2, 5)
    times = [rng.randint(shortest, capacity * 3 // 4) for _ in range(count)]
    pairs = combinations(range(count), 2)
    arcs = [(a, b) for a, b in pairs if rng.random() < (0.25 if b - a < width else 0.8)]
    fewest = fewest_stations(times, arcs, capacity)
    return Question(times, arcs, capacity, max(1, fewest - (rng.random() < 0.25)))


def drifted(rng):
    """Return a few times on a ray, with the load of some of them for a capacity."""
    count, unit = rng.randint(4, 9), rng.choice([7, 50, 1000])
    step, raised = rng.randint(1, 6), rng.randint(1, 3)
    moves = [1] * raised + [rng.choice([0, -1, -1]) for _ in range(count - raised)]
    rng.shuffle(moves)
    times = [rng.randint(1, 6) * unit + move * step for move in moves]
    sign = rng.choice([1, -1])
    full = sum(time for time, move in zip(times, moves, strict=True) if move == sign)
    capacity = max(*times, rng.choice([full, *accumulate(times[:4])]) - rng.choice([0, 0, 1]))
    density = rng.choice([0, 0.2])
    arcs = [arc for arc in combinations(range(count), 2) if rng.random() < density]
    stations = max(1, fewest_stations(times, arcs, capacity) - (rng.random() < 0.25))
    return Question(times, arcs, capacity, stations, grid=Grid(unit, step, moves))


def ruled(rng):
    """Return a few tasks under rules drawn at random, with any amount of idle time."""
    count, stations = rng.randint(3, 8), rng.randint(2, 5)
    tasks, scale = range(count), rng.choice([1, 1, 1, 10**20])
    times = [rng.randint(0, 9) * scale + rng.randint(0, 1) for _ in tasks]
    capacity = max(*times, 1, sum(times) * rng.choice([11, 13, 20, 50]) // (10 * stations))
    density = rng.choice([0, 0, 0.15, 0.4])
    arcs = [arc for arc in combinations(tasks, 2) if rng.random() < density]

    def some(numbers, least, most):
        return tuple(sorted(rng.sample(numbers, rng.randint(least, most))))

    max_kinds, share_with_kinds = rng.randint(1, 2), rng.choice([0, 0.4, 0.9])
    rules = StationRules(
        apart=tuple(some(tasks, 2, rng.choice([2, 3])) for _ in range(rng.choice([0, 1, 3]))),
        kinds=tuple(
            some(range(4), 1, max_kinds) * (rng.random() < share_with_kinds) for _ in tasks
        ),
        max_kinds=max_kinds,
        pins=tuple((task, some(range(1, stations + 1), 1, 2)) for task in some(tasks, 0, 3)),
        staffed=rng.choice([0, 0, stations, rng.randint(1, stations)]),
    )
    return Question(times, arcs, capacity, stations, rules)
