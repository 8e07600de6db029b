"""Keeps the Pareto front: the best balance known for each number of moves."""

from fractions import Fraction
from typing import TypeAlias

import attrs

from stabrad._analyses.margins import takt_margin
from stabrad._analyses.rebalancing.moves import Matching, Start
from stabrad._analyses.rebalancing.staffing import Staffing
from stabrad._hooks.problem import Problem
from stabrad._model.ball import DriftBall
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, option_of
from stabrad._results.rebalance import RebalanceStep
from stabrad._tuning import Moves

Rank: TypeAlias = tuple[Fraction, Drift]
"""The objective and the negated margin: less is better."""


@attrs.frozen(eq=False)
class Point:
    """A feasible balance. Its `changes` count the people who move, or the options that differ."""

    moves: int
    objective: Fraction
    margin: Drift | None
    balance: Balance
    matching: Matching
    changes: int = 0

    @property
    def rank(self) -> Rank:
        """See `Rank`."""
        return self.objective, -(self.margin or Fraction(0))


class ParetoFront:
    """Points by rising moves, each better than the last. The plugin has checked every one."""

    def __init__(self, problem: Problem, ball: DriftBall, start: Start) -> None:
        self.problem, self.ball, self.start = problem, ball, start
        self.points: tuple[Point, ...] = ()
        self.staffing = Staffing(problem, ball, start)
        # The work of going over all tasks, as an offer does, where a node of the search is 1.
        self.pass_cost = 3 + len(problem.instance.times) // 20
        self.pass_cost *= Moves.cost_of_paces**2 if problem.has_paces else 1

    def within(self, moves: int) -> Point | None:
        """Return the best point of at most this many moves."""
        return next((point for point in reversed(self.points) if point.moves <= moves), None)

    def offer_tasks(self, stations: Balance) -> None:
        """Do as `offer` does, for stations that have yet to be given their crews or options."""
        for balance in self.staffing.proposals(stations):
            self.offer(balance)

    def offer(self, balance: Balance) -> None:
        """Keep stations, which hold each task once, if they are a balance that is of use."""
        if self.problem.accepts(balance) and self.problem.admits(balance):
            self.keep(balance)

    def keep(self, balance: Balance) -> None:
        """Do as `offer` does, for one that is known to be a balance and to obey the rules."""
        problem, times = self.problem, self.ball.centre
        if problem.broken_limit(balance, times) is not None:
            return
        objective = problem.value(balance, times)
        if self.points and self.points[0].moves == 0 and objective > self.points[0].objective:
            return
        moves, matching = self.start.match(balance)
        rival = self.within(moves)
        if moves > len(self.start.home) or (rival is not None and objective > rival.objective):
            return
        point = Point(moves, objective, takt_margin(problem, self.ball, balance), balance, matching)
        is_better = rival is None or point.rank < rival.rank
        if self.staffing.options and (is_better or (rival and rival.changes)):
            is_tied = rival is not None and (rival.moves, rival.rank) == (moves, point.rank)
            point = self._settled(point) if is_better or is_tied else point
            is_better = rival is None or point.rank < rival.rank
            is_better |= is_tied and rival is not None and point.changes < rival.changes
        if is_better:
            point = attrs.evolve(point, balance=problem.adopt(point.balance))
            fewer = [each for each in self.points if each.moves < moves]
            better = [each for each in self.points if each.rank < point.rank]
            # One assignment, since Ctrl-C may come at any moment.
            self.points = (*fewer, point, *better)

    def _settled(self, point: Point) -> Point:
        """Return a point with the same tasks that is as good, and changes the fewest people."""
        problem, times, matching = self.problem, self.ball.centre, point.matching
        point = attrs.evolve(point, changes=self._changes(point.balance, matching))
        for balance in self.staffing.nearer(point.balance, matching):
            changes = self._changes(balance, matching)
            is_nearer = changes < point.changes and problem.accepts(balance)
            if (
                is_nearer
                and problem.admits(balance)
                and problem.broken_limit(balance, times) is None
            ):
                margin = takt_margin(problem, self.ball, balance)
                other = Point(point.moves, problem.value(balance, times), margin, balance, matching)
                if other.rank <= point.rank:
                    return self._settled(other)
        return point

    def _changes(self, balance: Balance, matching: Matching) -> int:
        if self.problem.instance.max_crew > 1:
            return sum(each.people for each in self.start.transfers(balance, matching))
        before = self.start.options(matching)
        return sum(old != option_of(station) for old, station in zip(before, balance, strict=True))

    def step(self, point: Point) -> RebalanceStep:
        """Return a point as a result states it."""
        changes = self.start.changes(point.balance, point.matching)
        has_crews = self.problem.instance.max_crew > 1
        return RebalanceStep(
            moves=point.moves,
            objective=point.objective,
            margin=point.margin,
            balance=point.balance,
            moved=tuple(move for move in changes if move.from_station is not None),
            placed=tuple(move for move in changes if move.from_station is None),
            origins=tuple(None if index is None else index + 1 for index in point.matching),
            transfers=tuple(self.start.transfers(point.balance, point.matching)) * has_crews,
        )
