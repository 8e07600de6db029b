"""Solves the separation problem: finds a cutting plane that removes a solution which does not win.

By the minimax theorem, a rival fails to win anywhere in a box exactly if some convex combination of
its terms and limits fails everywhere in it. A linear program finds that combination.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from stabrad._engine.break_even.conditions import difference
from stabrad._engine.break_even.simplex import Row, minimise_last
from stabrad._engine.models.cuts import ConvexCombination
from stabrad._engine.models.requirements import Requirement
from stabrad._model.affine import Affine
from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Task

# How far inside an open box the limits are tried. It only chooses a cut, and proves nothing.
_INSIDE = Fraction(1, 2**40)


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
    low = {key: Fraction(unit, box.scale) for key, unit in box.low.items()}
    widths: dict[Task, Fraction | None] = {
        key: Fraction(unit, box.scale) - low[key] for key, unit in box.high.items()
    }
    if (far := requirement.levels[0]) is not box:
        widths |= {key: None for key, unit in far.high.items() if unit}
    weights = _least_gain([*leads, *slacks], len(leads), low, widths, check)
    if weights is None and requirement.shrinks and limits:
        edge = requirement.levels[-1]
        for key, width in widths.items():
            low[key] += _INSIDE * edge.low[key] / edge.scale
            widths[key] = (width or 0) + _INSIDE * (edge.high[key] - edge.low[key]) / edge.scale
        if weights := _least_gain(slacks, len(slacks), low, widths, check):
            weights = [0] * len(leads) + weights
    if weights is None:
        return None
    halves = weights[: len(leads)], weights[len(leads) :]
    return ConvexCombination(*(tuple((k, w) for k, w in enumerate(half) if w) for half in halves))


def _least_gain(
    functions: Sequence[Affine],
    counted: int,
    low: dict[Task, Fraction],
    widths: dict[Task, Fraction | None],
    check: Callable[[], None],
) -> list[int] | None:
    """Return weights under which the functions' sum is nowhere positive in the box, if any.

    The first `counted` weights add up to 1. The variables are the weights, then the slope of each
    group of times where it is positive, then the sum's greatest value plus a constant.
    """
    columns: dict[Task, list[tuple[int, Fraction | int]]] = defaultdict(list)
    for number, function in enumerate(functions):
        for key, slope in function.coefficients.items():
            if widths[key] != 0:
                columns[key].append((number, slope))
    groups: dict[tuple[object, ...], Fraction] = defaultdict(Fraction)
    slopes = {}
    for key, column in columns.items():
        group = widths[key] is None, *column
        groups[group] += widths[key] or 0
        slopes[group] = dict(column)
    at_low = [
        function.constant + sum(slope * low[key] for key, slope in function.coefficients.items())
        for function in functions
    ]
    shift = 1 + max(max(at_low), -min(at_low))
    rows: list[Row] = [[*at_low, *groups.values(), -1, -shift]]
    for index, group in enumerate(groups):
        own = [-(other == index and not group[0]) for other in range(len(groups))]
        rows.append([*(slopes[group].get(k, 0) for k in range(len(functions))), *own, 0, 0])
    ones = [int(k < counted) for k in range(len(functions) + len(groups) + 1)]
    rows += [[*ones, 1], [*(-one for one in ones), -1]]
    point = minimise_last(rows, check)
    if point is None or point[-1] > shift:
        return None
    scale = common_denominator(point[: len(functions)])
    return [int(weight * scale) for weight in point[: len(functions)]]
