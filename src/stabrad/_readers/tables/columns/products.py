"""The columns of times of a line that builds several products, as in ``--products C,D``."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_PRODUCTS
from stabrad._model.numbers import is_whole
from stabrad._model.tasks import Task, listed, name_some
from stabrad._readers.tables.columns.amounts import Amounts, read_amounts
from stabrad._readers.tables.columns.choices import all_columns, matching_columns
from stabrad._readers.tables.columns.formula import Formula, time_formula
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table, quoted
from stabrad._readers.tables.headers.words import (
    LINKS,
    Meaning,
    fold,
    is_amount,
    is_word,
    other_unit,
    seconds_in,
    unit_of,
)
from stabrad._readers.tables.sources.grid import Row, letter, text_cell

Sources: TypeAlias = Sequence[tuple[str | None, str]]
"""For each product its name, if one is given, and the column or the sheet of its times."""

_MAY_BE_TIMES = (Meaning.TIME, Meaning.PERHAPS_TIME, Meaning.UNKNOWN)


def checked_sources(given: object) -> Sources:
    """Return the products that `read` was given, as a list or by their names."""
    if given is None:
        return ()
    if isinstance(given, Mapping):
        pairs = listed(given.items(), "the products", MAX_PRODUCTS)
    else:
        pairs = [(None, each) for each in listed(given, "the products", MAX_PRODUCTS)]
    for _, source in pairs:
        if not (is_whole(source) or (isinstance(source, str) and source.strip())):
            raise InputError(f"{excerpt(source)} names no product's column or sheet; give its name")
    if not pairs:
        raise InputError("no product is named; name their columns or sheets, as in --products C,D")
    return [(name, text_cell(str(source)).text) for name, source in pairs]


@attrs.frozen
class Products(Formula):
    """A column for each product. Their sum serves only to tell the tasks from the totals."""

    names: Sequence[str]

    def __str__(self) -> str:
        pairs = zip(self.names, self.operands, strict=True)
        return name_some((f"{column} for product {name}" for name, column in pairs), MAX_PRODUCTS)

    def added_to(self, table: Table) -> Table:
        """Do as for a formula. A time that is merged across products serves each of them."""
        indices, rows = sorted(column.index for column in self.operands), []
        for row in table.rows:
            cells = dict(row.cells)
            for i in indices:
                is_across = i - 1 in indices and not cells.get(i - 1, row[i]).merged
                if row[i].merged and is_across and row[i - 1].text == row[i].text:
                    cells[i] = cells[i - 1]
            rows.append(attrs.evolve(row, cells=cells))
        return super().added_to(attrs.evolve(table, rows=rows))

    def by_product(
        self, table: Table, tasks: dict[Row, Task], lists: set[Column]
    ) -> tuple[dict[Task, dict[str, Fraction]], Amounts]:
        """Return each task's time for each product that needs it, and their unit and remarks."""
        found, needing = {}, {}
        for name, column in zip(self.names, self.operands, strict=True):
            rows = {
                row: f"the time of task {task} for {name}"
                for row, task in tasks.items()
                if is_amount(row[column.index]) or not is_nothing(row[column.index])
            }
            found[column], needing[column] = read_amounts(table, column, rows, lists), rows
        if len(units := {other_unit(column.header) for column in found}) > 1 and (
            None not in units or any(each.unit for each in found.values())
        ):
            raise InputError(f"{name_some(map(str, found))} differ in their units; give all in one")
        unit, scales = self._units(table, found)
        times: dict[Task, dict[str, Fraction]] = {task: {} for task in tasks.values()}
        for name, column in zip(self.names, self.operands, strict=True):
            if not needing[column]:
                raise InputError(f"{column} has no time for any task; leave it out of the products")
            for row, value in zip(needing[column], found[column].values, strict=True):
                times[tasks[row]][name] = value * scales[column]
        meanings = {column.meaning for column in found}
        others = [c for c in table.named(*meanings) if c not in (*found, *lists, self.column)]
        idle = {row: task for row, task in tasks.items() if not times[task]}
        for row, task in idle.items():
            # A product that was not named may need it. It stays, as links may lead through it.
            if not any(is_amount(row[column.index]) for column in others):
                raise InputError(
                    f"row {table.grid.row_name(row)}: task {task} has no time for any of the "
                    "products; fill one in, or delete the row"
                )
        remarks = [remark for each in found.values() for remark in each.remarks]
        remarks += ["all turned into seconds"] * any(scale > 1 for scale in scales.values())
        remarks += [f"with no time at all for {name_some(idle.values(), 6)}"] * bool(idle)
        is_clock = any(each.is_clock for each in found.values())
        return times, Amounts([], unit, False, list(dict.fromkeys(remarks)), is_clock)


def timed_by(table: Table, asked: Mapping[str, str], sources: Sources) -> Formula | None:
    """Return what the times are made of, unless they stand in one column."""
    if sources and "time" in asked:
        raise InputError("both the products and the time column are named; leave one of them out")
    if "time" not in asked and table.note and (noted := table.note.products):
        sources = [(n or x, noted[x]) if x in noted else (n, x) for n, x in sources or ()]
        sources = sources or list(noted.items())
    if sources:
        return _product_columns(table, sources)
    return time_formula(table, asked.get("time", ""))


