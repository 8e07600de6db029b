"""Advises on a running line that misses its takt: how many stations it needs, and what to run."""

import json
import shlex
from collections.abc import Iterator

import click

from stabrad._analyses.least_stations import least_stations
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._reports.blocks import Listing
from stabrad._reports.findings import stations_needed
from stabrad._reports.formatter import Formatter
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import Result
from stabrad._tuning import TimeShares

# The flags that say which line is meant, but for its number of stations.
_OF_THE_LINE = (
    *("problem", "cycle_time", "takt", "manual", "balance", "extras"),
    *("max_crew", "crews", "mix"),
    *("relative", "gamma", "uncertain_stations"),
    *("together", "apart", "pins", "max_kinds"),
    *("sheet", "columns", "arcs", "cells", "chain", "encoding"),
)


def takt_advice(line: Instance, result: object, seconds: float) -> Iterator[str | Listing]:
    """Yield what to do if a result shows that a line misses its takt at the nominal times."""
    if not isinstance(result, Result) or result.status != "infeasible" or result.admissible:
        return
    formatter = Formatter(line, result)
    problem, balance = formatter.problem, getattr(result, "balance", None)
    if not problem.declared.feasibility_only or formatter.takt is None:
        return
    if balance is not None and problem.broken_limit(balance, problem.times) is None:
        return
    in_use = result.start if isinstance(result, RebalanceResult) else line.balance
    count = result.stations or head_count(in_use or balance or ())
    least = least_stations(problem, count, min(seconds, TimeShares.least_stations_seconds))
    if words := stations_needed(formatter, count, least):
        yield words
    if least.enough is None or (least.enough == count and isinstance(result, RebalanceResult)):
        return
    command, finds = ("rebalance", "the fewest moves") if in_use else ("stablest", "a balance")
    size = "--people" if line.max_crew > 1 else "--stations"
    stations = [size, str(least.enough)] * (least.enough != head_count(in_use or ()))
    words = shlex.join(["stabrad", command, *_line_arguments(), *stations, "--out", "plan.xlsx"])
    yield Listing(f"This finds {finds} to make the takt, and writes the plan:", [words])


def _line_arguments() -> Iterator[str]:
    """Yield the file and the flags of the running command that describe the line."""
    context = click.get_current_context()
    yield context.params["file"]
    for flag in context.command.params:
        value = context.params[flag.name] if flag.name in _OF_THE_LINE else None
        if isinstance(value, dict):
            write = json.dumps if flag.name == "extras" else lambda header: header or ""
            value = tuple(f"{key}={write(each)}" for key, each in value.items())
        for each in value if isinstance(value, tuple) else filter(None, [value]):
            yield from [flag.opts[0]] if each is True else [flag.opts[0], each]
