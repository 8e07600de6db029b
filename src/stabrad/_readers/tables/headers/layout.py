"""Finds a table's header, below any titles, and its columns."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from statistics import median_low

import attrs

from stabrad._model.errors import excerpt
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.note import Note, without_note
from stabrad._readers.tables.headers.numbered import continues_header, heads_by_numbers
from stabrad._readers.tables.headers.settings import without_settings
from stabrad._readers.tables.headers.words import (
    IDS,
    LINKS,
    Meaning,
    fold,
    is_amount,
    is_label,
    is_word,
    meaning,
    only_says,
    says,
    seconds_in,
)
from stabrad._readers.tables.sources.grid import (
    Cell,
    Grid,
    Row,
    Strike,
    letter,
    require_few_cells,
    used_columns,
)

_MOST_TITLES = 100
_SPARSEST = 5
_SOME = re.compile("[1-9]")


@attrs.frozen(eq=False)
class Column:
    """A column, with its header in as many `parts` as that has rows."""

    index: int
    parts: tuple[str, ...]

    @property
    def header(self) -> str:
        """The header, on one line."""
        return " ".join(" ".join(self.parts).split())

    @property
    def meaning(self) -> Meaning:
        """What the header says."""
        return meaning(self.header)

    def __str__(self) -> str:
        return excerpt(self.header) if self.header else f"column {letter(self.index)}"


@attrs.frozen(eq=False)
class Table:
    """A grid, divided into `titles`, `header` and `rows`, and the `settings` beside them."""

    grid: Grid
    titles: list[Row]
    header: list[Row]
    rows: list[Row]
    columns: list[Column]
    settings: Sequence[str] = ()
    note: Note | None = None

    @cached_property
    def core(self) -> list[Row]:
        """The rows by which a column is judged: no notes, totals, unused or struck rows."""
        least = min(2, _width(self.rows))
        rows = [
            row
            for row in self.rows
            if len(row.own()) >= least and not self.repeats_header(row) and not says_total(row)
            if 2 * sum(cell.struck is Strike.WHOLE for cell in row.cells.values()) <= len(row.cells)
        ]
        # A template's unused rows lie below the last task, and may outnumber the tasks.
        times = [column.index for column in self.named(Meaning.TIME)]
        timed = [k for k, row in enumerate(rows) if any(_SOME.search(row[i].text) for i in times)]
        if len(timed) > 1:
            # The last row with a time may be their total.
            below = set(rows[timed[-2] + 1 :]) - {rows[timed[-1]]}
            unused = {row for row in below if not _has_words(row)}
            rows = [row for row in rows if row not in unused] if len(unused) > 1 else rows
        return rows or self.rows

    def cells(self, column: Column) -> list[Cell]:
        """Return what a column holds in the core rows, without blanks."""
        return [row.cells[column.index] for row in self.core if column.index in row.cells]

    def holds_amounts(self, column: Column) -> bool:
        """Tell whether a column has a number or a clock time in most rows."""
        return 2 * sum(map(is_amount, self.cells(column))) >= max(1, len(self.core))

    def repeats_header(self, row: Row) -> bool:
        """Tell whether a row is the header over again, as on a printed page."""
        return any(row.cells == header.cells for header in self.header)

    def named(self, *meanings: Meaning) -> list[Column]:
        """Return the columns whose headers say one of these."""
        return [column for column in self.columns if column.meaning in meanings]

    def place(self, row: Row, column: Column) -> str:
        """Name a cell."""
        place = self.grid.place(row, column.index)
        return place if self.grid.labels is None else f"{place} of {column}"

    def flag(self, role: str, column: Column | None = None) -> str:
        """Return the flag that gives a role to a column, or to none."""
        name = "" if column is None else column.header
        if column and (not name or sum(name == other.header for other in self.columns) > 1):
            name = letter(column.index)
        if self.grid.labels is not None:
            return f"columns={{{role!r}: {name or None!r}}}"
        return f"--column {quoted(f'{role}={name}')}"

    def any_flag(self, role: str) -> str:
        """Return the form of the flag that gives a role to a column."""
        return self.flag(role, Column(0, ("HEADER",)))

    def cells_flag(self, end: int) -> str:
        """Return the flag that picks out the table, as far as the row before some row."""
        top, bottom = (self.header or self.rows)[0], [r for r in self.rows if r.number < end][-1]
        left, right = letter(self.columns[0].index), letter(self.columns[-1].index)
        return f"--cells {left}{top.number}:{right}{bottom.number}"


def quoted(argument: str) -> str:
    """Return an argument as a shell needs it."""
    if re.fullmatch(r"[\w=.+/-]*", argument):
        return argument
    if re.search(r'["$`\\!]', argument):
        return "'" + argument.replace("'", "'\\''") + "'"
    return f'"{argument}"'


def says_total(row: Row) -> bool:
    """Tell whether a row begins with a word for a total, or has just that after a code."""
    first, *others = (row[i] for i in sorted(row.cells)[:2])
    if is_label(first) and says(first.text, known.TOTAL):
        return True
    return any(not cell.text.isdecimal() and only_says_total(cell.text) for cell in others)


def only_says_total(label: str) -> bool:
    """Tell "Total time" from "Check total weight"."""
    words = known.TOTAL, known.TIME, known.SUMMARY, known.FILLER, "grand"
    return says(label, known.TOTAL) and only_says(label, *words)


def lay_out(grid: Grid, asked: Collection[str] = (), of_arcs: bool = False) -> Table:
    """Return the table in a grid. A row that has the headers `asked` for is its header."""
    require_few_cells(len(used_columns(grid.rows)) * len(grid.rows) // _SPARSEST)
    grid, note = without_note(grid)
    if note:
        asked = [*asked, *note.columns.values(), *note.unread, *note.products.values()]
    grid, settings = (grid, []) if of_arcs else without_settings(grid)
    rows = grid.rows
    width, wanted = _width(rows), {fold(name) for name in asked}
    scores = {
        i: score
        for i, row in enumerate(rows[:_MOST_TITLES])
        if (score := _header_score(rows, i, width, wanted, of_arcs))
    }
    if scores:
        first = last = max(scores, key=scores.__getitem__)
        if first and _is_upper_header(rows[first - 1], rows[first], rows[first + 1 : first + 4]):
            first -= 1
        elif last + 2 < len(rows) and _is_lower_header(rows[last], rows[last + 1]):
            last += 1
    else:
        first = next(
            (
                i
                for i, row in enumerate(rows)
                if len(row.own()) >= min(2, width) and not _is_title(grid, row)
            ),
            0,
        )
        last = first - 1
    header, body = rows[first : last + 1], rows[last + 1 :]
    columns = [Column(i, _parts(header, i)) for i in used_columns([*header, *body])]
    return Table(grid, rows[:first], header, body, columns, settings, note)


def _width(rows: Sequence[Row]) -> int:
    widths = [len(row.own()) for row in rows[: 2 * _MOST_TITLES]]
    wide = [width for width in widths if width > 1]
    # Lone cells are titles and notes, unless most of them are numbers.
    lone = [row for row in rows[: 2 * _MOST_TITLES] if len(row.own()) == 1 and not _is_wordy(row)]
    return median_low(wide) if len(wide) > len(lone) // 2 else 1


def _header_score(
    rows: list[Row], i: int, width: int, wanted: set[str], of_arcs: bool
) -> tuple[int, int] | None:
    cells = rows[i].own()
    labels = [cell.text for cell in cells.values() if is_label(cell)]
    if len(cells) < min(2, width):
        return None
    is_first = not any(len(row.own()) >= len(cells) for row in rows[:i])
    is_numbered = (
        not of_arcs
        and (is_first or bool(labels))
        and heads_by_numbers(rows[i], rows[i + 1 : i + 51], is_first)
    )
    if not labels:
        return (0, 0) if is_numbered else None
    # "Task 1" and "Station 2" are data.
    found = {meaning(label) for label in labels if not label[-1].isdigit()} - {Meaning.UNKNOWN}
    score = len(found) + 3 * sum(fold(cell.text) in wanted for cell in cells.values())
    score += sum(is_word(label, known.FROM, known.TO) and len(label) > 1 for label in labels)
    if not _is_wordy(rows[i]):
        # Numbers may name products or years, if words beside them leave no doubt.
        is_sure = found.intersection(IDS) and found.intersection((*LINKS, Meaning.TIME))
        return (score, 0) if is_sure or is_numbered or score > len(found) + 2 else None
    if score > 1 or (score and of_arcs):
        return score, len(cells)
    heads_amounts = any(is_amount(row[c]) for row in rows[i + 1 : i + 4] for c in cells)
    is_full = len(cells) >= width or score
    return (score, len(cells)) if heads_amounts and is_full and (is_first or score) else None


def _is_title(grid: Grid, row: Row) -> bool:
    """Tell whether a row is such as "Line 2", which spaces have split in two."""
    words = row[min(row.cells)].text.split()
    is_alone = not any(other[0].text.startswith(words[0]) for other in grid.rows[-1:])
    return (
        grid.separator == " " and len(row.own()) == 2 and is_alone and is_word(words[0], known.LINE)
    )


def _has_words(row: Row) -> bool:
    """Tell whether a row has words besides those of its first cell, which may be an id."""
    return any(is_label(row[i]) for i in sorted(row.cells)[1:])


def _is_wordy(row: Row) -> bool:
    return all(map(is_label, row.own().values()))


def _is_upper_header(upper: Row, lower: Row, below: list[Row]) -> bool:
    if upper.number + 1 != lower.number or len(upper.own()) < 2 or not _is_wordy(upper):
        return False
    gaps = {column for row in below for column in row.cells} - lower.own().keys()
    is_merged = len(upper.cells) > len(upper.own())
    return bool(gaps & upper.cells.keys()) or (
        is_merged and upper.cells.keys() >= lower.cells.keys()
    )


def _is_lower_header(upper: Row, lower: Row) -> bool:
    texts = [cell.text for cell in lower.own().values()]
    if not texts or not _is_wordy(lower):
        return continues_header(upper, lower)
    is_indented = min(upper.cells) not in lower.own()
    if is_indented and (len(texts) > 1 or seconds_in(texts[0])):
        return True
    return len(texts) > 1 and all(
        text[0] in "([" or (meaning(text) is not Meaning.UNKNOWN and not text[-1].isdigit())
        for text in texts
    )


def _parts(header: list[Row], column: int) -> tuple[str, ...]:
    texts = [row[column].text for row in header]
    if len(header) == 2 and texts[1] and not texts[0]:
        # Saved as text, a merged header stands over the first of its columns only.
        start = max((i for i in header[0].cells if i < column), default=column)
        if all(i in header[1].own() for i in range(start, column)):
            texts[0] = header[0][start].text
    return tuple(dict.fromkeys(text for text in texts if text))
