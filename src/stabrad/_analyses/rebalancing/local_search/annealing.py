"""Finds good steps by simulated annealing, where a knapsack constraint bounds the loads.

It minimises moves + price · overload, while the price rises and the temperature falls. It proves
nothing.
"""

import math
from collections.abc import Iterator
from itertools import islice
from random import Random

from stabrad._analyses.rebalancing.branching import Branching, WarmStart
from stabrad._analyses.rebalancing.improvements import Improvement
from stabrad._analyses.rebalancing.local_search.overloads import Loads, Paces
from stabrad._analyses.rebalancing.moves import Matching
from stabrad._analyses.rebalancing.pareto_front import ParetoFront
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._search.bundles import Bundles
from stabrad._search.task_sets import members
from stabrad._tuning import Moves


class Annealing:
    """Shifts and swaps tasks, trading moves against overload. Arcs and rules always hold.

    Tasks that go together move as one *bundle*.
    """

    def __init__(self, front: ParetoFront, constraints: SideConstraints, rng: Random) -> None:
        self._front, self._constraints, self._rng = front, constraints, rng
        merged = Bundles(constraints.order, constraints.precedence, front.problem.instance.rules)
        self._bits = [constraints.bits(merged.named([bundle])) for bundle in range(merged.count)]
        self._bundles = [list(members(bits)) for bits in self._bits]
        self._before: list[set[int]] = [set() for _ in self._bundles]
        self._after: list[set[int]] = [set() for _ in self._bundles]
        for first, second in merged.arcs():
            self._before[second].add(first)
            self._after[first].add(second)
        self._has_rules = bool(front.problem.instance.rules)

    def run(
        self, matching: Matching, improvement: Improvement, seed: list[int] | None
    ) -> Iterator[int]:
        """Anneal from a seed, or else from near the start. Yield the size of each bit of work."""
        constraints, tasks = self._constraints, len(self._constraints.order)
        if seed is None:
            search = Branching(constraints, self._front.start, matching, Improvement(), WarmStart())
            for seed in islice(search.leaves(tasks), Moves.start_nodes_per_task * tasks):
                yield 1
                if seed is not None:
                    break
        if seed is None or not any(improvement.knapsacks[0].weights):
            return
        self._front.offer_tasks(constraints.balance(seed))
        for stations in self._cool(matching, improvement, seed.copy()):
            if stations is not None:
                self._front.offer_tasks(constraints.balance(stations))
            yield 1 if stations is None else self._front.pass_cost

    def _cool(
        self, matching: Matching, improvement: Improvement, stations: list[int]
    ) -> Iterator[list[int] | None]:
        """Yield, after each stage, the stations of least peak for each number of moves."""
        constraints, bits, rand, last = (
            self._constraints,
            self._bits,
            self._rng.random,
            len(matching) - 1,
        )
        start = self._front.start
        homes = [
            0 if origin is None else constraints.bits(start.balance[origin]) for origin in matching
        ]
        where = {task: k for k, tasks in enumerate(stations) for task in members(tasks)}
        at = [where[bundle[0]] for bundle in self._bundles]
        home = {task: k for k, tasks in enumerate(homes) for task in members(tasks)}
        origins = [home.get(bundle[0], -1) for bundle in self._bundles]
        loads = (Paces if improvement.has_paces else Loads)(
            improvement, self._bundles, at, len(matching)
        )
        moves = len(start.home) - sum(map(int.bit_count, map(int.__and__, stations, homes)))
        peaks: dict[int, float] = {}
        for stage in range(Moves.stages):
            price, heat = (
                a * (b / a) ** (stage / Moves.stages) for a, b in (Moves.prices, Moves.temperatures)
            )
            found = {}
            for attempt in range(Moves.tries_per_task * len(bits)):
                if attempt % Moves.tries_per_node == 0:
                    yield None
                one = int(rand() * len(bits))
                low, high = self._window(one, at, last)
                here, there = at[one], low + int(rand() * (high - low))
                there += there >= here
                # On a long line, a station drawn at random is too seldom the one to go back to.
                if origins[one] != here and low <= origins[one] <= high and rand() < Moves.homeward:
                    there = origins[one]
                if there > high:
                    continue
                other, swapped = -1, bits[one]
                if rand() < 0.5 and (other := self._partner(one, there, at, last)) >= 0:
                    swapped |= bits[other]
                old, new = stations[here] ^ swapped, stations[there] ^ swapped
                more = (stations[here] & homes[here]).bit_count() - (old & homes[here]).bit_count()
                more += (stations[there] & homes[there]).bit_count()
                more -= (new & homes[there]).bit_count()
                cost = more + price * loads.growth(here, there, one, other)
                if (cost > 0 and rand() > math.exp(-cost / heat)) or (
                    constraints.is_line and not old
                ):
                    continue
                if self._has_rules and not (
                    constraints.allow(old, here) and constraints.allow(new, there)
                ):
                    continue
                stations[here], stations[there], at[one] = old, new, there
                if other >= 0:
                    at[other] = here
                moves += more
                if (peak := loads.exchange(here, there, one, other)) < peaks.get(moves, math.inf):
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
