"""Reads a time study's file: finds its tables, and turns their readings into the line's times."""

import math
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from fractions import Fraction
from itertools import pairwise
from statistics import median_low

import attrs

from stabrad._analyses.time_study.readings import Readings
from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number, is_whole
from stabrad._readers.containers import is_workbook
from stabrad._readers.durations import unit_length
from stabrad._readers.tables.headers.layout import Table, lay_out, quoted
from stabrad._readers.tables.headers.vocabulary import NUMBER
from stabrad._readers.tables.headers.words import (
    IDS,
    is_amount,
    is_label,
    meaning,
    only_says,
    says,
    topic,
    unit_of,
)
from stabrad._readers.tables.sheets import open_sheets, sheet_named, sheet_names
from stabrad._readers.tables.sources.delimited import read_delimited
from stabrad._readers.tables.sources.grid import Grid, text_cell
from stabrad._readers.tables.sources.ranges import CellRange
from stabrad._readers.text import PathLike, decode, located, read_bytes
from stabrad._readers.time_study.columns import ROLES as COLUMN_ROLES
from stabrad._readers.time_study.ratings import ROLES, Role, given_factor
from stabrad._readers.time_study.sheet import Reading, StudySheet, gathered
from stabrad._readers.time_study.tasks import Tasks
from stabrad._readers.time_study.vocabulary import READING

# Times that differ from the line's by more than this factor are taken to be in another unit.
_MOST_RATIO = 10
_MOST_TITLES = 20


@attrs.frozen(kw_only=True)
class StudyOptions:
    """How a time study is to be read, as `time_study` describes."""

    sheet: str | None = None
    columns: Mapping[str, str | int | None] | None = None
    cells: str | None = None
    unit: str | None = None
    encoding: str | None = None
    rating: Number | None = None
    allowance: Number | None = None

    def factors(self) -> dict[Role, Fraction]:
        """Return the factors of the rating and the allowance that were given for all times."""
        given = {role: getattr(self, role) for role in ROLES}
        return {role: given_factor(role, x) for role, x in given.items() if x is not None}

    def asked(self) -> dict[str, str]:
        """Return the column that was named for each role. It is empty where that is turned off."""
        if not isinstance(columns := self.columns or {}, Mapping):
            raise InputError(
                f"the columns must map roles to headers, not be {excerpt(columns)}; give a dict"
            )
        for role, name in columns.items():
            if role not in COLUMN_ROLES:
                raise InputError(
                    f"{excerpt(role)} is no role in a time study; use {', '.join(COLUMN_ROLES)}"
                )
            if not (name is None or isinstance(name, str) or is_whole(name)):
                raise InputError(f"the {role} column is {excerpt(name)}; give its header or letter")
        return {role: "" if x is None else text_cell(str(x)).text for role, x in columns.items()}


def read_study(path: PathLike, line: Instance, options: StudyOptions) -> tuple[Readings, list[str]]:
    """Return the readings in a file, rated and in the line's unit, and how they were read."""
    asked, given, tasks = options.asked(), options.factors(), Tasks(line)
    timed: list[tuple[Reading, Fraction]] = []
    account: list[str] = []
    with located(path):
        grids = list(_grids(read_bytes(path), line, options))
        for grid, product in grids:
            with located(grid.origin) if grid.separator is None else nullcontext():
                table = _table(grid, tasks, asked, options.cells)
                sheet = StudySheet(table, line, asked, product)
                _require_no_stray_factor(table, tasks, sheet.readings, {*given, *asked})
                lengths, note = _lengths(table, sheet.readings, line, options.unit)
                timed += zip(sheet.readings, _rated(sheet.readings, lengths, given), strict=True)
                account += [*sheet.account, *filter(None, [note])]
        if not timed:
            raise InputError("it has no times; put a task and its new time in each row")
        readings = gathered(timed)
    if roles := [role for role in ROLES if role in given or timed[0][0].factors.get(role)]:
        formula = {"rating": "its rating", "allowance": "1 plus its allowance"}
        account.append(
            f"Each reading is multiplied by {' and by '.join(map(formula.__getitem__, roles))}."
        )
    count, origins = len({task for task, _ in readings}), ", ".join(g.origin for g, _ in grids)
    found = f"{len(timed):,} time{'s' * (len(timed) != 1)} for {count:,} task{'s' * (count != 1)}"
    return readings, [f"Read {path} ({origins}): {found}.", *dict.fromkeys(account)]


def _grids(data: bytes, line: Instance, options: StudyOptions) -> Iterator[tuple[Grid, str | None]]:
    """Yield each table's cells, with the product that its sheet is named after."""
    if not is_workbook(data):
        if options.sheet is not None:
            raise InputError("this is no workbook; leave out --study-sheet")
        yield read_delimited(decode(data, options.encoding), topic), None
        return
    sheets = open_sheets(data)
    products = {sheet_named(sheets, name): name for name in line.products}
    name = options.sheet or (options.cells and CellRange.read(options.cells).sheet)
    if name and (named := sheet_named(sheets, str(name))) is None:
        raise InputError(
            f"there is no sheet {excerpt(name)}; there are {sheet_names(sheets)}: "
            "name one with --study-sheet"
        )
    shown = [named] if name and named else [s for s in sheets if not s.is_hidden and s.grid.rows]
    if not (chosen := [each for each in shown if each in products]):
        tasks = Tasks(line)
        chosen = [each for each in shown if not shown[1:] or _names_tasks(each.grid, tasks)]
        if len(chosen) != 1:
            flags = " or ".join(f"--study-sheet {quoted(s.name)}" for s in (chosen or sheets)[:6])
            raise InputError(f"no one sheet plainly holds the study; choose with {flags}")
    yield from ((each.grid, products.get(each)) for each in chosen)


