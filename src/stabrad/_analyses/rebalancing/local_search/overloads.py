"""Keeps account, for the annealing, of how far the stations are over their room.

Loads are floats, in units of the mean bundle of tasks. An exchange takes one bundle from here to
there, and brings another back, or else -1.
"""

import heapq
import math
from collections.abc import Sequence

from stabrad._analyses.rebalancing.improvements import Improvement, KnapsackConstraint


def _scaled(
    knapsack: KnapsackConstraint, bundles: Sequence[Sequence[int]]
) -> tuple[list[float], float]:
    """Return the weight of each bundle, and the room. A last weight of 0 serves the bundle -1."""
    total, count = sum(knapsack.weights), len(bundles)
    weights = [sum(knapsack.weights[task] for task in each) * count / total for each in bundles]
    return [*weights, 0.0], min(knapsack.room, total) * count / total


class Loads:
    """One load at each station, under the first knapsack constraint."""

    def __init__(
        self, improvement: Improvement, bundles: Sequence[Sequence[int]], at: list[int], count: int
    ) -> None:
        self._weights, self._room = _scaled(improvement.knapsacks[0], bundles)
        self._loads = [0.0] * count
        for bundle, k in enumerate(at):
            self._loads[k] += self._weights[bundle]

    def growth(self, here: int, there: int, one: int, other: int) -> float:
        """Return how much overload an exchange would add."""
        shift = self._weights[one] - self._weights[other]
        over, under = self._loads[here] - self._room, self._loads[there] - self._room
        after = (over - shift if over > shift else 0) + (under + shift if under > -shift else 0)
        return after - (over if over > 0 else 0) - (under if under > 0 else 0)

    def exchange(self, here: int, there: int, one: int, other: int) -> float:
        """Make an exchange, and return the largest load."""
        shift = self._weights[one] - self._weights[other]
        self._loads[here] -= shift
        self._loads[there] += shift
        return max(self._loads)


class Paces:
    """A load for each product at each station, whose crews are dealt out anew at each exchange."""

    def __init__(
        self, improvement: Improvement, bundles: Sequence[Sequence[int]], at: list[int], count: int
    ) -> None:
        plain = [each for each in improvement.knapsacks if any(each.weights) and not each.rises]
        scaled = [_scaled(each, bundles) for each in plain]
        # Every product is measured so that it has the room of the first.
        self._room = scaled[0][1] or 1.0
        factors = [self._room / (room or 1.0) for _, room in scaled]
        self._weights = [
            [weights[bundle] * factor for (weights, _), factor in zip(scaled, factors, strict=True)]
            for bundle in range(len(bundles) + 1)
        ]
        self._loads = [[0.0] * len(plain) for _ in range(count)]
        for bundle, k in enumerate(at):
            self._loads[k] = self._after(k, bundle, -1)
        self._peaks = list(map(max, self._loads))
        self._largest, self._people = improvement.largest_crew, improvement.people(count)
        self._overload = self._least_overload(self._peaks)

    def growth(self, here: int, there: int, one: int, other: int) -> float:
        """See `Loads.growth`."""
        peaks = self._peaks.copy()
        peaks[here] = max(self._after(here, other, one))
        peaks[there] = max(self._after(there, one, other))
        return self._least_overload(peaks) - self._overload

    def exchange(self, here: int, there: int, one: int, other: int) -> float:
        """Make an exchange, and return the largest pace under the best crews."""
        for k, coming, going in ((here, other, one), (there, one, other)):
            self._loads[k] = self._after(k, coming, going)
            self._peaks[k] = max(self._loads[k])
        self._overload, peaks = self._least_overload(self._peaks), self._peaks
        # Each spare person removes the largest pace that is left.
        paces = [load / crew for load in peaks for crew in range(1, self._largest + 1)]
        left = heapq.nlargest(self._people - len(peaks) + 1, paces)[-1]
        return max(left, max(peaks) / self._largest)

    def _after(self, station: int, coming: int, going: int) -> list[float]:
        changes = zip(
            self._loads[station], self._weights[coming], self._weights[going], strict=True
        )
        return [load + more - less for load, more, less in changes]

    def _least_overload(self, peaks: Sequence[float]) -> float:
        """Return the overload if each spare person goes where most of it is taken away."""
        room, most = self._room, self._largest * self._room
        overload, whole, parts = 0.0, 0, []
        for load in peaks:
            if load > room:
                overload += load - room
                crew = math.floor(min(load, most) / room)
                whole += crew - 1
                if load < most:
                    parts.append(load - crew * room)
        spare = self._people - len(peaks)
        if spare <= whole:
            return overload - spare * room
        return overload - whole * room - sum(sorted(parts, reverse=True)[: spare - whole])
