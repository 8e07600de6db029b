"""Advises on a line that misses its takt or has a long task: what it needs, and what to run."""

import json
import shlex
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import click

from stabrad._analyses.least_stations import least_stations
from stabrad._model.errors import Interrupted
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._model.tasks import Balance, station_names
from stabrad._problems.with_crews import WithCrews, with_crews
from stabrad._reports.blocks import Block, Listing
from stabrad._reports.findings import stations_needed
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.crews import (
    crews_without_moves,
    long_task_advice,
    too_long,
    too_long_table,
    what_crews_give,
)
from stabrad._reports.stations import stations
from stabrad._reports.words import sentence
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import RadiusResult, Result, SolveResult
from stabrad._tuning import TimeShares

# The flags that say which line is meant, but for its number of stations.
_OF_THE_LINE = (
    *("problem", "cycle_time", "takt", "manual", "balance", "extras"),
    *("max_crew", "crews", "mix", "products", "demand", "available", "unit"),
    *("relative", "gamma", "uncertain_stations"),
    *("rating", "allowance", "study_sheet", "study_columns", "study_cells", "study_unit"),
    *("together", "apart", "pins", "max_kinds"),
    *("sheet", "columns", "arcs", "cells", "chain", "encoding"),
)


class Advice:
    """What goes with a result, found in so many seconds. Ctrl-C ends only its searches."""

    def __init__(self, line: Instance, result: Result, seconds: float) -> None:
        self._line, self._result, self.is_interrupted = line, result, False
        self._seconds = min(seconds, TimeShares.least_stations_seconds)
        self._balance: Balance | None = getattr(result, "balance", None)
        self._in_use = result.start if isinstance(result, RebalanceResult) else line.balance
        self._people = result.stations or head_count(self._in_use or self._balance or ())

    @cached_property
    def crews(self) -> WithCrews | None:
        """What crews would do, if the line misses its takt because some tasks are too long."""
        if not self._misses_takt or (takt := self._formatter.takt) is None:
            return None
        try:
            return with_crews(self._formatter.problem, takt, self._people, self._seconds)
        except KeyboardInterrupt:
            self.is_interrupted, self._seconds = True, 0
            return None

    def first(self) -> Iterator[Block]:
        """Yield what to do if the result shows that the line misses its takt at nominal times."""
        if not self._misses_takt:
            return
        formatter, people = self._formatter, self._people
        if (crews := self.crews) is not None:
            yield too_long(formatter, crews)
            yield from too_long_table(formatter, crews)
            if words := what_crews_give(formatter, crews, people):
                yield sentence([words, crews_without_moves(formatter, self._in_use)])
            if crews.least and crews.least.enough:
                size = ["--max-crew", str(crews.max_crew), "--people", str(crews.least.enough)]
                yield self._command(size, but="max_crew")
            return
        try:
            least = least_stations(formatter.problem, people, self._seconds)
        except Interrupted as interrupted:
            least, self.is_interrupted = interrupted.result, True
        if words := stations_needed(formatter, people, least):
            yield words
        is_known = least.enough == people and isinstance(self._result, RebalanceResult)
        if least.enough is not None and not is_known:
            size = ["--people" if self._line.max_crew > 1 else "--stations", str(least.enough)]
            yield self._command(size * (least.enough != head_count(self._in_use or ())))

    def last(self) -> Iterator[Block]:
        """Yield a balance with the crews that are needed, or say that crews could do better."""
        if self.crews and (staffed := self.crews.staffed) and staffed.balance:
            yield "This balance with crews makes the takt:"
            formatter = Formatter(self._line, staffed)
            yield from stations(
                formatter, staffed.balance, names=station_names((), len(staffed.balance))
            )
        elif isinstance(self._result, SolveResult | RadiusResult | RebalanceResult):
            steps = getattr(self._result, "steps", ())
            last, times = steps[-1] if steps else self._result, self._line.times
            # On a long line, a formatter takes a while to make.
            longest = Fraction(max(times.units.values()), times.scale * self._line.max_crew)
            if getattr(last, "objective", None) != longest:
                return
            words, flags = long_task_advice(self._formatter, getattr(last, "balance", None))
            if words:
                instead = " in place of --stations" * _is_given("stations")
                yield f"{words} To ask, give {flags}{instead}."

    @cached_property
    def _formatter(self) -> Formatter:
        return Formatter(self._line, self._result)

    @cached_property
    def _misses_takt(self) -> bool:
        if self._result.status != "infeasible" or self._result.admissible:
            return False
        problem, balance = self._formatter.problem, self._balance
        if not problem.declared.feasibility_only or self._formatter.takt is None:
            return False
        return balance is None or problem.broken_limit(balance, problem.times) is not None

    def _command(self, size: list[str], but: str = "") -> Listing:
        name, finds = (
            ("rebalance", "the fewest moves") if self._in_use else ("stablest", "a balance")
        )
        arguments = list(_line_arguments(but))
        if (study := click.get_current_context().params.get("study")) is not None:
            # The new times are in no line's file, so only the same command can ask about them.
            name, arguments = "timestudy", [arguments[0], study, *arguments[1:]]
        words = shlex.join(["stabrad", name, *arguments, *size, "--out", "plan.xlsx"])
        return Listing(f"This finds {finds} to make the takt, and writes the plan:", [words])


def _is_given(flag: str) -> bool:
    return click.get_current_context().params.get(flag) is not None


def _line_arguments(but: str) -> Iterator[str]:
    """Yield the file and the flags of the running command that describe the line, `but` one."""
    context = click.get_current_context()
    yield context.params["file"]
    for flag in context.command.params:
        value = context.params[flag.name] if flag.name in {*_OF_THE_LINE} - {but} else None
        if isinstance(value, dict):
            write = json.dumps if flag.name == "extras" else lambda header: header or ""
            value = tuple(f"{key}={write(each)}" for key, each in value.items())
        for each in value if isinstance(value, tuple) else filter(None, [value]):
            yield from [flag.opts[0]] if each is True else [flag.opts[0], each]