def _names_tasks(grid: Grid, tasks: Tasks) -> bool:
    rows = [row for row in grid.rows if sum(map(is_amount, row.cells.values())) and row.cells]
    return any(
        len(r.cells) > 1 and any(tasks.meant_by(c.text) for c in r.cells.values()) for r in rows
    )


def _table(grid: Grid, tasks: Tasks, asked: Mapping[str, str], cells: str | None) -> Table:
    if cells is not None:
        grid = CellRange.read(cells).crop(grid)
    headers = [name for name in asked.values() if len(name) > 1]
    for row in grid.rows[:_MOST_TITLES]:
        # Ids that are numbers make no header by themselves, as in "Cycle, 10, 20".
        first, *others = (cell.text for _, cell in sorted(row.cells.items()))
        if only_says(first, READING, NUMBER) and others and all(map(tasks.meant_by, others)):
            headers.append(first)
        # Nor do numbered readings, as in "Operation, 1, 2, Rating".
        is_title = meaning(first) in IDS and not first[-1].isdigit() and not tasks.meant_by(first)
        if is_title and ("1", "2") in pairwise(others):
            headers.append(first)
    table = lay_out(grid, headers) if grid.rows else None
    if table is None or not table.rows:
        raise InputError("it has no times; put a task and its new time in each row")
    return table


def _require_no_stray_factor(
    table: Table, tasks: Tasks, readings: list[Reading], settled: set[str]
) -> None:
    """Refuse a rating or an allowance that stands outside the table, and so was not applied."""
    for role, words in ROLES.items():
        if role in settled or any(role in reading.factors for reading in readings):
            continue
        for row in (row for row in table.grid.rows if row not in table.header):
            for index, cell in row.own().items():
                has_number = any(map(str.isdigit, cell.text)) or is_amount(row[index + 1])
                is_note = row in table.titles or len(row.own()) < 3 or cell.text.endswith(":")
                is_free = (is_note or index == min(row.cells)) and not tasks.meant_by(cell.text)
                if is_label(cell) and says(cell.text, words) and has_number and is_free:
                    none = "100%" if role == "rating" else "0%"
                    raise InputError(
                        f"{table.grid.place(row, index)}: {excerpt(cell.text)} may give the {role} "
                        f"of all times; apply it with --{role} PERCENT%, or give --{role} {none} "
                        "if the times have it in them"
                    )


def _lengths(
    table: Table, readings: list[Reading], line: Instance, stated: str | None
) -> tuple[list[Fraction], str]:
    """Return the length of each reading's unit in that of the line, and a note on that."""
    known = {reading.unit for reading in readings} - {None}
    if stated is not None and (usual := unit_length(stated)) is None:
        raise InputError(f"{excerpt(stated)} is no unit of time; give s, min, h or TMU")
    if stated is not None and known - {usual}:
        raise InputError("its times name another unit; leave out --study-unit")
    if stated is None:
        titles = {unit_of(cell.text) for row in table.titles for cell in row.own().values()}
        hints = known or titles - {None}
        usual = next(iter(hints)) if len(hints) == 1 else None
        if usual is None and known and any(reading.unit is None for reading in readings):
            raise InputError("only some of its times have a unit; name it in every header")
    units = [reading.unit or usual for reading in readings]
    own = unit_length(line.unit) if line.unit else Fraction(1) if line.clock else None
    if own is None and set(units) - {None, 1}:
        raise InputError("its times have a unit, and the line's have none; state that with --unit")
    lengths = [unit / own if unit and own else Fraction(1) for unit in units]
    ratios = [
        each.time * length / line.times[each.task]
        for each, length in zip(readings, lengths, strict=True)
        if each.time and line.times[each.task]
    ]
    is_assumed = stated is None and (own is None or not known)
    if is_assumed and ratios and not Fraction(1, _MOST_RATIO) < median_low(ratios) < _MOST_RATIO:
        raise InputError(
            "its times are so far from the line's that their unit may differ; "
            f"state it with --study-unit{', and that of the line with --unit' * (own is None)}"
        )
    if set(lengths) != {1}:
        return lengths, f"The times are turned into the line's unit, {line.unit or 's'}."
    return lengths, "The times are taken to be in the line's unit." * (is_assumed and bool(own))


def _rated(
    readings: list[Reading], lengths: list[Fraction], given: Mapping[Role, Fraction]
) -> Iterator[Fraction]:
    for reading, length in zip(readings, lengths, strict=True):
        for role in given.keys() & reading.factors.keys():
            raise InputError(
                f"it has its own {role}; leave out --{role}, or turn its own off with "
                f"--study-column {role}="
            )
        yield math.prod([*given.values(), *reading.factors.values()], start=reading.time * length)
