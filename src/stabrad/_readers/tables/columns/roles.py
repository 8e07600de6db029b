"""Tells which columns hold the ids, the times and the links, by their headers and their cells."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate

import attrs

from stabrad._model.errors import InputError
from stabrad._readers.tables.columns.amounts import likely_mark, rough_value
from stabrad._readers.tables.columns.choices import LINK_ROLES, Chosen, all_columns, undecided
from stabrad._readers.tables.columns.formula import formula_hint
from stabrad._readers.tables.columns.links import Link, Trial, named_links, unnamed_link
from stabrad._readers.tables.columns.products import products_hint
from stabrad._readers.tables.columns.references import as_id
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import IDS, Meaning, is_amount, unit_of
from stabrad._readers.tables.sources.grid import Kind

_UNIT_RATIOS = (60, 1000, 3600, 60_000)
_UNSURE = (Meaning.UNKNOWN, Meaning.PERHAPS_TIME)


@attrs.frozen
class Roles:
    """The columns that every table needs. Without an `id` column, the tasks are numbered."""

    id: Column | None
    time: Column
    links: list[Link]
    remarks: list[str]

    @property
    def lists(self) -> set[Column]:
        """The columns that hold ids."""
        return {c for link in self.links for c in link.columns} | ({self.id} if self.id else set())


def find_roles(
    table: Table, chosen: Chosen, referred: list[Link] | None, aside: Iterable[Column]
) -> Roles:
    """Return the roles. `referred` has the arcs that are kept apart, if there are any.

    The columns `aside` have another role.
    """
    remarks: list[str] = []
    links = [] if referred is not None else named_links(table, chosen)
    named = (column for role, column in chosen.items() if role not in ("name", "outline"))
    taken = {*aside, *named, *(column for link in links for column in link.columns)}
    time = chosen.get("time") or _named_time(table, taken, remarks)
    taken.add(time)
    free = [column for column in table.columns if column not in taken]
    ids = chosen["id"] if "id" in chosen else _ids(table, free, referred or links)
    free = [column for column in free if column is not ids]
    if referred is None and not links and not chosen.keys() & LINK_ROLES:
        links, passed = unnamed_link(table, ids, free, time is not None, chosen)
        remarks += passed
        free = [column for column in free if not any(column in link.columns for link in links)]
    if time is None:
        time = _unnamed_time(table, free)
        remarks.append(f"No header names the times; {time} is the only column that can hold them.")
    return Roles(ids, time, links, remarks)


def _named_time(table: Table, taken: set[Column | None], remarks: list[str]) -> Column | None:
    named = [column for column in table.named(Meaning.TIME) if column not in taken]
    filled = [column for column in named if any(map(is_amount, table.cells(column)))]
    if len(filled) == 1 and len(set(table.cells(filled[0]))) == 1 and len(table.core) > 2:
        # The same time in every row may be the takt time, with the tasks' own beside it.
        others = _unsure_times(table, [c for c in table.columns[1:] if c not in taken])
        if others:
            raise undecided(table, "time", "the times", filled + others)
    if len(filled) < 2:
        # Where it has no numbers, its first cell will say what is wrong.
        return next(iter(filled + named), None)
    values = {column: _values(table, column) for column in filled}
    varied = [column for column in filled if len(set(values[column]) - {None}) > 1]
    # A takt time is the same in every row; a running total adds up another column.
    sums = [list(accumulate(x or 0 for x in values[column])) for column in varied]
    own = [
        column
        for column in (varied if len(table.core) > 2 and varied else filled)
        if values[column] not in sums or len(table.core) < 3
    ] or filled
    best = _one_time(table, own)
    remarks += [f"{column} holds the same times as {best}." for column in own if column is not best]
    return best


def _unsure_times(table: Table, free: list[Column]) -> list[Column]:
    numeric = [c for c in free if c.meaning in _UNSURE and table.holds_amounts(c)]
    return [c for c in numeric if len(table.columns) == 1 or not _counts_rows(table, c)]


def _unnamed_time(table: Table, free: list[Column]) -> Column:
    numeric = _unsure_times(table, free)
    if not numeric:
        parts = [c for c in free if (cells := table.cells(c)) and all(map(is_amount, cells))]
        flag = table.any_flag("time") + products_hint(table, parts) + formula_hint(table, parts)
        raise InputError(
            f"no column is known to hold the times; name one of {all_columns(table)} with {flag}"
        )
    return _one_time(table, numeric)


def _one_time(table: Table, columns: list[Column]) -> Column:
    """Return the column in seconds, or else the finest, if all hold the same times."""
    if len(columns) == 1:
        return columns[0]
    values = {column: _values(table, column) for column in columns}
    best = max(columns, key=lambda c: (_in_seconds(table, c), sum(x or 0 for x in values[c])))
    if all(_same_times(values[best], values[column]) for column in columns):
        return best
    hints = products_hint(table, columns) + formula_hint(table, columns)
    raise undecided(table, "time", "the times", columns, hints)


def _in_seconds(table: Table, column: Column) -> bool:
    is_clock = any(cell.kind is Kind.CLOCK or ":" in cell.text for cell in table.cells(column))
    return is_clock or unit_of(column.header) == 1


def _same_times(ours: list[Fraction | None], theirs: list[Fraction | None]) -> bool:
    pairs = [(a, b) for a, b in zip(ours, theirs, strict=True) if a is not None and b is not None]
    if 2 * len(pairs) <= len(ours):
        return False
    if all(a == b for a, b in pairs):
        return True
    places = next((n for n in range(7) if all((b * 10**n) % 1 == 0 for _, b in pairs)), 6)
    slack = Fraction(1, 2 * 10**places)
    ratios = [Fraction(ratio) ** power for ratio in _UNIT_RATIOS for power in (1, -1)]
    return any(b > slack for _, b in pairs) and any(
        all(abs(a / ratio - b) <= slack for a, b in pairs) for ratio in ratios
    )


def _values(table: Table, column: Column) -> list[Fraction | None]:
    mark = likely_mark(table, column)
    return [rough_value(row[column.index], mark) for row in table.core]


def _counts_rows(table: Table, column: Column) -> bool:
    texts = [cell.text for cell in table.cells(column)]
    runs = ([str(first + i) for i in range(len(texts))] for first in (0, 1))
    return len(texts) > 2 and texts in runs


def _ids(table: Table, free: list[Column], links: list[Link]) -> Column | None:
    if len(table.columns) == 1:
        return None
    named = [c for meaning in IDS for c in free if c.meaning is meaning and _may_name(table, c)]
    others = [column for column in free if column not in named and _is_unique(table, column)]
    trials = {column: Trial(table, column, links) for column in (*named, *others)}
    if fitting := [column for column, trial in trials.items() if trial.share > 1 / 2]:
        best = _without_repeats(table, fitting)
        rivals = [
            column
            for column in fitting
            if column.meaning is best.meaning
            and trials[column].share == 1
            and trials[column].found != trials[best].found
        ]
        if rivals and trials[best].share == 1:
            raise undecided(table, "id", "the ids", [best, *rivals])
        return rivals[0] if rivals else best
    if named:
        best = max(named, key=lambda column: trials[column].share)
        best = best if trials[best].share else _without_repeats(table, named)
        is_numbered = _has_digits(table, best) or Trial(table, None, links).share < 1
        return best if is_numbered or trials[best].share else None
    if Trial(table, None, links).share > 1 / 2:
        return None
    unknown = [column for column in others if column.meaning is Meaning.UNKNOWN]
    return next((column for column in unknown if _looks_like_ids(table, column)), None)


def _may_name(table: Table, column: Column) -> bool:
    # A column that is called the ids stays so with a fault in it, which is then reported.
    texts = [cell.text for cell in table.cells(column)]
    is_sure = column.meaning in (Meaning.ID, Meaning.TASK)
    return 2 * len(texts if is_sure else set(texts)) > len(table.core)


def _without_repeats(table: Table, columns: list[Column]) -> Column:
    first = columns[0]
    # Descriptions may repeat where a number tells the tasks apart.
    if first.meaning is Meaning.TASK and not _has_digits(table, first):
        numbers = (
            c for c in columns if c.meaning in (Meaning.TASK, Meaning.NUMBER, Meaning.SEQUENCE)
        )
        return next((column for column in numbers if _is_unique(table, column)), first)
    return first


def _looks_like_ids(table: Table, column: Column) -> bool:
    if not table.holds_amounts(column) or _counts_rows(table, column):
        return True
    numbers = [as_id(cell) for cell in table.cells(column)]
    wholes = [number for number in numbers if isinstance(number, int)]
    is_first = column is table.columns[0] and len(table.columns) > 1
    return is_first and not column.header and numbers == sorted(wholes)


def _has_digits(table: Table, column: Column) -> bool:
    cells = table.cells(column)
    return 2 * sum(any(map(str.isdigit, cell.text)) for cell in cells) > len(cells)


def _is_unique(table: Table, column: Column) -> bool:
    cells = table.cells(column)
    is_plain = all(cell.kind in (Kind.TEXT, Kind.NUMBER) for cell in cells)
    is_full = len(cells) >= len(table.core) - len(table.core) // 4
    return is_plain and is_full and len({cell.text for cell in cells}) == len(cells)
