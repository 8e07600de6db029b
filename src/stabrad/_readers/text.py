"""The one place where bytes become text."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_FILE_BYTES

PathLike: TypeAlias = str | os.PathLike[str]

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE = re.compile(r"([^\r\n]*)(?:\r*\n|\r|\Z)")
_STRAY = re.compile("[\udc80-\udcff]")
_DOS_END = "\x1a"

# Text that begins so is saved behind an apostrophe, lest a spreadsheet take it for a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")  # noqa: RUF001


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place, such as a file's name, before the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def way_out(edit: str) -> Iterator[None]:
    """End the message of an `InputError` with what gets past it, unless it has such an end."""
    try:
        yield
    except InputError as error:
        if "; " in re.sub("'[^']*'", "", str(error)):
            raise
        raise InputError(f"{error}; {edit}") from None


def read_bytes(path: PathLike, most: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, reading no further than the limit."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}; check the path") from None
    except (TypeError, ValueError):
        raise InputError(f"{excerpt(path)} is not a path; give the name of a file") from None
    if len(data) > most:
        raise InputError(
            f"the file is past the limit of {most // 2**20} MiB; save only what is needed"
        )
    return data


def decode(data: bytes, encoding: str | None = None) -> str:
    """Return the text of a file. Bytes that are not UTF-8 stay as lone surrogates.

    No code page is guessed. Such bytes do no harm in a note, and `require_unicode` refuses
    them where they would be part of a name. A byte-order mark outranks the `encoding`.
    """
    errors = "surrogateescape" if encoding is None else "strict"
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8", errors)
    except UnicodeDecodeError as error:
        raise InputError(
            f"byte {error.start} is not valid {encoding}; "
            "save the file as UTF-8, or name its encoding with --encoding"
        ) from None
    if "\0" in text.rstrip("\0"):
        raise InputError("this is not a text file; save the table as CSV or as .xlsx")
    return text.lstrip("\ufeff").rstrip("\0" + _DOS_END + " \t\r\n")


def checked_encoding(encoding: str | None) -> str | None:
    """Refuse a name that is not that of an encoding of text."""
    try:
        if encoding is not None:
            b"\n\0\0\0".decode(encoding, "replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{excerpt(encoding)} is no known encoding; name one as in --encoding cp1252"
        ) from None
    return encoding


def _unmarked_utf16(data: bytes) -> str | None:
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    # Text that begins in another script shows itself at the end of a line.
    if len(data) % 2 == 0 and (end := re.search(b"\0[\r\n]|[\r\n]\0[^\0]", data[:4096])):
        return "utf-16-be" if (end.start() % 2 == 0) == (end[0][0] == 0) else "utf-16-le"
    return None


def has_stray_bytes(text: str) -> bool:
    """Tell whether text held bytes of an unknown code page."""
    return bool(_STRAY.search(text))


def require_unicode(text: str, otherwise: str = "") -> None:
    """Refuse text that held bytes of an unknown code page."""
    if stray := _STRAY.search(text):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError(f"line {line} is not UTF-8; save the file as UTF-8{otherwise}")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that hold something, trimmed, with their numbers."""
    for number, match in enumerate(_LINE.finditer(text), 1):
        if line := match[1].strip():
            yield number, line
