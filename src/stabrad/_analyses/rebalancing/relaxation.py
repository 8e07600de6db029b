"""Bounds the number of moves from below, by a Lagrangian relaxation.

Let y_j be 1 if task j leaves its station, and x_jk be 1 if it arrives at station k. The moves are
Σ y_j. Every station keeps its knapsack constraint, and two families of constraints are relaxed:

- y_j ≤ Σ_k x_jk, with the multiplier u_j: a task that leaves arrives somewhere;
- Σ_k x_jk ≤ y_p, over the stations k at which j evicts p, with the multiplier v_jp.

What remains is one knapsack problem for each station. A task at home has the profit
1 + u_j - Σ_i v_ij, and a task from elsewhere has u_j less the v_jp of all that it evicts. The bound
is the profit of all tasks at home, plus u_j for each task without a station, less the optima of
the knapsacks. It holds for any multipliers that are not negative, and is computed in whole numbers.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from stabrad._analyses.rebalancing.improvements import KnapsackConstraint
from stabrad._analyses.rebalancing.knapsack import Item, item, most_profit
from stabrad._search.task_sets import members
from stabrad._tuning import Moves

ONE_MOVE = 1 << 16
"""The unit of multipliers and bounds."""

Multipliers: TypeAlias = dict[tuple[int, int], int]
"""The positive ones: u_j under the key (j, j), and v_jp under (j, p)."""

Places: TypeAlias = Mapping[int, Mapping[int, int]]
"""For each task that can move, the stations open to it, and the set that it evicts at each."""


class Relaxation:
    """The relaxation at fixed multipliers.

    Parameters
    ----------
    knapsack
        What every station must meet.
    homes
        The tasks that each station holds at the outset. Those without places stay.
    places
        It must list every move of every balance that is sought.
    """

    def __init__(
        self,
        knapsack: KnapsackConstraint,
        homes: Sequence[int],
        places: Places,
        multipliers: Multipliers,
    ) -> None:
        self._knapsack, self._homes, self._places = knapsack, homes, places
        self._movable = sum(1 << task for task in places)
        self._loose = self._movable & ~sum(homes)
        self.multipliers = {
            (j, p): value
            for (j, p), value in multipliers.items()
            if value > 0 and j in places and (j == p or (self._movable ^ self._loose) >> p & 1)
        }
        self._at_home = dict.fromkeys(places, ONE_MOVE)
        self._prices: dict[int, int] = {}
        self._penalties: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for (j, p), value in self.multipliers.items():
            if j == p:
                self._prices[j] = value
                self._at_home[j] += value
            else:
                self._penalties[j].append((p, value))
                self._at_home[p] -= value
        self._constant = sum(self._at_home[j] for j in members(self._movable ^ self._loose))
        self._constant += sum(self._prices.get(j, 0) for j in members(self._loose))
        self._items = self._sorted_items()
        self._solved: dict[tuple[int, int, int], tuple[int, int]] = {}

    def with_multipliers(self, multipliers: Multipliers) -> "Relaxation":
        """Return the same relaxation at other multipliers."""
        return Relaxation(self._knapsack, self._homes, self._places, multipliers)

    def bound(self, stations: Sequence[int], free: int) -> int:
        """Return a lower bound on all moves since the outset, if only `free` may yet leave."""
        return self._constant - sum(self.profit(k, tasks, free) for k, tasks in enumerate(stations))

    def profit(self, station: int, tasks: int, free: int) -> int:
        """Return the most profit of a station that holds some tasks, and keeps all but the free."""
        return self._solve(station, tasks, tasks & free & self._movable)[0]

    def root_bound(self) -> int:
        """Return the bound at the outset."""
        return self.bound(self._homes, self._movable)

    def subgradient(self) -> Counter[tuple[int, int]]:
        """Return by how much the stations' choices at the outset break each relaxed constraint."""
        slopes: Counter[tuple[int, int]] = Counter()
        gone = self._loose
        for k, home in enumerate(self._homes):
            chosen = self._solve(k, home, home & self._movable)[1]
            gone |= home & self._movable & ~chosen
            for j in members(chosen & ~home):
                slopes[j, j] -= 1
                for p in members(self._places[j][k]):
                    slopes[j, p] += 1
        for j in members(gone):
            slopes[j, j] += 1
        for j, p in {**slopes, **self.multipliers}:
            if j != p and gone >> p & 1:
                slopes[j, p] -= 1
        return slopes

    def _profit_of(self, task: int, station: int) -> int:
        if self._homes[station] >> task & 1:
            return self._at_home.get(task, 0)
        profit = self._prices.get(task, 0)
        if task in self._penalties and (evicted := self._places[task].get(station)):
            profit -= sum(value for p, value in self._penalties[task] if evicted >> p & 1)
        return profit

    def _sorted_items(self) -> list[list[Item]]:
        weights, room = self._knapsack.weights, self._knapsack.room
        items = [
            [
                item(j, self._at_home[j], weights[j], room)
                for j in members(home & self._movable)
                if self._at_home[j] > 0
            ]
            for home in self._homes
        ]
        for j, price in self._prices.items():
            plain, has_penalties = item(j, price, weights[j], room), j in self._penalties
            for k, evicted in self._places[j].items():
                if not (evicted and has_penalties):
                    items[k].append(plain)
                elif (profit := self._profit_of(j, k)) > 0:
                    items[k].append(item(j, profit, weights[j], room))
        return list(map(sorted, items))

    def _solve(self, station: int, tasks: int, free: int) -> tuple[int, int]:
        if (known := self._solved.get((station, tasks, free))) is not None:
            return known
        if len(self._solved) > Moves.knapsacks_kept:
            self._solved.clear()
        room, kept = self._knapsack.room, 0
        for task in members(tasks ^ free):
            room -= self._knapsack.weights[task]
            kept += self._profit_of(task, station)
        items = self._items[station]
        if decided := (tasks | self._homes[station]) & self._movable & ~free:
            items = [each for each in items if not decided >> each[1] & 1]
        profit, chosen = most_profit(items, room)
        self._solved[station, tasks, free] = kept + profit, chosen
        return kept + profit, chosen


def ascent(relaxation: Relaxation) -> Iterator[Relaxation]:
    """Yield the best relaxation so far after each step of a subgradient method.

    As in Kingma and Ba's Adam, each multiplier moves by step · mean(g) / √mean(g²), with running
    means of its own slopes g. A short task that every station wants would otherwise set the
    length of the step for all.
    """
    best, best_bound = relaxation, relaxation.root_bound()
    means: dict[tuple[int, int], tuple[float, float]] = {}
    first = Moves.steps_of_a_warm_start if relaxation.multipliers else 0
    for number in range(first, Moves.ascent_steps):
        yield best
        step = ONE_MOVE * Moves.first_step / (1 + number * Moves.step_decay)
        slopes, multipliers = relaxation.subgradient(), dict(relaxation.multipliers)
        for key in {**multipliers, **slopes}:
            slope = slopes[key]
            if slope > 0 or key in multipliers or key in means:
                mean, square = means.get(key, (0, slope * slope))
                mean += (slope - mean) * Moves.newest_slope
                square += (slope * slope - square) * Moves.newest_square
                means[key] = mean, square
                change = step * mean / (math.sqrt(square) + Moves.least_slope)
                multipliers[key] = multipliers.get(key, 0) + round(change)
        relaxation = relaxation.with_multipliers(multipliers)
        if (bound := relaxation.root_bound()) > best_bound:
            best, best_bound = relaxation, bound
