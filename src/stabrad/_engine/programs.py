"""The linear programs for conditions that pull a task both ways."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from stabrad._engine.conditions import Condition, Crossing, step_beyond
from stabrad._engine.simplex import Row, minimise_last
from stabrad._model.ball import DriftBall
from stabrad._model.tasks import Task
from stabrad._model.times import Times


def solve_programs(
    ball: DriftBall, conditions: Sequence[Condition], check: Callable[[], None]
) -> Crossing | None:
    """Return where the conditions first hold together, or None if they never do."""
    program = _Program(ball, conditions, check)
    # A rival that can only ever tie meets the closed conditions, but must not count.
    inner = program.inner_point()
    if inner is None:
        return None
    drift, nearest = program.nearest_point()
    edge = program.times(nearest)
    # The conditions hold all along the way from the edge to the inner point.
    reach, share = drift + step_beyond(drift), Fraction(1)
    while True:
        check()
        times = program.times([a + share * (b - a) for a, b in zip(nearest, inner, strict=True)])
        if ball.distance(times) <= reach:
            return Crossing(drift, times, edge)
        share /= 10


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
            groups[tuple(column)].append(task)
        self._groups = list(groups.values())
        self._nominal = [ball.centre.load(group) for group in self._groups]

    def inner_point(self) -> list[Fraction] | None:
        """Return totals, however far out, that meet the strict conditions strictly."""
        # The last variable is 1 less the margin by which they are met.
        rows = [self._condition_row(each, int(each.strictly)) for each in self._conditions]
        point = minimise_last(rows, self._check)
        return point[:-1] if point is not None and point[-1] < 1 else None

    def nearest_point(self) -> tuple[Fraction, list[Fraction]]:
        """Return the least drift, and totals, that meet the conditions with ties allowed."""
        rows = [self._condition_row(each, 0) for each in self._conditions]
        for index, group in enumerate(self._groups):
            rows += [self._ball_row(index, group, 1), self._ball_row(index, group, -1)]
        while True:
            point = minimise_last(rows, self._check)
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
            drift = Fraction(ball.drift_to_gain(abs(total - nominal), slopes, strictly=False))
            for task in group:
                times[task] = max(Fraction(0), times[task] + sign * drift * ball.weight(task))
        return Times.of(times)

    def _condition_row(self, condition: Condition, margin: int) -> Row:
        self._check()
        slopes = [condition.slopes.get(group[0], 0) for group in self._groups]
        nominal = sum(s * total for s, total in zip(slopes, self._nominal, strict=True) if s)
        return [*(-slope for slope in slopes), -margin, -condition.amount - nominal - margin]

    def _ball_row(self, index: int, moving: Sequence[Task], sign: int) -> Row:
        """Keep a total within the drift of the `moving` tasks: above for sign 1, below for -1."""
        self._check()
        row: list[Fraction | int] = [0] * len(self._groups)
        row[index] = sign
        return [*row, -sum(map(self._ball.weight, moving)), sign * self._ball.centre.load(moving)]
