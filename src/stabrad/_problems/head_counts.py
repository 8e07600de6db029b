"""`head_counts`: what a straight line could do with a few people more, or fewer.

Each head count gets four searches. They go column by column, so that a time limit leaves every row
its cycle time before any row gets its moves.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import attrs

from stabrad._analyses.least_stations import least_stations, most_people
from stabrad._analyses.rebalancing.rebalance import first_step
from stabrad._analyses.stablest.search import most_stable
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.solve import solve
from stabrad._hooks.problem import Problem
from stabrad._model.affine import largest_value
from stabrad._model.errors import InputError, Interrupted, excerpt
from stabrad._model.instance import Instance, with_balance, with_checked
from stabrad._model.limits import MAX_STATIONS
from stabrad._model.lines.crews import head_count
from stabrad._model.lines.paces import paces
from stabrad._model.numbers import Number, non_negative
from stabrad._model.options import read_gamma, switch
from stabrad._model.tasks import Balance, BalanceLike, name_some
from stabrad._model.timing import Timing
from stabrad._problems.implied import FASTEST_LINE, RUNNING_LINE
from stabrad._results.head_counts import HeadCountRow, HeadCountTable
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import Result
from stabrad._tuning import Moves, TimeShares


def head_counts(
    instance: Instance,
    around: Number = 2,
    balance: BalanceLike | None = None,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    crews: Iterable[Number] | None = None,
    gamma: Number | None = None,
    threads: Number = 1,
    progress: Listener | None = None,
) -> HeadCountTable:
    """Find the cycle time, the takt margin and the fewest moves for each of several head counts.

    The line is a straight one, and its pins count places from its start. Without crews, its head
    count is its number of stations. If no head count nearby makes the takt, the least one that
    does gets a row too.

    Parameters
    ----------
    instance
        The line as it is now. Without a takt, it is held to the cycle time of its balance.
    around
        How many people fewer, and more, than the line has.
    balance, crews
        The balance in use, from which moves are counted; by default the instance's, if any.
    relative
        Measure the takt margin as a share of each task's time.
    time_limit
        Seconds after which the figures so far are returned, with their bounds. A search for moves
        also ends after a fixed amount of work.
    gamma
        For the takt margin, the most tasks of a station that run over in full at once.
    threads
        How many a search may run.
    progress
        Called with a `Progress` whenever a search is done.

    Raises
    ------
    InputError
        If the line has no head count, no balance and no takt.
    Interrupted
        On Ctrl-C, with the table so far.
    """
    clock, line = (
        Clock(time_limit, progress, threads=threads),
        with_balance(instance, balance, crews),
    )
    if (steps := non_negative(around, "'around'")).denominator > 1:
        raise InputError(f"'around' is {excerpt(around)}, but must be a whole number of people")
    options = {"relative": switch(relative, "relative"), "gamma": read_gamma(gamma)}
    table = _Table(line, int(steps), clock, options | {"threads": threads})
    return conclude(table.work, table.answer)


def is_plain_line(problem: Problem) -> bool:
    """Tell whether a problem is that of a straight line with its paces, as `head_counts` takes."""
    declared = problem.declared
    has_paces = declared.terms_are in ("station loads", "station paces")
    is_plain = declared.straight_line and declared.all_partitions
    has_own_times = bool(problem.timing.owners) and not problem.instance.products
    return is_plain and (has_paces or declared.limits_are_paces) and not has_own_times


def _assumptions(line: Instance) -> Iterator[str]:
    if line.extras:
        yield (
            "This is for a plain, straight line, and takes no account of the extras "
            f"{name_some(map(excerpt, line.extras))}."
        )
    if line.rules.stations:
        yield (
            "Here a pin counts places from the start of the line, whichever stations open or "
            "close before it. Rebalancing for one head count keeps a pin with its named station, "
            "so its figures may differ."
        )
    if line.uncertain_stations:
        yield "The uncertain stations are those at the same places from the start of the line."


class _Table:
    def __init__(self, line: Instance, around: int, clock: Clock, options: dict[str, Any]) -> None:
        self._start, self._around, self._clock, self._options = line.balance, around, clock, options
        self._takt = line.cycle_time
        if self._takt is None and line.balance is not None:
            times = Timing.of(line, line.product_times).times
            self._takt = largest_value(paces(line, line.balance), times)
        self._present = line.stations or head_count(line.balance or ())
        if not self._present and self._takt is None:
            raise InputError(
                "there is no head count to start from: give --people or --stations, a balance, "
                "or a takt"
            )
        self._line = with_checked(line, balance=None, cycle_time=self._takt)
        self._rows: dict[int, HeadCountRow] = {}
        self._done = self._planned = 0

    def work(self) -> None:
        most = min(most_people(self._line), MAX_STATIONS)
        self._present = self._present or self._fewest_for_takt(1) or most
        centre = min(self._present, most)
        last = min(most, centre + self._around)
        counts = list(range(max(1, centre - self._around), last + 1))
        self._rows = {people: HeadCountRow(people=people) for people in counts}
        columns: dict[str, Callable[[HeadCountRow], Result | None]] = {"fastest": self._fastest}
        if self._takt is not None:
            columns["safest"] = self._safest
        if self._start is not None:
            columns |= {"to_takt": self._to_takt, "to_output": self._to_output}
        self._planned = len(columns) * len(counts)
        self._fill(counts, "fastest", self._fastest)
        is_short = self._takt is not None and not any(
            map(self._is_fast_enough, self._rows.values())
        )
        if is_short and last < most and (enough := self._fewest_for_takt(last + 1)):
            self._rows[enough] = HeadCountRow(people=enough)
            self._planned += len(columns)
            self._fill([enough], "fastest", self._fastest)
        for name, search in list(columns.items())[1:]:
            self._fill(list(self._rows), name, search)
        self._rows = {p: attrs.evolve(row, is_complete=True) for p, row in self._rows.items()}

    def answer(self) -> HeadCountTable:
        return HeadCountTable(
            present=self._present,
            takt=self._takt,
            relative=self._options["relative"],
            head_counts=tuple(self._rows.values()),
            notes=tuple(_assumptions(self._line)),
        )

    def _fill(
        self, counts: list[int], name: str, search: Callable[[HeadCountRow], Result | None]
    ) -> None:
        for people in sorted(counts, key=lambda people: abs(people - self._present)):
            self._clock.check()
            row = self._rows[people]
            try:
                found: Any = search(row)
            except Interrupted as interrupted:
                self._rows[people] = attrs.evolve(row, **{name: interrupted.result})
                raise
            self._rows[people], self._done = attrs.evolve(row, **{name: found}), self._done + 1
            self._clock.report("head counts", Fraction(self._done), Fraction(self._planned))

    @property
    def _seconds(self) -> float:
        later, weight = max(0, self._planned - self._done - 1), TimeShares.turns_of_a_head_count
        return self._clock.seconds_left * (weight / (weight + later))

    def _is_fast_enough(self, row: HeadCountRow) -> bool:
        found, takt = row.cycle_time, self._takt
        return found is not None and takt is not None and found <= takt

    def _with(self, row: HeadCountRow) -> Instance:
        return with_checked(self._line, stations=row.people)

    def _fewest_for_takt(self, first: int) -> int | None:
        problem = Problem(with_checked(self._line, stations=first), RUNNING_LINE)
        seconds = min(self._clock.seconds_left / 4, TimeShares.least_stations_seconds)
        return least_stations(problem, first, seconds).enough

    def _fastest(self, row: HeadCountRow) -> Result:
        return solve(self._with(row), FASTEST_LINE, self._seconds, threads=self._options["threads"])

    def _safest(self, row: HeadCountRow) -> Result:
        return most_stable(self._with(row), RUNNING_LINE, time_limit=self._seconds, **self._options)

    def _to_takt(self, row: HeadCountRow) -> RebalanceResult | None:
        known = [row.safest.balance if row.safest else None]
        known += [row.fastest.balance] if row.fastest and self._is_fast_enough(row) else []
        return self._first_step(row, self._takt, known, Moves.work_for_takt)

    def _to_output(self, row: HeadCountRow) -> RebalanceResult | None:
        if row.cycle_time == self._takt and row.to_takt:
            return row.to_takt
        known = [row.fastest.balance if row.fastest else None]
        return self._first_step(row, row.cycle_time, known, Moves.work_for_output)

    def _first_step(
        self, row: HeadCountRow, takt: Fraction | None, found: list[Balance | None], work: int
    ) -> RebalanceResult | None:
        if not (known := list(filter(None, found))):
            return None
        assert self._start is not None
        line = with_checked(self._with(row), cycle_time=takt)
        clock = self._clock.at_most(self._seconds).muted()
        options = {name: self._options[name] for name in ("relative", "gamma")}
        return first_step(line, RUNNING_LINE, self._start, known, work, clock, **options)
