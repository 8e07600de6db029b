"""What a header, or a word in a cell, says."""

import re
import unicodedata
from enum import Enum, auto
from fractions import Fraction
from functools import cache, lru_cache

from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.sources.grid import Cell, Kind

_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+|\d+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_PLAIN = str.maketrans({"ı": "i", "ł": "l", "đ": "d", "ø": "o", "#": " no "})  # noqa: RUF001
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_AMOUNT = re.compile(r"[-+−±]?\s*[.,]?\d[\d.,:'’/\s]*(?:[eE][-+]?\d+)?(?P<unit>%|[^\W\d]+\.?)?")  # noqa: RUF001
# These times are counted in parts of a unit, as in "1/100 min".
_SCALED = re.compile(
    r"(?i)(?:\b10+|0[.,]0*1|\bcenti|\bdeci|\bhundredths?(?: of(?: an?)?)?)[ -]*(?:min|s|h)"
)
_LONGEST = 120

UNIT_NAMES = {Fraction(1, 1000): "ms", Fraction(1): "s", Fraction(60): "min", Fraction(3600): "h"}


class Meaning(Enum):
    """What a header says that its column holds."""

    PREDECESSORS = auto()
    SUCCESSORS = auto()
    TIME = auto()
    PERHAPS_TIME = auto()
    SPREAD = auto()
    DEVIATION = auto()
    DECOY = auto()
    STATION = auto()
    MACHINE = auto()
    MANUAL = auto()
    AUTOMATED = auto()
    TYPE = auto()
    ID = auto()
    TASK = auto()
    NUMBER = auto()
    SEQUENCE = auto()
    NAME = auto()
    UNKNOWN = auto()


