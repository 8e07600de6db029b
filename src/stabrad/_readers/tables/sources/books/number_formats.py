"""What a cell's number format makes of its number: a clock time, a date, a share or a unit."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS

from stabrad._readers.tables.sources.grid import Cell, Kind
from stabrad._readers.tables.sources.values import clock_cell, value_cell

# "_x" pads by the width of x and "*x" fills with it, so neither x is a code.
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|am/pm|a/p|general|e[-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MARKS = {"'": "min", "′": "min", '"': "s", "″": "s", "''": "s"}  # noqa: RUF001
_MARKS["Std"] = "h"
# The built-in formats of East Asian editions, which openpyxl does not know.
_ASIAN = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | {32: "h:mm", 33: "h:mm:ss"}


class _Section(NamedTuple):
    """The part of a format for some numbers, as its codes and as the text shown beside them."""

    condition: tuple[str, float] | None
    codes: str
    shown: str


def format_of(number: int, defined: dict[int, str]) -> str:
    """Return the format that a workbook means by a number."""
    return defined.get(number) or _ASIAN.get(number) or BUILTIN_FORMATS.get(number, "General")


def formatted_cell(value: float, number_format: str) -> Cell:
    """Return a number as its format has it."""
    if number_format == "General":
        return value_cell(value)
    _, codes, shown = _section_for(value, _sections(number_format))
    if re.search(r"[hs]|\[m", codes) and not re.search("[dy#]|^0", codes):
        return clock_cell(value * 86_400)
    if re.search("[dmy]", codes) and not re.search("#|^0", codes):
        return Cell(str(value), Kind.DATE)
    if "%" in codes:
        return Cell(f"{Decimal(f'{value:.15g}').scaleb(2):f}%")
    if re.fullmatch("[#0]+:00", codes) and value >= 0 and value % 1 == 0:
        return Cell("{}:{:02}".format(*divmod(int(value), 100)))
    # After a closing comma the number is shown in thousands, and the unit is that of those.
    return value_cell(value)._replace(unit=f"1000ths of {shown}" if codes[-1:] == "," else shown)


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    for section in sections:
        if section.condition is None:
            return section
        if _COMPARISONS[section.condition[0]](value, section.condition[1]):
            return section
    return sections[0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:255]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    condition, codes, shown = None, "", ""
    for token in tokens:
        lower = token.lower()
        literal = token[1:-1] if token[0] == '"' else token[1:] if token[0] == "\\" else ""
        if found := _CONDITION.fullmatch(token):
            condition = found[1], float(found[2])
        elif literal == ":":
            codes += literal
        elif token.startswith("[$"):
            shown += token[2:-1].partition("-")[0]
        elif lower == "general":
            codes += "#"
        elif re.fullmatch(r"\[[hms]+\]|[0#?.,:%/]", lower) or (
            len(token) == 1 and lower in "dhmsy" and not re.match("[#0]", codes)
        ):
            codes += lower
        else:
            shown += literal or token * (len(token) == 1)
    # "min/pc" is a time for one piece, as all times here are.
    shown = re.sub(r"(?<=\w)\.? ?/.*", "", shown).strip(" \xa0()[]-+.±~")
    return _Section(condition, codes, _MARKS.get(shown, shown))
