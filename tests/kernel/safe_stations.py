"""The search for safe stations, against a test of every station of every balance."""

from fractions import Fraction
from itertools import combinations
from typing import Literal

import attrs

import stabrad
from kernel.questions import passes_through_u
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
        self.heaviest, self.light = {}, Fraction(-1)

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


def u_balances(line):
    for count in range(1, line.stations + 1):
        for balance in allocations(line, count):
            if all(balance) and passes_through_u(balance, line.precedence):
                yield balance


@attrs.frozen
class SafeCase:
    times: list[int]
    arcs: list[tuple[int, int]]
    manual: list[int]
    stations: int
    drift: Fraction
    tolerance: int = 0
    relative: bool = False
    rules: dict | None = None
    is_u: bool = False
    # What the filter lets the kernel know: its rivals, its light loads, that all lines are rivals.
    tells: tuple[str, ...] = ("rivals", "light")
    # A plugin may first put the same filter to a narrower question.
    asked_first: Literal["straight", "less capacity", "fewer stations"] | None = None


def draw_safe_stations(rng):
    count, scale = rng.randint(4, 6), rng.choice([1, 1, 1, 10**17])
    # Among nearly equal times, many tasks dominate others.
    spans = rng.choice([[(1, 4), (1, 20)], [(4, 5)]])
    times = [rng.randint(*rng.choice(spans)) * scale + (rng.random() < 0.3) for _ in range(count)]
    density, share = rng.choice([0.2, 0.4, 0.7]), rng.choice([0.4, 0.9])
    relative = rng.random() < 0.5
    return SafeCase(
        times=times,
        arcs=[arc for arc in combinations(range(1, count + 1), 2) if rng.random() < density],
        manual=[task for task in range(1, count + 1) if rng.random() < share] or [1],
        stations=rng.randint(2, 3),
        drift=Fraction(rng.randint(1, 12), 40) * (1 if relative else 8 * scale),
        tolerance=rng.choice([0, 1, 3]) * scale,
        relative=relative,
        rules=rng.choice([None, None, None, {"apart": [[1, 3]]}, {"together": [[2, 3]]}]),
        is_u=rng.random() < 0.2,
        tells=tuple(fact for fact in ("rivals", "light", "lines") if rng.random() < 0.7),
        asked_first=rng.choice([None, None, None, "straight", "less capacity", "fewer stations"]),
    )


def check_safe_stations(case):
    """Return whether there is a packing that passes, or None if no balance obeys the rules."""
    line = stabrad.Instance(case.times, case.arcs, case.manual, case.stations, rules=case.rules)
    obeys = Problem(line, "salbp2").obeys
    balances = list(
        filter(obeys, u_balances(line) if case.is_u else partitions(line, 1, line.stations))
    )
    if not balances:
        return None
    question = line, balances, case.relative, case.drift, Fraction(case.tolerance)
    station_filter = AllRivals(*question, tells="rivals" in case.tells)
    judge = AllRivals(*question, tells=False)
    capacity = station_filter.heavy + case.tolerance
    fitting = [each for each in balances if max(map(line.times.load, each)) <= capacity]
    refused = (line.times.load(load) for each in fitting for load in each if not judge(load))
    if "light" in case.tells:
        station_filter.light = min(refused, default=capacity + 1) - 1
    if "lines" in case.tells and not case.rules:
        station_filter.rival_arcs = line.precedence
    if first := case.asked_first:
        Packer(line, rules=True, u_shaped=case.is_u and first != "straight").pack(
            line.times,
            Budget(),
            capacity=capacity - (first == "less capacity"),
            stations=line.stations - (first == "fewer stations"),
            accept=station_filter,
        )
    found = Packer(line, rules=True, u_shaped=case.is_u).pack(
        line.times, Budget(), capacity=capacity, stations=line.stations, accept=station_filter
    )
    assert station_filter.paused
    assert (found is not None) == any(all(map(judge, each)) for each in fitting)
    assert found is None or (all(map(judge, found)) and obeys(found))
    return found is not None
