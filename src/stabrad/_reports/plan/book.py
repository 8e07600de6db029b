"""A plan as a workbook: its table, the loads with their chart, and the work by station."""

from collections.abc import Iterator

from stabrad._readers.tables.headers.note import is_note
from stabrad._readers.tables.sources.grid import letter
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.layout import Layout
from stabrad._reports.plan.loads import MOST_BARS, add_loads
from stabrad._reports.plan.shown import MOVED_ROW
from stabrad._reports.plan.work import add_work
from stabrad._reports.workbooks import Book, RowStyle

# Nobody prints more, and every command that opens the plan has to read these sheets too.
_MOST_LISTED = 5_000


def plan_book(layout: Layout, change: Change | None, counts_from_1904: bool) -> Book:
    """Return the workbook. Without the `change`, it has the table alone."""
    book = Book(counts_from_1904)
    styles = dict.fromkeys(layout.marked, RowStyle(colour=MOVED_ROW))
    sheet = book.add_table("Plan", layout.rows, layout.header, styles)
    # The note is one long line, which would shrink the printed page.
    if notes := sum(is_note(str(row[0].value)) for row in layout.rows if len(row) == 1):
        width = len(layout.rows[layout.header - 1])
        sheet.print_area = f"A1:{letter(width - 1)}{len(layout.rows) - notes - 1}"
    if change and _lists_loads(change):
        add_loads(book, change)
    if change and _lists_work(change):
        add_work(book, change)
    return book


def too_large_for(change: Change) -> Iterator[str]:
    """Yield a sentence for each part of the workbook that a line is too large for."""
    if not _lists_loads(change):
        yield f"With over {_MOST_LISTED:,} stations, it has no sheet of their loads."
    elif len(change.new) > MOST_BARS:
        yield f"With over {MOST_BARS} stations, it has no chart."
    if not _lists_work(change):
        yield f"With over {_MOST_LISTED:,} tasks or stations, it has no sheet to print."


def _lists_loads(change: Change) -> bool:
    return len(change.new) <= _MOST_LISTED


def _lists_work(change: Change) -> bool:
    return max(len(change.new), len(change.line.times)) <= _MOST_LISTED
