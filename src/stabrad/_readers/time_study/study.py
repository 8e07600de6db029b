"""`time_study`: reads new times, from a file or as given, and holds a balance against them."""

import logging
import math
import os
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from stabrad._analyses.time_study.readings import checked_readings, new_times
from stabrad._analyses.time_study.search import TimeStudySearch
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number
from stabrad._model.options import Options
from stabrad._model.tasks import BalanceLike
from stabrad._readers.text import PathLike
from stabrad._readers.time_study.read import StudyOptions, read_study
from stabrad._results.time_study import TimeStudyResult


def time_study(
    instance: Instance,
    problem: str,
    times: PathLike | Mapping[Any, Any],
    balance: BalanceLike | None = None,
    tolerance: Number = 0,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    rating: Number | None = None,
    allowance: Number | None = None,
    crews: Iterable[Number] | None = None,
    gamma: Number | None = None,
    max_moves: Number | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    cells: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    threads: Number = 1,
    progress: Listener | None = None,
) -> TimeStudyResult:
    """Hold the balance in use against new times for some or all of its tasks.

    It finds how far the times have drifted, whether the stability radius covers that, whether the
    balance still makes its takt and is still the best, and if not, what to move.

    Parameters
    ----------
    instance
        The line, with its old times, its arcs and its rules.
    problem
        The name of an installed plugin; ``stabrad plugins`` lists them.
    times
        A table's file, or a mapping from a task to its new time or to a list of readings, whose
        mean is the time. With several products, a task has a mapping from products to either.
    balance, crews
        The balance in use; by default the instance's.
    tolerance, relative, gamma
        As for `radius`. They say how drift is measured, and what still counts as the best.
    time_limit
        Seconds after which the verdicts that are proved are returned.
    rating, allowance
        Those of all readings, such as ``"95%"`` and ``"15%"``. A time is then its reading times
        the rating, times 1 plus the allowance.
    max_moves
        As for `rebalance`.
    sheet, columns, cells, encoding
        As for `read`, about the file of `times`. The roles of its columns are ``id``, ``time``,
        ``product``, ``rating`` and ``allowance``; ``time`` may be several, as ``"C:G"``.
    unit
        That of the file's times, if it names none. By default it is the line's.
    threads
        How many a search may run.
    progress
        Called with a `Progress` whenever the bounds of a search move.

    Raises
    ------
    InputError
        If there is no balance in use, or the new times are ambiguous or name an unknown task.
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock, line = (
        Clock(time_limit, progress, threads=threads),
        with_balance(instance, balance, crews),
    )
    of_a_file: dict[str, Any] = {"sheet": sheet, "columns": columns, "cells": cells, "unit": unit}
    options = StudyOptions(**of_a_file, encoding=encoding, rating=rating, allowance=allowance)
    if isinstance(times, str | os.PathLike):
        readings, account = read_study(times, line, options)
        logging.getLogger("stabrad").info("%s", " ".join(account))
    elif given := [name for name, value in of_a_file.items() if value is not None]:
        raise InputError(
            f"{given[0]}= is about a file, but the new times are not one; leave it out"
        )
    else:
        factor = math.prod(options.factors().values())
        found = checked_readings(line, times).items()
        readings = {key: [time * factor for time in own] for key, own in found}
    asked = Options.read(tolerance, relative, False)
    search = TimeStudySearch(line, problem, new_times(line, readings), asked, gamma, clock)
    return conclude(partial(search.work, max_moves, threads, progress), search.answer)
