"""Finds good steps that are beyond proof, where a demand bounds the loads. It proves nothing."""

import math
from collections.abc import Iterator
from itertools import islice
from random import Random

import networkx as nx

from stabrad._analyses.rebalancing.branching import Branching
from stabrad._analyses.rebalancing.demands import Demand, Gauge
from stabrad._analyses.rebalancing.frontier import Frontier
from stabrad._analyses.rebalancing.moves import Frame
from stabrad._analyses.rebalancing.ties import Ties, members

_STAGES = 24
_TRIES_PER_TASK = 25
_TRIES_PER_YIELD = 8
_NODES_PER_TASK = 4
# The price of overload, in moves for a task of mean length, rises as the temperature falls.
_PRICES = 1.0, 80.0
_TEMPERATURES = 0.45, 0.15


class Annealing:
    """Shifts and swaps tasks, trading moves against overload. Arcs and rules always hold.

    Tasks that go together move as one *bundle*.
    """

    def __init__(self, frontier: Frontier, ties: Ties, rng: Random) -> None:
        self._frontier, self._ties, self._rng = frontier, ties, rng
        joined = nx.utils.UnionFind(range(len(ties.order)))
        for group in frontier.problem.instance.rules.together:
            joined.union(*map(ties.index.__getitem__, group))
        self._bundles: list[list[int]] = sorted(map(sorted, joined.to_sets()))
        self._bits = [sum(1 << task for task in bundle) for bundle in self._bundles]
        of = {task: b for b, bundle in enumerate(self._bundles) for task in bundle}
        self._before: list[set[int]] = [set() for _ in self._bundles]
        self._after: list[set[int]] = [set() for _ in self._bundles]
        for first, second in ties.arcs:
            if of[first] != of[second]:
                self._before[of[second]].add(of[first])
                self._after[of[first]].add(of[second])
        self._has_rules = bool(frontier.problem.instance.rules)

    def run(self, frame: Frame, gauge: Gauge, seed: list[int] | None) -> Iterator[int]:
        """Anneal from a seed, or else from near the start. Yield the size of each bit of work."""
        ties, tasks = self._ties, len(self._ties.order)
        if seed is None:
            repairs = Branching(ties, self._frontier.start, frame, Demand()).leaves(tasks)
            for seed in islice(repairs, _NODES_PER_TASK * tasks):
                yield 1
                if seed is not None:
                    break
        if seed is None or not any(gauge.weights):
            return
        self._frontier.offer(ties.balance(seed))
        for stations in self._cool(frame, gauge, seed.copy()):
            if stations is not None:
                self._frontier.offer(ties.balance(stations))
            yield 1 if stations is None else self._frontier.sweep

    def _cool(self, frame: Frame, gauge: Gauge, stations: list[int]) -> Iterator[list[int] | None]:
        """Yield, after each stage, the stations of least peak for each number of moves."""
        ties, bits, rand, last = self._ties, self._bits, self._rng.random, len(frame) - 1
        start, total = self._frontier.start, sum(gauge.weights)
        homes = [0 if origin is None else ties.bits(start.balance[origin]) for origin in frame]
        weights = [
            sum(gauge.weights[t] for t in each) * len(bits) / total for each in self._bundles
        ]
        room = min(gauge.room, total) * len(bits) / total
        where = {task: k for k, tasks in enumerate(stations) for task in members(tasks)}
        at = [where[bundle[0]] for bundle in self._bundles]
        loads = [0.0] * len(frame)
        for bundle, k in enumerate(at):
            loads[k] += weights[bundle]
        moves = len(start.home) - sum(map(int.bit_count, map(int.__and__, stations, homes)))
        peaks: dict[int, float] = {}
        for stage in range(_STAGES):
            price, heat = (a * (b / a) ** (stage / _STAGES) for a, b in (_PRICES, _TEMPERATURES))
            found = {}
            for attempt in range(_TRIES_PER_TASK * len(bits)):
                if attempt % _TRIES_PER_YIELD == 0:
                    yield None
                one = int(rand() * len(bits))
                low, high = self._window(one, at, last)
                here, there = at[one], low + int(rand() * (high - low))
                there += there >= here
                if there > high:
                    continue
                other, swapped, shift = -1, bits[one], weights[one]
                if rand() < 0.5 and (other := self._partner(one, there, at, last)) >= 0:
                    swapped, shift = swapped | bits[other], shift - weights[other]
                old, new = stations[here] ^ swapped, stations[there] ^ swapped
                more = (stations[here] & homes[here]).bit_count() - (old & homes[here]).bit_count()
                more += (stations[there] & homes[there]).bit_count()
                more -= (new & homes[there]).bit_count()
                over, under = loads[here] - room, loads[there] - room
                worse = max(over - shift, 0) + max(under + shift, 0) - max(over, 0) - max(under, 0)
                cost = more + price * worse
                if (cost > 0 and rand() > math.exp(-cost / heat)) or (ties.is_line and not old):
                    continue
                if self._has_rules and not (self._obeys(here, old) and self._obeys(there, new)):
                    continue
                stations[here], stations[there], at[one] = old, new, there
                if other >= 0:
                    at[other] = here
                loads[here] -= shift
                loads[there] += shift
                moves += more
                if (peak := max(loads)) < peaks.get(moves, math.inf):
                    peaks[moves], found[moves] = peak, stations.copy()
            yield from found.values()

    def _window(self, bundle: int, at: list[int], last: int) -> tuple[int, int]:
        low, high = 0, last
        for other in self._before[bundle]:
            if at[other] > low:
                low = at[other]
        for other in self._after[bundle]:
            if at[other] < high:
                high = at[other]
        return low, high

    def _partner(self, one: int, there: int, at: list[int], last: int) -> int:
        """Return a bundle of a station that can swap with another, or -1."""
        try:
            other = at.index(there, int(self._rng.random() * len(at)))
        except ValueError:
            return -1
        low, high = self._window(other, at, last)
        is_tied = other in self._before[one] or other in self._after[one]
        return other if low <= at[one] <= high and not is_tied else -1

    def _obeys(self, station: int, tasks: int) -> bool:
        ties = self._ties
        return not ties.is_mixed(tasks) and not any(
            ties.foes[task] & tasks or station not in ties.pins.get(task, (station,))
            for task in members(tasks)
        )
