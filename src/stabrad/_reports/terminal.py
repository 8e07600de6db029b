"""Prints reports and progress. rich is imported late, since ``--json`` does without it."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from stabrad._reports.blocks import Block, Headline, Listing, Table
from stabrad._reports.progress import progress_words
from stabrad._reports.units import Units
from stabrad._reports.words import printable
from stabrad._results.results import Progress

if TYPE_CHECKING:
    from rich.table import Table as RichTable

_WIDEST = 100

# rich takes about a millisecond a row, which a time limit cannot afford on the longest lines.
_MOST_ROWS = 200


def show(blocks: Iterable[Block]) -> None:
    """Print a report on standard output."""
    from rich.console import Console
    from rich.text import Text

    console = Console(markup=False, emoji=False, highlight=False)
    console.width = min(console.width, _WIDEST)
    follows_headline = True
    for block in blocks:
        if not follows_headline:
            console.print()
        follows_headline = isinstance(block, Headline)
        if isinstance(block, Table):
            console.print(_table(block))
            if more := max(0, len(block.rows) - _MOST_ROWS) + block.left_out:
                console.print(f"... and {more:,} more rows; --json has all.")
        elif isinstance(block, Listing):
            for line in block.title, *(f"  {item}" for item in block.items):
                console.print(Text(printable(line)), soft_wrap=True)
        elif isinstance(block, Headline):
            console.print(Text(printable(block.text), style="bold"), soft_wrap=True)
        else:
            # Piped text is left unwrapped, so that a sentence can be searched for.
            console.print(Text(printable(block)), soft_wrap=not console.is_terminal)


def _table(table: Table) -> "RichTable":
    from rich import box
    from rich.table import Table as RichTable
    from rich.text import Text

    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for number, title in enumerate(table.header):
        drawn.add_column(
            Text(printable(title)),
            justify="right" if number in table.numeric else "left",
            overflow="fold",
        )
    for row in table.rows[:_MOST_ROWS]:
        drawn.add_row(*(Text(printable(cell)) for cell in row))
    return drawn


@contextmanager
def live_bounds(units: Units) -> Iterator[Callable[[Progress], None] | None]:
    """Give a listener that shows the bounds closing on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Display
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Display(*columns, console=Console(stderr=True), transient=True) as display:
        line = display.add_task("Starting")

        def listen(progress: Progress) -> None:
            display.update(line, description=printable(progress_words(progress, units)))

        yield listen
