"""Names and numbers in pictures. A name is never read as markup, whatever it holds."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from fractions import Fraction
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.text import Text

from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Station, Task
from stabrad._reports.words import printable, the_weight
from stabrad._results.results import RadiusResult

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
CREW_KEY = "\N{MULTIPLICATION SIGN}2 is a crew of two"


def breadth(text: str) -> int:
    """Return how many narrow letters a text is wide."""
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)


def name(task: object, most: int = 24) -> str:
    """Return a name no wider than `most`. The middle goes, as names often differ at the end."""
    whole = printable(task)
    text, kept = whole, most
    while breadth(text) > most and kept > 0:
        kept -= 1
        text = f"{whole[: kept - kept // 3]}…{whole[len(whole) - kept // 3 :]}"
    return text


def station_label(station: str, most: int = 16) -> str:
    """Return a station's name for an axis of stations, where "Station 3" need only say 3."""
    return name(re.sub(r"(?i)^(work ?)?station\W*(?=\w)", "", station), most)


def option_mark(station: Iterable[Task], most: int = 12) -> str:
    """Return a station's crew as `CREW_KEY` explains it, or its option, if it takes any."""
    if not isinstance(station, Station):
        return ""
    return (
        name(station.option, most)
        if isinstance(station.option, str)
        else f"\N{MULTIPLICATION SIGN}{station.option}"
    )


def lettering(texts: Iterable[str]) -> dict[str, Any]:
    """Return the settings for users' texts: no markup, and the installed fonts that they need."""
    families = list(rcParams["font.family"])
    missing = {char for text in texts if not text.isascii() for char in text}
    if missing:
        missing = _lacking(font_manager.findfont(font_manager.FontProperties()), missing)
    for font in font_manager.fontManager.ttflist if missing else ():
        is_regular = font.style == "normal" and font.weight in (400, "normal")
        # The last resort has a box for every letter.
        if missing and is_regular and not font.name.lower().startswith("last"):
            with suppress(OSError, RuntimeError):
                if (left := _lacking(font.fname, missing)) != missing:
                    families.append(font.name)
                    missing = left
    return PLAIN | {"fontfamily": families}


def lacks_letters(label: Text) -> bool:
    """Tell whether a text has a letter that none of its fonts has."""
    missing = {char for char in label.get_text() if not char.isascii()}
    font = label.get_fontproperties().copy()
    for family in label.get_fontfamily() if missing else ():
        font.set_family(family)
        missing = _lacking(font_manager.findfont(font), missing)
    return bool(missing)


def _lacking(path: str, chars: set[str]) -> set[str]:
    font = font_manager.get_font(path)
    return {char for char in chars if not font.get_char_index(ord(char))}


def brief(number: Drift, rounding: str = ROUND_HALF_EVEN, percent: bool = False) -> str:
    """Return a number in a few digits, after a ≈ if that rounds it. A small ~ reads as minus."""
    if not isinstance(number, Fraction):
        return "infinite"
    number *= 100 if percent else 1
    top, bottom = Decimal(number.numerator), number.denominator
    rounded = Context(7, rounding).divide(top, bottom)
    if Fraction(rounded) != number and number < 100:
        rounded = Context(4, rounding).divide(top, bottom)
    form = "f" if -6 < rounded.adjusted() < 9 else "e"
    return f"{'≈' * (Fraction(rounded) != number)}{rounded.normalize():{form}}{'%' * percent}"


def bounds(lower: Drift | None, upper: Drift | None, percent: bool = False) -> str:
    """Return a number, or its bounds rounded outwards."""
    if lower is not None and lower == upper:
        return brief(lower, ROUND_DOWN, percent)
    ends = [] if lower is None else [f"at least {brief(lower, ROUND_DOWN, percent)}"]
    if isinstance(upper, Fraction):
        ends.append(f"at most {brief(upper, ROUND_UP, percent)}")
    return " and ".join(ends) or "not known"


def own_upper(result: RadiusResult) -> Drift | None:
    """Return the upper bound on the radius of the result's balance, not on that of all."""
    upper: Drift | None = getattr(result, "balance_upper", result.upper)
    return upper


def radius_words(result: RadiusResult, line: Instance | None = None) -> str:
    """State the radius of a result's balance, its bounds, or why it has none."""
    if result.status in ("not_optimal", "infeasible"):
        return f"none, {result.status.replace('_', ' ')}"
    upper = own_upper(result)
    if result.lower is None and not isinstance(upper, Fraction):
        return "not known, as the search stopped early"
    weighted = result.weights is not None and not result.relative
    unit = ""
    if weighted and (result.lower or isinstance(upper, Fraction)):
        unit = f" times {printable(the_weight(line.weight_name if line else None))}"
    if line and line.unit and not (weighted or result.relative) and isinstance(upper, Fraction):
        unit = f" {name(line.unit)}"
    is_proved = result.lower == upper and (result.status == "exact" or upper != result.upper)
    return f"{bounds(result.lower, upper, result.relative)}{unit}, {'not ' * (not is_proved)}exact"
