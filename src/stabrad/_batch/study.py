"""A whole study: checks all that it is given, then runs it."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from stabrad._batch.inputs import as_path, find_entries
from stabrad._batch.journal import open_journal
from stabrad._batch.pools.cluster import Cluster
from stabrad._batch.pools.pool import Backend, LocalPool
from stabrad._batch.questions import questions
from stabrad._batch.requests import Reading
from stabrad._batch.results import BatchProgress, BatchResult
from stabrad._batch.run import Run, Tally
from stabrad._batch.settings import Settings
from stabrad._batch.sheet import require_replaceable, write_sheet
from stabrad._engine.clock import thread_count
from stabrad._hooks.admissible import Admissible
from stabrad._model.errors import InputError, Interrupted
from stabrad._model.numbers import Number, count
from stabrad._model.tasks import BalanceLike, Task, listed
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.text import PathLike
from stabrad._reports.words import counted

_MOST_JOBS = 10_000
_MOST_PROBLEMS = 1_000


def batch(
    inputs: PathLike | Iterable[PathLike],
    out: PathLike,
    problems: str | Iterable[str] | None = None,
    *,
    analysis: str | Iterable[str] = "radius",
    stations: Number | Iterable[Number] | None = None,
    cycle_time: Number | Iterable[Number] | None = None,
    manual: Iterable[Task] | None = None,
    balance: BalanceLike | None = None,
    uncertain_stations: Iterable[Number] | None = None,
    people: Number | Iterable[Number] | None = None,
    max_crew: Number | None = None,
    crews: Iterable[Number] | None = None,
    mix: Mapping[str, Number] | None = None,
    extras: Mapping[str, Any] | None = None,
    unit: str | None = None,
    products: Sequence[str | int] | Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    arcs: PathLike | None = None,
    cells: str | None = None,
    chain: bool = False,
    encoding: str | None = None,
    rules: Mapping[str, Any] | None = None,
    tolerance: Number | Iterable[Number] = 0,
    gamma: Number | Iterable[Number | None] | None = None,
    drift: Number | Iterable[Number] | None = None,
    relative: bool = False,
    inside: bool = False,
    admissible: Admissible | None = None,
    time_limit: Number | None = None,
    gap: Number = 0,
    threads: Number = 1,
    jobs: Number | None = None,
    scheduler: str | None = None,
    csv: PathLike | None = None,
    progress: Callable[[BatchProgress], object] | None = None,
) -> BatchResult:
    """Run analyses on many lines in parallel, storing each row as it is finished.

    Called again with the same `out`, it computes only the rows that are missing. A bad file or a
    crashed worker gets a row with the reason.

    `analysis`, `stations`, `people`, `cycle_time`, `tolerance`, `gamma` and `drift` each take one
    value or a list. Every combination gets a row, and each analysis ignores the options that it
    lacks.

    Parameters
    ----------
    inputs
        Files, folders, or tables with a ``file`` column and sizes.
    out
        The file of JSON lines to which rows are added.
    problems
        Each file gets a row for each. By default its sizes choose one, as in the command.
    analysis
        ``"radius"``, ``"solve"``, ``"most_stable"``, ``"regret"``, or ``"count"`` for
        `optimal_balances`.
    stations, cycle_time, manual, balance, uncertain_stations, people, max_crew, crews, mix, extras
        As for `Instance`. Each overrides what the tables and the files say.
    unit, products, sheet, columns, arcs, cells, chain, encoding
        As for `read`.
    rules
        As for `Instance`. They are added to each file's own.
    tolerance, gamma, relative, inside, admissible, time_limit, gap, threads
        As for `radius`. The time limit and the threads are for each row.
    drift
        As for `regret`.
    jobs
        How many rows are computed at once. By default one for each core, or the whole cluster.
    scheduler
        The address of a Dask scheduler to compute them on.
    csv
        A file for the rows of this study as CSV, written at its end.
    progress
        Called with a `BatchProgress` for each new row, and each note on the inputs.

    Raises
    ------
    InputError
        If an option, a list or an output cannot be used, or another run is writing `out`.
    Interrupted
        On Ctrl-C, with the rows so far.
    """
    shared = {
        "relative": relative,
        "inside": inside,
        "admissible": admissible,
        "time_limit": time_limit,
        "gap": gap,
        "threads": thread_count(threads),
    }
    reading = Reading(
        _names(problems),
        {
            "stations": stations,
            "cycle_time": cycle_time,
            "manual": manual,
            "balance": balance,
            "uncertain_stations": uncertain_stations,
            "people": people,
            "max_crew": max_crew,
            "crews": crews,
            "mix": mix,
            "unit": unit,
        },
        extras,
        ReadOptions(
            sheet=sheet,
            columns=columns,
            arcs=arcs,
            cells=cells,
            chain=chain,
            encoding=encoding,
            products=products,
        ),
        rules,
    )
    at_once = None if jobs is None else count(jobs, "the number of jobs", _MOST_JOBS)
    results, table = _outputs(out, csv)
    aside = [results, table, None if arcs is None else as_path(arcs, "arcs")]
    tally = Tally(progress)
    entries = find_entries(inputs, filter(None, aside), tally.tell)
    asked = [problem for entry in entries for problem in reading.problems_of(entry)]
    settings = Settings(shared, dict.fromkeys(filter(None, asked)))
    varied = {"tolerance": tolerance, "gamma": gamma, "drift": drift}
    each_line = questions(analysis, varied, settings.options)
    tally.total = len(asked) * reading.size_count * len(each_line)
    try:
        backend: Backend = (
            LocalPool(settings, at_once)
            if scheduler is None
            else Cluster(settings, at_once, scheduler, tally.tell)
        )
        with closing(backend), open_journal(results) as journal:
            tally.tell(f"The study has {counted(tally.total, 'row')}.")
            Run(journal, backend, tally).work(
                each
                for entry in entries
                for each in reading.requests(entry, each_line, settings, journal)
            )
    except KeyboardInterrupt:
        raise Interrupted(tally.result()) from None
    if table is not None:
        write_sheet(table, tally.result())
    return tally.result()


def _names(problems: str | Iterable[str] | None) -> list[str]:
    if problems is None:
        return []
    given = [problems] if isinstance(problems, str) else problems
    names = list(dict.fromkeys(map(str, listed(given, "the problems", _MOST_PROBLEMS))))
    if not names or not all(names):
        raise InputError("no problem is named; leave the problems out to let the sizes choose")
    return names


def _outputs(out: PathLike, csv: PathLike | None) -> tuple[Path, Path | None]:
    results = as_path(out, "the output")
    if csv is None:
        return results, None
    table = as_path(csv, "the CSV")
    if os.path.realpath(table) == os.path.realpath(results):
        raise InputError(f"{table} cannot hold both the results and the CSV")
    require_replaceable(table)
    return results, table
