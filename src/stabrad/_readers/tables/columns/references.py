"""Ids, and the cells that list them."""

import json
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import require_value, without_noise
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.words import is_word
from stabrad._readers.tables.sources.grid import Cell, Kind, Strike

_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,99})")
_NOTHING = re.compile(r"[-‐‑–—―−ー－_./\\∅Øø\s]*|0+([.,]0+)?|-1(\.0)?|set\(\)")  # noqa: RUF001
_BRACKETS = ("[]", "()", "{}", "（）", "【】")  # noqa: RUF001
_QUOTES = "'\"“”‘’ "  # noqa: RUF001
# From the marks that surely divide a list to those that may be part of an id.
_DIVIDERS = tuple(map(re.compile, (r"[;；|\r\n]", r"[,，、،]", r"[&+]", r"\s+", "/")))  # noqa: RUF001
_PADDED = re.compile(r"([0-9]+)(?:\.0+)?")
_DASH = re.compile("[-–~]")  # noqa: RUF001
# The kinds of link in project plans, in English, German, French and Spanish, and their lags.
_KIND_AND_LAG = (
    r" ?(FS|SS|FF|SF|EA|AA|EE|AE|FD|DD|DF|FC|CC|CF)(?![^\W\d])"
    r"(\s*[-+]\s*([0-9]+(?:[.,][0-9]+(?= ?[^\W\d]))?) ?(?:%|[^\W\d]*))?"
)
_LINK = re.compile(rf"(?<![^\s,;])([0-9]+){_KIND_AND_LAG}", re.IGNORECASE)
_CODED_LINK = re.compile(rf"(?<![^\s,;])([A-Za-z][\w.]{{0,30}}[0-9])(?! ){_KIND_AND_LAG}(?![\w-])")
_LAG = re.compile(r"(?<![^\s,;])[0-9]+\s*[-+]\s*[0-9.]+ ?(?:%|d|days?|h|hrs?|w|wks?|mins?)(?!\w)")
_FINISH_TO_START = ("FS", "EA", "FD", "FC")
_DECIMAL = re.compile(r"([0-9]+)[.,]([0-9]+)")
_DATE = re.compile(
    r"\d+[-./]\d+[-./]\d{4}|\d{4}[-./]\d+[-./]\d+.*|\d+[-. ]+[^\W\d]{3,4}|\d+月\d+日"
)
RETYPE = "format the column as text and type it again"


class Unknown(InputError):
    """A list names something that is no task."""


def as_id(cell: Cell) -> Task:
    """Return the id that a cell gives its task."""
    text = without_noise(cell.text) if cell.kind is Kind.NUMBER else cell.text
    return int(text) if _WHOLE.fullmatch(text) else text


def is_nothing(cell: Cell) -> bool:
    """Tell whether a cell is one of the ways of writing "none"."""
    text = _unbracketed(cell.text)
    return bool(_NOTHING.fullmatch(text)) or (
        text[0] not in "#0123456789" and is_word(text, known.NONE)
    )


