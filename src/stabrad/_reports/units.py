"""A line's times, drifts, tasks and stations as its owner writes them."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from functools import cached_property

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift, readable
from stabrad._model.tasks import Task, station_name, the_station
from stabrad._readers.durations import in_unit
from stabrad._reports.words import DIGITS, decimal, sentence, the_weight


class Units:
    """The words for one line and one measure of drift. A number that is rounded gets a ~."""

    def __init__(self, line: Instance, relative: bool, digits: int = DIGITS) -> None:
        self.line, self.relative, self._digits = line, relative, digits
        self.is_weighted = line.weights is not None and not relative
        self.weight = the_weight(line.weight_name)

    def number(self, number: Drift, rounding: str = ROUND_HALF_EVEN) -> str:
        """Return a number that has no unit."""
        return decimal(number, rounding, self._digits)

    def time(self, time: Drift, rounding: str = ROUND_HALF_EVEN) -> str:
        """Return a time with its unit, or as on a clock."""
        if isinstance(time, float):
            return decimal(time)
        if self.line.clock and self.line.unit in ("s", None):
            return _on_a_clock(self.number(time, rounding))
        return sentence([self.number(time, rounding), self.line.unit or ""])

    def hourly(self, pace: Drift | None) -> Fraction | None:
        """Return the pieces an hour at one piece each `pace`, if the unit of the times is known."""
        if not isinstance(pace, Fraction) or pace <= 0 or self._hour is None:
            return None
        return self._hour / pace

    @cached_property
    def _hour(self) -> Fraction | None:
        """An hour in the unit of the times."""
        if (unit := self.line.unit or ("s" if self.line.clock else None)) is None:
            return None
        try:
            return in_unit("1h", unit)[0]
        except InputError:
            return None

    def rate(self, pace: Drift | None) -> str:
        """Return `hourly` as a number for a table, rounded down to a tenth, or else nothing."""
        if (pieces := self.hourly(pace)) is None:
            return ""
        tenths = Fraction(math.floor(pieces * 10), 10)
        if pieces < 10:
            return decimal(pieces, ROUND_DOWN, 3)
        return "~" * (tenths != pieces) + readable(tenths)

    def output(self, pace: Drift | None) -> str:
        """Return `rate` in words, such as "~63.1 pieces an hour", or else nothing."""
        rate = self.rate(pace)
        return rate and f"{rate} piece{'s' * (rate != '1')} an hour"

    def with_output(self, pace: Fraction, rounding: str = ROUND_HALF_EVEN) -> str:
        """Return a takt or a cycle time, with its `output` in brackets if that is known."""
        output = self.output(pace)
        return self.time(pace, rounding) + f" ({output})" * bool(output)

    def drift(self, drift: Drift, rounding: str = ROUND_DOWN) -> str:
        """Return a drift, by default rounded so as to promise no more."""
        if isinstance(drift, float):
            return decimal(drift)
        if self.relative:
            return f"{self.number(drift * 100, rounding)}%"
        if self.is_weighted:
            return self.number(drift, rounding) + f" times {self.weight}" * bool(drift)
        return sentence([self.number(drift, rounding), self.line.unit or ""])

    @property
    def margin_key(self) -> str:
        """The sentence that goes with a column of `margin`, if that needs one."""
        return f"Margins are multiples of {self.weight}." * self.is_weighted

    def margin(self, drift: Drift) -> str:
        """Return a drift for a table, which names the weights once, in `margin_key`."""
        return self.number(drift, ROUND_DOWN) if self.is_weighted else self.drift(drift)

    def task(self, task: Task, noun: str = "") -> str:
        """Return a task's name beside its id. An id that is a bare number comes after `noun`."""
        name = self.line.names.get(task)
        if name is None or name == str(task):
            return noun * str(task).isdigit() + str(task)
        return f"{name} ({task})"

    def station(self, number: int) -> str:
        """Return the station at a place in the line, from 1, such as "station OP20"."""
        return the_station(station_name(self.line.station_names, number))


def _on_a_clock(seconds: str) -> str:
    digits = seconds.lstrip("~-")
    whole, point, part = f"{Decimal(digits):f}".partition(".")
    minutes, second = divmod(int(whole), 60)
    hours, minute = divmod(minutes, 60)
    clock = f"{hours}:{minute:02}" if hours else str(minute)
    return f"{seconds.removesuffix(digits)}{clock}:{second:02}{point}{part}"


def percent(share: Fraction) -> str:
    """Return a share to a tenth of a per cent."""
    return f"{float(share):.1%}"


def chance(share: float) -> str:
    """Return a forecast in no more digits than it deserves, and never as a certainty."""
    if not 0.001 <= share <= 0.99:
        return "<0.1%" if share < 0.001 else ">99%"
    return f"{share:.1%}" if share < 0.0995 else f"{share:.0%}"
