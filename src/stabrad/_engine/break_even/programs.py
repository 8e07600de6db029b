"""Solves the linear programs for a break-even, where no one corner of the ball serves.

The program is: minimise r subject to the inequalities, |δ_j| ≤ r·w_j and t_j + δ_j ≥ 0, and under a
budget Σ |δ_j| / w_j ≤ Γ·r. A first program checks that the strict inequalities can hold at all, as
a rival that only ties does not win.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from stabrad._engine.break_even.conditions import BreakEven, Condition, directions, step_beyond
from stabrad._engine.break_even.simplex import Row, minimise_last
from stabrad._model.ball import DriftBall
from stabrad._model.tasks import Task
from stabrad._model.times import Times


def solve_programs(
    ball: DriftBall, conditions: Sequence[Condition], check: Callable[[], None]
) -> BreakEven | None:
    """Return where the conditions first hold together, or None if they never do."""
    program = _Program(ball, conditions, check)
    # A rival that can only ever tie meets the closed conditions, but must not count.
    inner = program.inner_point()
    if inner is None:
        return None
    drift, nearest = program.nearest_point()
    edge = program.times(nearest)
    # The conditions hold all along the way from the edge to the inner point.
    return BreakEven(drift, just_past(ball, drift, edge, program.times(inner)), edge)


def just_past(ball: DriftBall, drift: Fraction, edge: Times, beyond: Times) -> Times:
    """Return times on the way from the `edge` of a drift to `beyond`, near enough for a witness."""
    # The distance is convex, so along the way it grows by no more than its share.
    excess, share = Fraction(ball.distance(beyond)) - drift, Fraction(1)
    while share * excess > step_beyond(drift):
        share /= 10
    return Times.of({task: time + share * (beyond[task] - time) for task, time in edge.items()})


def widest_lead(
    ball: DriftBall,
    conditions: Sequence[Condition],
    drift: Fraction,
    most: Fraction,
    check: Callable[[], None],
) -> Times | None:
    """Return times within a drift that pass the strict conditions by most, and meet the others.

    `most` is an upper bound on that margin.
    """
    if ways := directions(ball, conditions):
        return ball.corner(drift, *ways)
    program = _Program(ball, conditions, check)
    point = program.minimise([*program.margin_rows(most), *program.box_rows(drift)], drift)
    return None if point is None else program.times(point[:-1])


class _Program:
    """Its variables are the total times of groups: tasks that every condition counts alike."""

    def __init__(
        self, ball: DriftBall, conditions: Sequence[Condition], check: Callable[[], None]
    ) -> None:
        self._ball, self._conditions, self._check = ball, conditions, check
        columns = defaultdict(list)
        for number, condition in enumerate(conditions):
            for task, slope in condition.slopes.items():
                if task in ball.weight_units:
                    columns[task].append((number, slope))
        groups = defaultdict(list)
        for task, column in columns.items():
            # A move costs the same part of the budget only among tasks of one weight.
            groups[ball.gamma and ball.weight_units[task], *column].append(task)
        self._groups = list(groups.values())
        self._nominal = [ball.centre.load(group) for group in self._groups]

    def minimise(self, rows: Sequence[Row], drift: Fraction | None) -> list[Fraction] | None:
        """Solve some rows within the ball's budget, at a drift that is given or the last variable.

        Each group gets one more variable, for the part of the budget that it takes.
        """
        if (gamma := self._ball.gamma) is None:
            return minimise_last(rows, self._check)
        count = len(self._groups)
        wider: list[Row] = [[*[0] * count, *row] for row in rows]
        for index, group in enumerate(self._groups):
            spent = [-self._ball.weight(group[0]) * one for one in self._unit(index, 1)]
            wider += [
                [*spent, *self._unit(index, sign), 0, sign * self._nominal[index]]
                for sign in (1, -1)
            ]
        wider.append(
            [*[1] * count, *[0] * count, *([-gamma, 0] if drift is None else [0, gamma * drift])]
        )
        point = minimise_last(wider, self._check)
        return point and point[count:]

    def margin_rows(self, most: Fraction) -> list[Row]:
        """Return rows whose last variable is `most` less the strict conditions' least margin."""
        return [
            self._condition_row(each, 1, most) if each.strictly else self._condition_row(each)
            for each in self._conditions
        ]

    def box_rows(self, drift: Fraction) -> list[Row]:
        """Return rows that keep the totals within a fixed drift."""
        ends = {
            1: self._ball.corner(drift, self._ball.weight_units),
            -1: self._ball.corner(drift, ()),
        }
        return [
            [*self._unit(index, sign), 0, sign * times.load(group)]
            for index, group in enumerate(self._groups)
            for sign, times in ends.items()
        ]

    def inner_point(self) -> list[Fraction] | None:
        """Return totals, however far out, that meet the strict conditions strictly."""
        rows = self.margin_rows(Fraction(1))
        if not (self._ball.rises and self._ball.falls):
            # Rows for the way that is barred have no part in the drift.
            sign = -1 if self._ball.rises else 1
            rows += [self._ball_row(index, group, sign) for index, group in enumerate(self._groups)]
        point = minimise_last(rows, self._check)
        return point[:-1] if point is not None and point[-1] < 1 else None

    def nearest_point(self) -> tuple[Fraction, list[Fraction]]:
        """Return the least drift, and totals, that meet the conditions with ties allowed."""
        rows = [self._condition_row(each) for each in self._conditions]
        for index, group in enumerate(self._groups):
            rows += [self._ball_row(index, group, 1), self._ball_row(index, group, -1)]
        while True:
            point = self.minimise(rows, None)
            assert point is not None, "the inner point is a solution"
            *totals, drift = point
            # Times stop at zero, so a group's least total is piecewise linear in the
            # drift. Its pieces are added only as they are violated.
            least = self._ball.corner(drift, raised=())
            violated = [
                self._ball_row(index, [task for task in group if least.units[task]], -1)
                for index, group in enumerate(self._groups)
                if totals[index] < least.load(group)
            ]
            if not violated:
                return drift, totals
            rows += violated

    def times(self, totals: Sequence[Fraction]) -> Times:
        """Return the times nearest to the nominal ones that give the groups these totals."""
        ball = self._ball
        times = dict(ball.centre)
        for group, nominal, total in zip(self._groups, self._nominal, totals, strict=True):
            sign = 1 if total > nominal else -1
            slopes = dict.fromkeys(group, sign)
            drift = Fraction(ball.box.drift_to_gain(abs(total - nominal), slopes, strictly=False))
            for task in group:
                times[task] = max(Fraction(0), times[task] + sign * drift * ball.weight(task))
        return Times.of(times)

    def _condition_row(
        self, condition: Condition, shortfall: int = 0, margin: Fraction | int = 0
    ) -> Row:
        self._check()
        slopes = [condition.slopes.get(group[0], 0) for group in self._groups]
        nominal = sum(s * total for s, total in zip(slopes, self._nominal, strict=True) if s)
        return [*(-slope for slope in slopes), -shortfall, -condition.amount - nominal - margin]

    def _ball_row(self, index: int, moving: Sequence[Task], sign: int) -> Row:
        """Keep a total within the drift of the `moving` tasks: above for sign 1, below for -1."""
        may_move = self._ball.rises if sign > 0 else self._ball.falls
        speed = sum(map(self._ball.weight, moving)) if may_move else 0
        return [*self._unit(index, sign), -speed, sign * self._ball.centre.load(moving)]

    def _unit(self, index: int, sign: int) -> list[int]:
        self._check()
        return [0] * index + [sign] + [0] * (len(self._groups) - index - 1)
