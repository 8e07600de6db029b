"""The report on the head counts around a line's own."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP
from fractions import Fraction
from typing import Any

from stabrad._analyses.margins import problem_of
from stabrad._model.instance import Instance
from stabrad._model.numbers import text
from stabrad._model.tasks import Task, name_some
from stabrad._problems.with_crews import crews_needed, total_work
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.units import Units
from stabrad._reports.words import DIGITS, counted, sentence
from stabrad._results.head_counts import HeadCountRow, HeadCountTable

_OPEN = "?"
_MOST_TASKS = 20


def head_counts_report(line: Instance, table: HeadCountTable) -> Iterator[Block]:
    """Yield the fewest people who make the takt, the table, and how to read it."""
    yield Headline(_headline(Units(line, table.relative), table))
    yield from head_counts_table(line, table)


def head_counts_table(
    line: Instance, table: HeadCountTable, digits: int = DIGITS
) -> Iterator[Table | str]:
    """Yield a row for each head count, without the columns that would tell nothing."""
    if not (rows := table.head_counts):
        return
    units, has_size = Units(line, table.relative, digits), bool(line.stations or line.balance)
    marks = [" (now)" * (row.people == table.present and has_size) for row in rows]
    heads = [f"{row.people:,}{mark}" for row, mark in zip(rows, marks, strict=True)]
    columns = {"People" if line.max_crew > 1 else "Stations": heads}
    if any(units.rate(row.cycle_time) for row in rows):
        columns["Pieces an hour"] = [_output(units, row) for row in rows]
    columns["Cycle time"] = [_cycle_time(units, row) for row in rows]
    if table.takt is not None:
        columns["Takt margin"] = [_margin(units, row) for row in rows]
    if line.balance is not None:
        columns["Moves for takt"] = [
            _moves(row.moves_for_takt_lower, row.moves_for_takt, row.makes_takt is False)
            for row in rows
        ]
        columns["Moves for output"] = [
            _moves(row.moves_for_output_lower, row.moves_for_output, _has_no_balance(row))
            for row in rows
        ]
    yield Table(tuple(columns), list(zip(*columns.values(), strict=True)), range(len(columns)))
    if table.takt is not None and (needed := crews_needed(line, table.takt)):
        yield _too_long(units, needed)
    is_open = any(_OPEN in column for column in columns.values())
    yield sentence(
        [_meaning(units, table), f"A {_OPEN} marks what the time did not reach." * is_open]
    )


def with_output(line: Instance, table: HeadCountTable) -> dict[str, Any]:
    """Return a table's JSON, with each row's pieces an hour if the unit of the times is known."""
    fields, units = table.to_dict(), Units(line, table.relative)
    for row, written in zip(table.head_counts, fields["head_counts"], strict=True):
        if (pieces := units.hourly(row.cycle_time)) is not None:
            written["pieces_an_hour"] = text(pieces)
            written["pieces_an_hour_upper"] = text(units.hourly(row.cycle_time_lower))
    return fields


def _headline(units: Units, table: HeadCountTable) -> str:
    rows, noun = table.head_counts, "person" if units.line.max_crew > 1 else "station"
    if table.takt is None:
        return f"The least cycle times around {counted(table.present, noun)}"
    whose = "The takt" if units.line.cycle_time is not None else "The present cycle time"
    takt = f"{whose} of {units.with_output(table.takt)}"
    if units.line.rules.stations:
        takt = f"With the pins at their places, t{takt[1:]}"
    first = next((row for row in rows if row.makes_takt), None)
    if crews_needed(units.line, table.takt):
        return f"{takt} is out of reach without {'larger ' * (units.line.max_crew > 1)}crews"
    if first is None or first.safest is None:
        is_proved = rows and all(row.makes_takt is False for row in rows)
        verb = "is out of reach" if is_proved else "was not reached in the time"
        return f"{takt} {verb} around {counted(table.present, noun)}"
    enough, work = first.people, total_work(problem_of(units.line, first.safest))
    is_least = enough == 1 or work > table.takt * (enough - 1)
    is_least |= any(row.people == enough - 1 and row.makes_takt is False for row in rows)
    return f"{takt} {'needs' if is_least else 'can be made with'} {counted(enough, noun)}"


def _too_long(units: Units, needed: dict[Task, int]) -> str:
    line = units.line
    told = (
        f"{f'{line.names[task]} ({task})' if task in line.names else f'task {task}'} takes "
        f"{units.time(line.times[task])} and needs a crew of {crew:,}"
        for task, crew in needed.items()
    )
    return (
        f"No head count makes the takt, as {name_some(told, _MOST_TASKS)}. "
        f"To allow such crews, give --max-crew {max(needed.values())}."
    )


def _has_no_balance(row: HeadCountRow) -> bool:
    return row.fastest is not None and row.fastest.status == "infeasible"


def _cycle_time(units: Units, row: HeadCountRow) -> str:
    lower, found = row.cycle_time_lower, row.cycle_time
    if found is None or lower is None:
        return "no balance" if _has_no_balance(row) else _OPEN
    return f"{units.time(lower, ROUND_DOWN)} to " * (lower < found) + units.time(found)


def _output(units: Units, row: HeadCountRow) -> str:
    if not (found := units.rate(row.cycle_time)):
        return _OPEN * (row.cycle_time is None and not _has_no_balance(row))
    if row.cycle_time_lower == row.cycle_time:
        return found
    most = units.hourly(row.cycle_time_lower)
    return f"{found} or more" if most is None else f"{found} to {units.number(most, ROUND_UP)}"


def _margin(units: Units, row: HeadCountRow) -> str:
    if not row.makes_takt:
        return _OPEN if row.makes_takt is None else "misses takt"
    found, most = row.margin or Fraction(0), row.margin_upper
    if most == found:
        return units.margin(found)
    if not isinstance(most, Fraction):
        return f"{units.margin(found)} or more"
    upper = units.number(most, ROUND_UP) if units.is_weighted else units.drift(most, ROUND_UP)
    return f"{units.margin(found)} to {upper}"


def _moves(fewest: int | None, found: int | None, is_impossible: bool) -> str:
    if found is None:
        return "" if is_impossible else _OPEN
    return str(found) if fewest == found else f"{fewest} to {found}"


def _meaning(units: Units, table: HeadCountTable) -> str:
    line, parts = units.line, ["Each figure is the best that any balance gives."]
    if table.takt is not None:
        which = "the takt" if line.cycle_time is not None else "the present cycle time"
        parts += [f"The margin is against {which} of {units.time(table.takt)}.", units.margin_key]
    if line.balance is not None:
        parts.append(
            "The moves are the fewest tasks that change their station to make the takt at all, "
            "and to reach the row's cycle time; the full margin may take more."
        )
        parts.append("People are dealt out anew, which counts as no move." * (line.max_crew > 1))
    if any(row.makes_takt and _has_no_balance(row) for row in table.head_counts):
        parts.append(
            "Where no balance employs everybody under the rules, the margin and the moves are "
            "those of a smaller line."
        )
    parts += table.notes
    if table.status != "exact":
        parts.append("Where a search stopped early, a cell gives proved bounds.")
    if any(row.moves_for_output != row.moves_for_output_lower for row in table.head_counts):
        parts.append("Rebalancing for one head count searches longer, and shows the steps between.")
    return sentence(parts)
