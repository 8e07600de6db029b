"""Headers that are numbers: years, dates, or readings counted from 1."""

import re
from collections.abc import Sequence

from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.words import (
    IDS,
    LINKS,
    Meaning,
    is_amount,
    is_label,
    is_word,
    meaning,
    only_says,
)
from stabrad._readers.tables.sources.grid import Cell, Kind, Row

_YEAR = re.compile(r"(199|20[0-9])[0-9]")
_DATE = re.compile(r"\d\d?([./])\d\d?\1\d\d(\d\d)?")
_SAMPLE = 50
# Without their open ends, lest a task "Stepper" pass for the header "Step".
_HEADS = known.TASK, known.NAME, known.NUMBER, known.SEQUENCE, known.FILLER
_WHOLE_WORDS = " ".join(
    ["id code activity activities description операция задача"]
    + [f"{word} {word}s" for word in " ".join(_HEADS).replace("*", "").split()]
)


def heads_by_numbers(row: Row, below: Sequence[Row], is_first: bool) -> bool:
    """Tell whether a row is surely a header, although it has numbers."""
    labels = [cell.text for cell in row.own().values() if is_label(cell)]
    numbers = _numbers(row)
    if not below or not numbers or any(label[-1].isdigit() for label in labels):
        return False
    if not names_a_column(row):
        is_lone = len(below) > 2 and not any(_is_run(_numbers(other)) for other in below[:_SAMPLE])
        is_named = is_label(below[0][min(below[0].cells)])
        return is_first and len(numbers) > 2 and _is_run(numbers) and is_lone and is_named
    # Numbered readings may be followed by their mean and their deviation.
    others = (Meaning.TIME, Meaning.PERHAPS_TIME, Meaning.DEVIATION) if _is_run(numbers) else ()
    if not all(meaning(label) in (*IDS, *LINKS, *others) for label in labels):
        return False
    is_above_codes = all(is_amount(each[min(row.cells)]) for each in below[:3])
    return is_above_codes or _is_run(numbers) or are_dates(row, below)


def continues_header(upper: Row, lower: Row) -> bool:
    """Tell whether a row numbers the columns under one header, such as "Readings"."""
    numbers = _numbers(lower)
    is_indented = min(upper.cells) not in lower.own() and len(numbers) == len(lower.own()) > 1
    is_dated = all(_YEAR.fullmatch(cell.text) for cell in numbers)
    is_shared = len(lower.own().keys() - upper.own().keys()) == len(numbers) - 1
    return is_indented and is_shared and (_is_run(numbers) or is_dated)


def names_a_column(row: Row) -> bool:
    """Tell whether a row begins with no more than a word such as "Task" or "Description"."""
    text = row[min(row.cells)].text
    is_named = len(text) > 1 and meaning(text) in IDS and not is_word(text, "work process")
    return is_named and only_says(text, _WHOLE_WORDS)


def are_dates(row: Row, below: Sequence[Row]) -> bool:
    """Tell whether a row's numbers are years or dates, and unlike those below them."""
    cells = {i: cell for i, cell in row.own().items() if not is_label(cell)}
    if cells and all(c.kind is Kind.DATE or _DATE.fullmatch(c.text) for c in cells.values()):
        return all(each[i].kind is not Kind.DATE for each in below[:1] for i in cells)
    if not cells or not all(_YEAR.fullmatch(cell.text) for cell in cells.values()):
        return False
    under = [each[i] for each in below[:_SAMPLE] for i in cells if is_amount(each[i])]
    # Under a word such as "Task" a year need not stand out as much.
    large = r"\d{4}" if names_a_column(row) else r"\d{4}|[4-9]\d\d"
    return len(under) > 1 and not any(re.match(large, cell.text) for cell in under)


def _numbers(row: Row) -> list[Cell]:
    return [cell for _, cell in sorted(row.own().items()) if not is_label(cell)]


def _is_run(numbers: list[Cell]) -> bool:
    texts = [cell.text.removesuffix(".") for cell in numbers]
    return len(texts) > 1 and texts == [str(i + 1) for i in range(len(texts))]
