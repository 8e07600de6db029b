"""Runs the searches of a time study: the old radius, the new optimum, and the moves if need be."""

from collections.abc import Callable
from typing import Any

from stabrad._analyses.rebalancing.rebalance import rebalance
from stabrad._analyses.time_study.verdicts import verdicts
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.oracle import bind
from stabrad._engine.radius import RadiusSearch
from stabrad._engine.solve import solve
from stabrad._hooks.problem import Problem
from stabrad._model.errors import InputError, Interrupted
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._model.options import Options
from stabrad._results.results import settings_in
from stabrad._results.time_study import NewTime, TimeStudyResult, retimed
from stabrad._tuning import TimeShares


class TimeStudySearch:
    """The state of one call of `time_study`. `answer` is true at every moment of `work`."""

    def __init__(
        self,
        line: Instance,
        name: str,
        new: tuple[NewTime, ...],
        options: Options,
        gamma: Number | None,
        clock: Clock,
    ) -> None:
        if line.balance is None:
            raise InputError(
                "a time study is about the balance in use: give --balance, or balance=, or a "
                "station column in the line"
            )
        oracle = bind(line, name, None, None, clock, gamma)
        self._problem, self._new, self._clock = oracle.problem, new, clock
        if self._problem.timing.owners and not line.products:
            raise InputError(
                f"{name} gives the tasks times of its own, which a time study cannot replace; "
                "choose another problem"
            )
        self._radius = RadiusSearch(oracle, options, clock.share(TimeShares.radius_of_a_study))
        self._found: dict[str, Any] = {"optimum": None, "rebalance": None}
        self._notes: tuple[str, ...] = ()

    def work(self, max_moves: Number | None, threads: Number, progress: Listener | None) -> None:
        """Do the searches, each in its share of the time."""
        radius = conclude(self._radius.work, self._radius.answer)
        old, shared = self._problem, {"threads": threads, "progress": progress}
        line = retimed(old.instance, self._new)
        try:
            Problem(line, old.name)
        except InputError as error:
            self._notes = (f"At the new times {old.name} has no balance: {error}.",)
            return
        if not old.declared.feasibility_only:
            self._run("optimum", solve, line, self._clock.seconds_left / 2, shared)
        found = verdicts(old, self._new, radius, self._found["optimum"])
        if False in (found["is_best"], found["makes_takt"]):
            asked = {"max_moves": max_moves, "relative": radius.relative, "gamma": radius.gamma}
            self._run("rebalance", rebalance, line, self._clock.seconds_left, shared | asked)

    def answer(self) -> TimeStudyResult:
        """Return what is proved so far."""
        radius = self._radius.answer()
        found = verdicts(self._problem, self._new, radius, self._found["optimum"])
        assert radius.balance is not None
        settings = settings_in(radius)
        settings["notes"] = self._problem.notes + self._notes
        return TimeStudyResult(
            **settings,
            **found,
            **self._found,
            status="bounded" if None in (found["inside_radius"], found["is_best"]) else "exact",
            balance=radius.balance,
            relative=radius.relative,
            new_times=self._new,
            radius=radius,
        )

    def _run(
        self,
        field: str,
        analysis: Callable[..., object],
        line: Instance,
        seconds: float,
        options: dict[str, Any],
    ) -> None:
        try:
            self._found[field] = analysis(line, self._problem.name, time_limit=seconds, **options)
        except Interrupted as interrupted:
            self._found[field] = interrupted.result
            raise
