"""The kernel's search under a screen, against a test of every station of every balance."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

import stabrad
from kernel.questions import EXAMPLES, passes_through_u
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.timing import Timing
from stabrad._search.station_filter import StationFilter
from stabrad.plugin import Budget, Packer, allocations, partitions


class AllRivals(StationFilter):
    """Knows every balance, but names a rival only once it has won."""

    def __init__(self, line, balances, relative, drift, tolerance, tells):
        self._ball, self._balances, self._drift = (
            DriftBall(Timing.of(line), relative),
            balances,
            drift,
        )
        self.times, self.tolerance = self._ball.centre, tolerance
        self.fallen, self.risen = (self._ball.corner(drift, each) for each in ((), line.tasks))
        self.rivals, self.paused, self._tells, self._verdicts = [], {}, tells, {}
        self.heavy = min(max(map(self.times.load, balance)) for balance in balances)
        self.heaviest = self.times.load(line.tasks)
        self.light = Fraction(-1)

    def __call__(self, station):
        if (key := frozenset(station)) not in self._verdicts:
            times = self._ball.corner(self._drift, key)
            best = min(self._balances, key=lambda each: max(map(times.load, each)))
            wins = max(map(times.load, best)) < times.load(key) - self.tolerance
            self.rivals += [best] * (wins and self._tells)
            self._verdicts[key] = not wins
        return self._verdicts[key]

    def least_fallen(self, load):
        return load - self._drift * self._ball.most_weight_in(load)


def random_line(rng, most):
    count, scale = rng.randint(4, most), rng.choice([1, 1, 1, 10**17])
    times = [rng.randint(1, rng.choice([4, 20])) * scale + rng.randint(0, 1) for _ in range(count)]
    density = rng.choice([0.2, 0.4, 0.7])
    arcs = [arc for arc in combinations(range(1, count + 1), 2) if rng.random() < density]
    manual = [task for task in range(1, count + 1) if rng.random() < 0.9] or [1]
    rules = rng.choice([None, None, {"apart": [[1, 3]]}, {"together": [[2, 3]]}])
    return stabrad.Instance(times, arcs, manual, rng.randint(2, 3), rules=rules), scale


def u_balances(line):
    for count in range(1, line.stations + 1):
        for balance in allocations(line, count):
            if all(balance) and passes_through_u(balance, line.precedence):
                yield balance


@pytest.mark.parametrize("is_u", [False, True], ids=["straight", "U"])
def test_it_finds_a_packing_that_passes_if_there_is_one(kernel, is_u):
    outcomes = []
    for seed in range((1 if is_u else 3) * EXAMPLES):
        rng = random.Random(seed)
        line, scale = random_line(rng, 6)
        obeys = Problem(line, "salbp2").obeys
        balances = list(
            filter(obeys, u_balances(line) if is_u else partitions(line, 1, line.stations))
        )
        if not balances:
            continue
        relative = rng.random() < 0.5
        drift = Fraction(rng.randint(1, 12), 40) * (1 if relative else 8 * scale)
        tolerance = Fraction(rng.choice([0, 1, 3]) * scale)
        station_filter = AllRivals(
            line, balances, relative, drift, tolerance, tells=rng.random() < 0.8
        )
        capacity = station_filter.heavy + tolerance
        fitting = [each for each in balances if max(map(line.times.load, each)) <= capacity]
        judge = AllRivals(line, balances, relative, drift, tolerance, tells=False)
        refused = (line.times.load(load) for each in fitting for load in each if not judge(load))
        if rng.random() < 0.5:
            station_filter.light = min(refused, default=capacity + 1) - 1
        found = Packer(line, rules=True, u_shaped=is_u).pack(
            line.times, Budget(), capacity=capacity, stations=line.stations, accept=station_filter
        )
        assert station_filter.paused
        assert (found is not None) == any(all(map(judge, each)) for each in fitting), seed
        assert found is None or (all(map(judge, found)) and obeys(found))
        outcomes.append(found is None)
    assert 0.1 < sum(outcomes) / len(outcomes) < 0.9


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
