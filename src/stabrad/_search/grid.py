"""Recognises drifted times as the nominal ones plus a few equal steps. Their sums are sparse."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

_MOST_MOVES = 1 << 11


class Grid(NamedTuple):
    """Each time is a multiple of `unit` plus ``moves[task] * step``."""

    unit: int
    step: int
    moves: Sequence[int]


NO_GRID = Grid(1, 0, ())

GridFinder: TypeAlias = Callable[[], Grid]
"""Only a hard question is worth the search for its grid."""


def find_grid(times: Sequence[int], nominal: Sequence[int], stretch: Fraction) -> Grid:
    """Return the grid of times that were ``nominal * stretch`` before they drifted."""
    grain = math.gcd(*nominal)
    unit = stretch * grain
    if unit.denominator != 1 or unit <= 1:
        return NO_GRID
    # A time that was clipped at zero has not moved by whole steps, but is on any grid.
    drifts = [
        time and time - before // grain * unit.numerator
        for time, before in zip(times, nominal, strict=True)
    ]
    step = math.gcd(*drifts)
    if not step or sum(map(abs, drifts)) > _MOST_MOVES * step:
        return NO_GRID
    return Grid(unit.numerator, step, [drift // step for drift in drifts])