class Names:
    """The tasks of a table, found by the ways in which cells refer to them.

    The ids of the rows that are `struck` through serve only to word a refusal.
    """

    def __init__(self, tasks: Iterable[Task], struck: Iterable[str] = ()) -> None:
        self._struck = set(map(_loosely, struck))
        self.position = {task: i for i, task in enumerate(tasks)}
        self._exact = {str(task): task for task in self.position}
        self._loose: dict[str, Task | None] = {}
        for text, task in self._exact.items():
            self._loose[_loosely(text)] = None if _loosely(text) in self._loose else task

    def get(self, text: str) -> Task | None:
        """Return the task so named. Case, spacing and leading zeros count only if they must."""
        return self._exact[text] if text in self._exact else self._loose.get(_loosely(text))

    def listed(self, cell: Cell) -> list[Task]:
        """Return the tasks that a cell lists. A message goes on from the name of the cell."""
        if cell.struck is Strike.WHOLE:
            return []
        require_value(cell, "it")
        if cell.kind in (Kind.DATE, Kind.CLOCK):
            raise InputError(f"it is a date or a time, perhaps made out of a list; {RETYPE}")
        if not cell.text:
            return []
        if (task := self.get(str(as_id(cell)))) is not None:
            return [task]
        if is_nothing(cell):
            return []
        with suppress(ValueError, RecursionError):
            items = json.loads(cell.text) if cell.text.startswith('["') else None
            if items and all(isinstance(item, str) and item in self._exact for item in items):
                return [self._exact[item] for item in items]
        try:
            return self._divide(self._without_link_types(_unbracketed(cell.text)), 0)
        except Unknown:
            readings = self.readings(cell.text)
            if len(readings) == 1:
                return readings[0]
            if readings:
                raise InputError(either(cell.text, readings)) from None
            if _DATE.fullmatch(cell.text):
                raise InputError(
                    f"it is {excerpt(cell.text)}, perhaps a date made out of a list; {RETYPE}"
                ) from None
            raise

    def listed_at(self, cell: Cell, place: str) -> list[Task]:
        """Do as `listed` does, naming the cell in a message."""
        try:
            return self.listed(cell)
        except InputError as error:
            raise InputError(f"{place}{str(error).removeprefix('it')}") from None

    def readings(self, text: str) -> list[list[Task]]:
        """Return the pairs of tasks that a spreadsheet would have turned into this decimal."""
        if not (match := _DECIMAL.fullmatch(text)) or (first := self.get(match[1])) is None:
            return []
        seconds = (self.get(match[2] + "0" * zeros) for zeros in range(6))
        return [[first, second] for second in dict.fromkeys(seconds) if second is not None]

    def _without_link_types(self, text: str) -> str:
        def plain(link: re.Match[str]) -> str:
            if self.get(link[1] + link[2]) is not None:
                return link[0]
            if link[2].upper() not in _FINISH_TO_START or (link[4] or "").strip("0.,"):
                raise _no_arc(link[0], link[1])
            return link[1]

        def coded(link: re.Match[str]) -> str:
            return link[0] if self.get(link[1]) is None else plain(link)

        if (lag := _LAG.search(text)) and self.get(re.split("[-+]", lag[0])[1]) is None:
            raise _no_arc(lag[0], re.split(r"\D", lag[0])[0])
        return _CODED_LINK.sub(coded, _LINK.sub(plain, text))

    def _divide(self, text: str, level: int) -> list[Task]:
        for form in dict.fromkeys((text, text.strip(_QUOTES), re.sub("(?<=[0-9])FS$", "", text))):
            if (task := self.get(form)) is not None:
                return [task]
        while level < len(_DIVIDERS) and not _DIVIDERS[level].search(text):
            level += 1
        if level == len(_DIVIDERS):
            return self._dashed(text)
        parts = [part.strip() for part in _DIVIDERS[level].split(text) if part.strip()]
        if len(parts) > 1:
            inner = [p for p in parts[1:-1] if p in self._exact or p not in known.AND.split()]
            parts = [parts[0], *inner, parts[-1]]
        try:
            return [task for part in parts for task in self._divide(part, level + 1)]
        except Unknown:
            # A misspelt name is shown whole, not word by word.
            if level < 2 or any(self.get(part) is not None for part in parts):
                raise
            raise self._unknown(text) from None

    def _dashed(self, text: str) -> list[Task]:
        ends = [self.get(part) for part in _DASH.split(text)]
        tasks = [task for task in ends if task is not None]
        if len(tasks) < len(ends):
            raise self._unknown(text)
        if len(tasks) == 2 and self.position[tasks[1]] - self.position[tasks[0]] > 1:
            raise InputError(
                f"it has {excerpt(text)}, which may mean those two tasks or all from one to the "
                "other; list them with commas"
            )
        return tasks

    def _unknown(self, text: str) -> Unknown:
        if _loosely(text) in self._struck:
            return Unknown(
                f"it names task {excerpt(text)}, whose row is struck through; "
                "take it out of the list, and name the tasks that stand in for it, if any"
            )
        return Unknown(f"it names unknown task {excerpt(text)}; correct the id, or add that task")


def either(text: str, readings: list[list[Task]]) -> str:
    """Say that a decimal may be several lists."""
    lists = " or ".join(f"'{first}, {second}'" for first, second in readings)
    return f"it is the number {text}, which a spreadsheet may have made out of {lists}; {RETYPE}"


def _no_arc(link: str, task: str) -> InputError:
    return InputError(
        f"it has {excerpt(link)}, a link with a lag or an overlap, but ours only say which task "
        f"comes first; write {task} if that task must be done before this one, or else delete it"
    )


def _unbracketed(text: str) -> str:
    return text[1:-1].strip() if text[:1] + text[-1:] in _BRACKETS else text


def _loosely(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    whole = _PADDED.fullmatch(text)
    return whole[1].lstrip("0") or "0" if whole else text
