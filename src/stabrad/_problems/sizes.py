"""Supplies the size that one problem needs from the size that another was given."""

from contextlib import suppress
from functools import cached_property

from stabrad._engine.clock import Clock
from stabrad._engine.optimum import Optimum
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_checked
from stabrad._model.lines.crews import head_count
from stabrad._model.numbers import readable
from stabrad._problems.implied import FEWEST_STATIONS, least_cycle_time


class Sizes:
    """An instance without its balance, completed only for the problems that refuse it."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._clock, self._balance = clock, instance.balance
        self._bare = with_checked(instance, balance=None)
        if instance.stations is None and instance.cycle_time is None and instance.balance:
            self._bare = with_checked(self._bare, stations=head_count(instance.balance))

    def bind(self, name: str) -> tuple[Problem, str]:
        """Return the problem on the instance, and a note if a size was derived for it."""
        bare = self._bare
        try:
            return Problem(bare, name), ""
        except InputError:
            if bare.stations is None and self._balance:
                # Feasibility is a question about the line as it runs, on the stations that it has.
                with suppress(InputError):
                    running = Problem(with_checked(bare, stations=head_count(self._balance)), name)
                    if running.declared.feasibility_only:
                        return running, ""
            if self._completed is None:
                raise
        instance, note = self._completed
        return Problem(instance, name), note

    @cached_property
    def _completed(self) -> tuple[Instance, str] | None:
        bare = self._bare
        if (bare.stations is None) == (bare.cycle_time is None):
            return None
        try:
            problem = Problem(bare, least_cycle_time(bare) if bare.stations else FEWEST_STATIONS)
        except InputError:
            return None
        optimum = Optimum(DecisionOracle(problem), problem.times, self._clock, "the missing size")
        with suppress(OutOfTime):
            optimum.close()
        if (value := optimum.value) is None:
            return None
        least = "the least" if optimum.status == "exact" else "the least found in the time"
        if bare.stations:
            note = f"The cycle time {readable(value)} is derived: {least} for these stations."
            return with_checked(bare, cycle_time=value), note
        counted = "people" if bare.max_crew > 1 else "stations"
        note = f"The number of {counted}, {value}, is derived: {least} for the cycle time."
        return with_checked(bare, stations=int(value)), note
