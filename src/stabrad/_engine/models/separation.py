"""Solves the separation problem: finds a cutting plane that removes a solution which does not win.

By the minimax theorem, a rival fails to win anywhere in a ball exactly if some convex combination
of its terms and limits fails everywhere in it. A linear program finds that combination.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from stabrad._engine.break_even.conditions import difference
from stabrad._engine.break_even.simplex import Row, minimise_last
from stabrad._engine.models.cuts import ConvexCombination
from stabrad._engine.models.requirements import Level, Requirement
from stabrad._model.affine import Affine
from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Task

# How far inside an open box the limits are tried. It only chooses a cut, and proves nothing.
_INSIDE = Fraction(1, 2**40)


class _Region(NamedTuple):
    """The times `base` plus any `moves`, whose lengths add up to at most `budget` if there is one.

    A move is a time's key, what that time gains per unit, and the most units, or None for any.
    """

    base: Mapping[Task, Fraction]
    moves: Sequence[tuple[Task, Fraction | int, Fraction | None]]
    budget: Fraction | None


def separating(
    requirement: Requirement,
    terms: Sequence[Affine],
    limits: Sequence[Affine],
    check: Callable[[], None],
) -> ConvexCombination | None:
    """Return a combination of a solution's terms and limits that nowhere gets under the bar."""
    box = next(level for level in requirement.levels if level.is_unit)
    bar = Affine(requirement.slopes or {}, box.offset)
    leads = [Affine(difference(bar, each), bar.constant - each.constant) for each in terms]
    slacks = [-limit for limit in limits]
    weights = _least_gain([*leads, *slacks], len(leads), _region(requirement, box, 0), check)
    if weights is None and requirement.shrinks and limits:
        weights = _least_gain(slacks, len(slacks), _region(requirement, box, _INSIDE), check)
        weights = weights and [0] * len(leads) + weights
    if weights is None:
        return None
    of_terms, of_limits = (
        tuple((k, w) for k, w in enumerate(half) if w)
        for half in (weights[: len(leads)], weights[len(leads) : -1])
    )
    return ConvexCombination(of_terms, of_limits, price=weights[-1])


def _region(requirement: Requirement, box: Level, inside: Fraction | int) -> _Region:
    """Return the times of a requirement, for a drift that is less by `inside`."""
    far, edge = requirement.levels[0], requirement.levels[-1]
    low, high = (
        {
            key: Fraction(unit, box.scale) + Fraction(inside * way[key], edge.scale)
            for key, unit in end.items()
        }
        for end, way in [(box.low, edge.low), (box.high, edge.high)]
    )
    if box.budget is None or edge.budget is None:
        endless = {key for key, unit in far.high.items() if unit and far is not box}
        widths = [(key, 1, None if key in endless else high[key] - low[key]) for key in low]
        return _Region(low, widths, None)
    centre = {key: Fraction(unit, box.scale) for key, unit in box.budget.centre.items()}
    moves = [
        (key, rate, (end[key] - centre[key]) / rate)
        for key, weight in box.budget.weights.items()
        for rate, end in [(weight, high), (-weight, low)]
    ]
    return _Region(centre, moves, box.budget.total + inside * edge.budget.total)


def _least_gain(
    functions: Sequence[Affine], counted: int, region: _Region, check: Callable[[], None]
) -> list[int] | None:
    """Return weights under which the functions' sum is nowhere positive in a region, if any.

    The first `counted` weights add up to 1, and the price of the budget follows the last. The
    variables are the weights and the price, then the net gain of each group of moves where it is
    positive, then the sum's greatest value plus a constant.
    """
    columns: dict[Task, dict[int, Fraction | int]] = defaultdict(dict)
    for number, function in enumerate(functions):
        for key, slope in function.coefficients.items():
            columns[key][number] = slope
    groups: dict[tuple[bool, tuple[Fraction | int, ...]], Fraction] = defaultdict(Fraction)
    for key, rate, length in region.moves:
        if length != 0 and any(slope * rate > 0 for slope in columns[key].values()):
            gains = tuple(columns[key].get(k, 0) * rate for k in range(len(functions)))
            groups[length is None, gains] += length or 0
    at_base = [
        f.constant + sum(slope * region.base[key] for key, slope in f.coefficients.items())
        for f in functions
    ]
    shift = 1 + max(max(at_base), -min(at_base))
    rows: list[Row] = [[*at_base, region.budget or 0, *groups.values(), -1, -shift]]
    for index, (is_endless, gains) in enumerate(groups):
        own = [-(other == index and not is_endless) for other in range(len(groups))]
        rows.append([*gains, -(region.budget is not None), *own, 0, 0])
    ones = [int(k < counted) for k in range(len(functions) + len(groups) + 2)]
    rows += [[*ones, 1], [*(-one for one in ones), -1]]
    point = minimise_last(rows, check)
    if point is None or point[-1] > shift:
        return None
    weights = point[: len(functions) + 1]
    scale = common_denominator(weights)
    return [int(weight * scale) for weight in weights]
