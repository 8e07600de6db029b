"""What a station with a crew can hold of each product, in whole numbers."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from stabrad._model.ball import sum_of_largest
from stabrad._model.times import Times
from stabrad._search.bundles import Bundles
from stabrad._search.robust.knapsack import IntervalTimes, RobustKnapsack, knapsacks_of
from stabrad._search.robust.margin_test import MarginTest


class Limits(NamedTuple):
    """A crew of q can do a load if that needs at most ``rooms[q]`` under each of the `knapsacks`.

    There is one knapsack for each load of a station. Its capacity is the last of the rooms, and
    without a margin test it has no rises.
    """

    knapsacks: tuple[RobustKnapsack, ...]
    rooms: tuple[int, ...]

    @classmethod
    def at(
        cls,
        by_load: Sequence[Times],
        pace: Fraction | int | None,
        bundles: Bundles,
        max_crew: int,
        test: MarginTest | None,
    ) -> Self:
        """Return the limits of a margin test or, without one, of a pace at times of one scale."""
        if test is not None:
            knapsacks, scale = knapsacks_of(test, bundles)
            room = test.capacity * scale
        else:
            totals = list(map(bundles.totals, by_load))
            divisor = math.gcd(*(math.gcd(*each) for each in totals)) or 1
            certain = [IntervalTimes.certain([t // divisor for t in each]) for each in totals]
            knapsacks = [RobustKnapsack(times, times, (), Fraction(1), 0) for times in certain]
            room = Fraction(max(sum(each.times) for each in certain))
            if pace is not None:
                room = min(room, Fraction(pace * by_load[0].scale, divisor))
        rooms = [room.numerator * crew // room.denominator for crew in range(max_crew + 1)]
        return cls(tuple(each._replace(capacity=rooms[-1]) for each in knapsacks), tuple(rooms))

    @property
    def max_crew(self) -> int:
        """The most people at a station."""
        return len(self.rooms) - 1

    @property
    def has_uncertain_stations(self) -> bool:
        """Whether a load may need more at one station than at another."""
        return any(each.uncertain_stations for each in self.knapsacks)

    @property
    def has_too_long_task(self) -> bool:
        """Whether some task is too much for the largest crew, even alone at an ordinary station."""
        return any(
            time + (sum_of_largest(rises, each.gamma) if rises else 0) > each.capacity
            for each in self.knapsacks
            for time, rises in zip(*each.ordinary, strict=True)
        )

    def with_crews(self) -> list[RobustKnapsack]:
        """Return the knapsacks with a last item for each crew: the room that this crew lacks."""
        lacking = IntervalTimes.certain(self.rooms[-1] - room for room in self.rooms[1:])

        def extended(own: IntervalTimes) -> IntervalTimes:
            return IntervalTimes(own.times + lacking.times, own.rises + lacking.rises)

        return [
            each._replace(ordinary=extended(each.ordinary), uncertain=extended(each.uncertain))
            for each in self.knapsacks
        ]

    def needed(self, load: Sequence[int], station: int) -> Fraction | int:
        """Return the room that some tasks need at a station, counted from 1."""
        return max(each.needed(load, station) for each in self.knapsacks)

    def least_crew(self, load: Sequence[int], station: int) -> int:
        """Return the people that they need. If no crew can do them, that is above `max_crew`."""
        return bisect_left(self.rooms, self.needed(load, station), 1)
