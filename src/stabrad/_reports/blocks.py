"""The parts that a report is made of. They hold plain text, never markup."""

from collections.abc import Collection, Sequence
from typing import TypeAlias

import attrs


@attrs.frozen
class Headline:
    """The answer, in one line."""

    text: str


@attrs.frozen
class Table:
    """Rows of text. The columns whose numbers are in `numeric` are set flush right.

    There are `left_out` more rows than could be shown anywhere.
    """

    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    numeric: Collection[int] = ()
    left_out: int = 0


@attrs.frozen
class Listing:
    """A title, and some items under it, one to a line."""

    title: str
    items: Sequence[str]


Block: TypeAlias = Headline | Table | Listing | str
