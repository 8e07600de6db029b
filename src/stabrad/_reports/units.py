"""A line's times, drifts, tasks and stations as its owner writes them."""

from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task, station_name, the_station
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
