"""The styles of an ``.xls`` or ``.xlsb`` file: number formats, and fonts that strike through."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from struct import iter_unpack, unpack_from
from typing import NamedTuple

import attrs

from stabrad._readers.tables.sources.books.number_formats import format_of
from stabrad._readers.tables.sources.grid import Strike

_STRIKE_OUT = 0x08


class RichText(NamedTuple):
    """A text, with the position and the font of each run. Before the first it has the cell's."""

    text: str
    runs: Sequence[tuple[int, int]]

    @classmethod
    def read(cls, text: str, runs: bytes) -> "RichText":
        """Read the runs as both kinds of file store them."""
        return cls(text, list(iter_unpack("<HH", runs)))


@attrs.define
class Styles:
    """What the sheets share.

    Attributes
    ----------
    defined
        The workbook's own number formats, by their numbers.
    fonts
        Whether each font is struck through.
    cells
        The font and the number format of each style.
    texts
        The shared texts that have runs, by their places in the table of texts.
    """

    defined: dict[int, str] = attrs.field(factory=dict)
    fonts: list[bool] = attrs.field(factory=list)
    cells: list[tuple[int, int]] = attrs.field(factory=list)
    texts: dict[int, RichText] = attrs.field(factory=dict)

    def add_font(self, record: bytes) -> None:
        """Add the next font."""
        self.fonts.append(bool(record[2] & _STRIKE_OUT))

    def of_cell(self, style: int, rich: RichText | None = None) -> tuple[str, Strike]:
        """Return a cell's number format, and how much of it is struck through."""
        own, number = self.cells[style] if style < len(self.cells) else (0, 0)
        how = Strike.WHOLE if self._strikes(own) else Strike.NONE
        if rich:
            starts = pairwise([(0, own), *rich.runs, (len(rich.text), own)])
            how = Strike.of((rich.text[a:b], self._strikes(font)) for (a, font), (b, _) in starts)
        return format_of(number, self.defined), how

    def _strikes(self, font: int) -> bool:
        return font < len(self.fonts) and self.fonts[font]


def xls_rich_texts(records: Sequence[bytes]) -> Iterator[tuple[int, RichText]]:
    """Yield the shared texts that have runs, from the SST record and its CONTINUE records."""
    source = _Continued(records)
    for index in range(unpack_from("<4xI", source.take(8))[0]):
        if source.is_at_end:
            return
        length, flags = unpack_from("<HB", source.take(3))
        runs = unpack_from("<H", source.take(2))[0] if flags & 8 else 0
        phonetic = unpack_from("<I", source.take(4))[0] if flags & 4 else 0
        text = source.text(length, bool(flags & 1))
        if runs:
            yield index, RichText.read(text, source.take(4 * runs))
        source.take(phonetic)


class _Continued:
    """Reads on from one record into the next."""

    def __init__(self, records: Sequence[bytes]) -> None:
        self._records, self._index, self._at = records, 0, 0

    @property
    def is_at_end(self) -> bool:
        return self._index == len(self._records) - 1 and self._at == len(self._records[-1])

    def take(self, size: int) -> bytes:
        parts = [self._within(size)]
        while size := size - len(parts[-1]):
            self._index, self._at = self._index + 1, 0
            parts.append(self._within(size))
        return b"".join(parts)

    def text(self, length: int, is_wide: bool) -> str:
        """Return one letter for each code unit. Each record says anew how wide they are."""
        text = ""
        while True:
            data = self._within((length - len(text)) * (1 + is_wide))
            text += code_units(data) if is_wide else data.decode("latin-1")
            if len(text) == length:
                return text
            is_wide = bool(self.take(1)[0] & 1)

    def _within(self, size: int) -> bytes:
        data = self._records[self._index][self._at : self._at + size]
        self._at += len(data)
        return data


def code_units(data: bytes) -> str:
    """Return UTF-16 text with its surrogates apart, as the positions of runs count them."""
    return "".join(chr(unit) for (unit,) in iter_unpack("<H", data))
