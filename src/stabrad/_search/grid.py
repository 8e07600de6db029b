"""Recognises drifted times as multiples of one unit plus a few equal steps.

Such times have few different sums, from which the kernel derives bounds on the idle time.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from stabrad._tuning import Packing


class Grid(NamedTuple):
    """Each time is a multiple of `unit` plus ``moves[task] * step``; without moves, most are."""

    unit: int
    step: int
    moves: Sequence[int]


NO_GRID = Grid(1, 0, ())

GridFinder: TypeAlias = Callable[[], Grid]
"""Only a hard question is worth the search for its grid."""


def find_grid(times: Sequence[int], nominal: Sequence[int], stretch: Fraction) -> Grid:
    """Return the grid of times that were ``nominal * stretch`` before they drifted."""
    grain = math.gcd(*nominal)
    wholes = [before // grain for before in nominal] if grain else nominal
    # Under relative drift most tasks have shrunk by one share, which gives a better unit.
    whole_shares = (t // w for t, w in zip(times, wholes, strict=True) if t and w and not t % w)
    unit, count = max(Counter(whole_shares).items(), key=itemgetter(1), default=(1, 0))
    if 2 * count > len(times) and unit > 1:
        return _steps_from(times, wholes, unit) or Grid(unit, 0, ())
    return _steps_from(times, wholes, stretch * grain) or NO_GRID


def _steps_from(times: Sequence[int], wholes: Sequence[int], unit: Fraction | int) -> Grid | None:
    if unit.denominator != 1 or unit <= 1:
        return None
    # A time that was clipped at zero has not moved by whole steps, but is on any grid.
    drifts = [
        time and time - whole * unit.numerator for time, whole in zip(times, wholes, strict=True)
    ]
    step = math.gcd(*drifts)
    if not step or sum(map(abs, drifts)) > Packing.most_grid_moves * step:
        return None
    return Grid(unit.numerator, step, [drift // step for drift in drifts])