def _product_columns(table: Table, sources: Sources) -> Products:
    """Return the products of some columns. Each is called what its header says besides "time"."""
    columns = _columns_of(table, sources)
    if repeated := [column for column in columns if columns.count(column) > 1]:
        raise InputError(f"{repeated[0]} is named for two products; give each its own column")
    # A product that was named in another case keeps that spelling, which a mix will use too.
    own = [
        source if source.casefold() == (name := _product_name(column)).casefold() else name
        for column, (_, source) in zip(columns, sources, strict=True)
    ]
    if len(set(own)) < len(own):
        is_told = len({column.header for column in columns} - {""}) == len(columns)
        own = [column.header if is_told else letter(column.index) for column in columns]
    names = distinct_names(sources, own)
    terms = [(1, [column]) for column in columns]
    return Products(terms, Column(table.columns[-1].index + 2, ("Computed time",)), names)


def distinct_names(sources: Sources, own: Iterable[str]) -> list[str]:
    """Return the products' names: those that were given, or else their `own`."""
    names = [x if name is None else name for (name, _), x in zip(sources, own, strict=True)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two products are called {excerpt(repeated[0])}; name them as in A=C,B=D")
    return names


def _columns_of(table: Table, sources: Sources) -> list[Column]:
    """Return the products' columns. Products called A and B are easily taken for letters."""
    names = {column: fold(_product_name(column)) for column in table.named(*_MAY_BE_TIMES)}
    names = {column: name for column, name in names.items() if column.header}
    asked = [fold(source) if name is None else None for name, source in sources]
    # Beside "Time A" and "Time B", or "A (s)" and "B (s)", A is a product and no column's letter.
    called = [[column for column in names if names[column] == x] for x in asked]
    if all(len(own) == 1 for own in called):
        return [column for [column] in called]
    columns = [_column(table, source) for _, source in sources]
    mentions = [[column for column in names if x in names[column].split()] for x in asked]
    for column, (_, source), others in zip(columns, sources, mentions, strict=True):
        is_letter = source.upper() == letter(column.index) != column.header.upper()
        if is_letter and all(mentions) and column not in others:
            raise InputError(
                f"{excerpt(source)} may be the letter of {column}, or the product in "
                f"{others[0]}; name the products by their headers, which are {all_columns(table)}"
            )
        if is_letter and column.meaning in (Meaning.ID, Meaning.TASK, *LINKS):
            raise InputError(
                f"{excerpt(source)} is the letter of {column}, which seems to hold no product's "
                f"times; name the products by their headers, which are {all_columns(table)}"
            )
    return columns


def _column(table: Table, source: str) -> Column:
    found = matching_columns(table, source)
    found = found or [c for c in table.columns if fold(_product_name(c)) == fold(source) != ""]
    if len(found) > 1:
        letters = " or ".join(letter(column.index) for column in found)
        raise InputError(f"several columns are called {excerpt(source)}; name it {letters}")
    if not found:
        raise InputError(
            f"there is no column {excerpt(source)} for a product; name some of {all_columns(table)}"
        )
    return found[0]


def _product_name(column: Column) -> str:
    def without_unit(match: re.Match[str]) -> str:
        return " " if unit_of(match[0]) or other_unit(match[0]) else match[0]

    header = re.sub(
        r"[(\[][^()\[\]]*[)\]]", without_unit, unicodedata.normalize("NFKC", column.header)
    )
    words = re.split(r"[\s_]+", header.strip())
    # In "Time S" and "Lamp S" the last word is a size, and in "Lamp s" a unit.
    if len(words) > 1 and seconds_in(words[-1]) and words[-1].islower():
        words.pop()
    kept = [word for word in words if not is_word(word, known.TIME, "task cycle std standard for")]
    name = " ".join(kept).strip(" -:,")
    name = name[1:-1] if re.fullmatch(r"\([^()]+\)", name) else name
    return name or column.header or letter(column.index)


def products_flag(names: Sequence[str], is_frame: bool = False) -> str:
    """Return the flag that takes some columns or sheets for products."""
    return f"products={list(names)!r}" if is_frame else f"--products {quoted(','.join(names))}"


def products_hint(table: Table, columns: Sequence[Column]) -> str:
    """Return the end of a refusal, which says how some columns would be those of products."""
    if not 1 < len(columns) <= MAX_PRODUCTS:
        return ""
    return f", or if each is a product, build them all with {_flag(table, columns)}"


def product_remarks(table: Table, time: Column, unused: Iterable[Column]) -> list[str]:
    """Say how to take the columns that are like that of the times for further products."""
    alike = [
        column
        for column in unused
        if column.meaning is time.meaning and column.meaning in _MAY_BE_TIMES and column.header
        if unit_of(column.header) == unit_of(time.header) and "takt" not in fold(column.header)
        if (cells := [cell for cell in table.cells(column) if not is_nothing(cell)])
        if all(map(is_amount, cells))
    ]
    if not 0 < len(alike) < MAX_PRODUCTS:
        return []
    columns = sorted([time, *alike], key=lambda column: column.index)
    return [f"If {name_some(map(str, columns))} are several products, add {_flag(table, columns)}."]


def _flag(table: Table, columns: Sequence[Column]) -> str:
    headers = [column.header for column in columns]
    is_frame = table.grid.labels is not None
    is_plain = all(headers) and len(set(headers)) == len(headers)
    if is_plain and (is_frame or not re.search("[,=]", "".join(headers))):
        return products_flag(headers, is_frame)
    return products_flag([str(column.index + 1) for column in columns], is_frame)