LINKS = (Meaning.PREDECESSORS, Meaning.SUCCESSORS)
# From the surest sign of ids to the least.
IDS = (Meaning.ID, Meaning.TASK, Meaning.NUMBER, Meaning.SEQUENCE, Meaning.NAME)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Return the words of a text, without case, accents or punctuation."""
    return " ".join(_WORD.findall(_plain(_HUMP.sub(" ", text[:_LONGEST]))))


def says(text: str, *entries: str) -> bool:
    """Tell whether a text has a word of some lists of the vocabulary in it."""
    return bool(_pattern(entries).search(fold(text)))


def is_word(text: str, *entries: str) -> bool:
    """Tell whether a text is one entry of some lists of the vocabulary, and no more."""
    return bool(_pattern(entries).fullmatch(fold(text)))


def only_says(text: str, *entries: str) -> bool:
    """Tell whether a text has words, and all of them are in some lists of the vocabulary."""
    return bool(fold(text)) and not _pattern(entries).sub("", fold(text)).strip()


@lru_cache(maxsize=256)
def seconds_in(unit: str) -> Fraction | None:
    """Return the length of a unit of time, if the text is one."""
    return next((Fraction(n) for n, names in known.UNITS.items() if is_word(unit, names)), None)


def unit_of(header: str) -> Fraction | None:
    """Return the seconds in the unit that a header names, in brackets or at its end."""
    if _SCALED.search(header[:_LONGEST]):
        return None
    bracketed = _BRACKETED.findall(unicodedata.normalize("NFKC", header[:_LONGEST]))
    words = [word for part in bracketed for word in fold(part).split()[:1]]
    return next(filter(None, map(seconds_in, words + fold(header).split()[-1:])), None)


def other_unit(header: str) -> str | None:
    """Return a unit in a header that is not turned into seconds, such as "TMU" or "days"."""
    parts = _BRACKETED.findall(header[:_LONGEST]) + header.split()[-1:]
    found = (part for part in parts if _SCALED.search(part) or is_word(part, known.OTHER_UNITS))
    return next(found, "").strip()[:40] or None


def is_amount(cell: Cell) -> bool:
    """Tell whether a cell looks like a number or a clock time, however written."""
    if cell.kind is not Kind.TEXT:
        return cell.kind is not Kind.DATE
    match = _AMOUNT.fullmatch(cell.text[:300])
    return match is not None and (match["unit"] in (None, "%") or bool(seconds_in(match["unit"])))


def is_label(cell: Cell) -> bool:
    """Tell whether a cell holds words."""
    return cell.kind is Kind.TEXT and not is_amount(cell)


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """Return what a header says. The more telling words are looked for first."""
    if len(header) > _LONGEST:
        header = header[:_LONGEST].partition("\n")[0]
    # A remark in brackets, such as "(0 = start)", counts only if the rest says nothing.
    bare = _BRACKETED.sub(" ", unicodedata.normalize("NFKC", header))
    found = _meaning(bare)
    if found in (Meaning.TIME, Meaning.PERHAPS_TIME):
        if says(header, known.DEVIATION):
            return Meaning.DEVIATION
        if says(header, known.SPREAD):
            return Meaning.SPREAD
        return Meaning.DECOY if "(%)" in header or header.endswith("%") else found
    return _meaning(header) if found is Meaning.UNKNOWN else found


def topic(header: str) -> str:
    """Return what a header says as a word, or nothing if that is unknown."""
    found = meaning(header)
    return "" if found is Meaning.UNKNOWN else found.name.lower()


def _meaning(header: str) -> Meaning:
    if says(header, known.EITHER_WAY):
        return Meaning.PREDECESSORS if says(header, "that_must_precede") else Meaning.UNKNOWN
    is_time = says(header, known.TIME)
    is_other = is_time or says(header, known.STATION, known.DECOY)
    for link, sure, unsure in (
        (Meaning.SUCCESSORS, known.SUCCESSORS, known.PERHAPS_SUCCESSORS),
        (Meaning.PREDECESSORS, known.PREDECESSORS, known.PERHAPS_PREDECESSORS),
    ):
        if says(header, sure) or (says(header, unsure) and not is_other):
            return Meaning.DECOY if is_time or says(header, known.COUNT) else link
    if says(header, known.SPREAD):
        return Meaning.SPREAD
    # "Std time" is a standard time, and "time std" a standard deviation.
    if says(header, known.DEVIATION) or "±" in header or fold(header).split()[-1:] == ["std"]:
        return Meaning.DEVIATION
    if says(header, known.DECOY):
        return Meaning.DECOY
    if says(header, known.STATION):
        return Meaning.DECOY if is_time or says(header, "load count") else Meaning.STATION
    if is_time or is_word(header, known.SHORT_FOR_TIME):
        return Meaning.TIME
    if seconds_in(header) and len(fold(header)) > 3:
        return Meaning.TIME
    return _other_meaning(header)


def _other_meaning(header: str) -> Meaning:
    if says(header, known.MACHINE) and not says(header, known.MANUAL, "robot*"):
        return Meaning.MACHINE
    is_manual, is_automated = says(header, known.MANUAL), says(header, known.AUTOMATED)
    if says(header, known.PARTLY) or is_word(header, "operator worker person operador operario"):
        is_manual = is_automated = False
    if is_manual != is_automated:
        return Meaning.MANUAL if is_manual else Meaning.AUTOMATED
    if is_manual or says(header, known.TYPE):
        return Meaning.TYPE
    if says(header, known.NAME) and not says(header, known.CODE):
        return Meaning.NAME
    is_task = says(header, known.TASK)
    if says(header, known.CODE) or (is_task and says(header, known.NUMBER, "index")):
        # "Product ID" says less than "Task ID".
        is_plain = is_task or only_says(
            header, known.CODE, known.NUMBER, known.SEQUENCE, known.FILLER
        )
        return Meaning.ID if is_plain else Meaning.NAME
    if unit_of(header) or _SCALED.search(header) or says(header, known.PERHAPS_TIME):
        return Meaning.TASK if is_task and header.endswith("(s)") else Meaning.PERHAPS_TIME
    if says(header, known.SEQUENCE) and only_says(header, known.SEQUENCE, known.NUMBER, known.TASK):
        return Meaning.SEQUENCE
    if is_task:
        return Meaning.TASK
    return Meaning.NUMBER if only_says(header, known.NUMBER, "s") else Meaning.UNKNOWN


def _plain(text: str) -> str:
    if text.isascii():
        return text.lower().replace("#", " no ")
    parts = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    unmarked = "".join(char for char in parts if not unicodedata.category(char).startswith("M"))
    return unicodedata.normalize("NFC", unmarked)


@cache
def _pattern(entries: tuple[str, ...]) -> re.Pattern[str]:
    spaced: list[str] = []
    unspaced: list[str] = []
    for entry in sorted(_plain(" ".join(entries)).split(), key=len, reverse=True):
        pattern = entry.replace("_", " ").replace("*", r"\S*").replace("?", r"\S")
        (unspaced if re.match(f"[{_UNSPACED}]", entry) else spaced).append(pattern)
    return re.compile("|".join([rf"(?<!\S)(?:{'|'.join(spaced)})(?!\S)", *unspaced]))
