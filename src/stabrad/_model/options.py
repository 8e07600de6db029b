"""The options that questions about drift share."""

from fractions import Fraction

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import Number, non_negative


@attrs.frozen
class Amount:
    """A number, or with a percent sign a share of one that is not yet known."""

    value: Fraction
    is_share: bool

    @classmethod
    def read(cls, given: Number, what: str) -> "Amount":
        """Return the amount that a number, or text such as ``"2%"``, stands for."""
        if isinstance(given, str) and given.strip().endswith("%"):
            return cls(non_negative(given.strip()[:-1], f"the percentage of {what}") / 100, True)
        return cls(non_negative(given, what), False)

    def of(self, whole: Fraction) -> Fraction:
        """Return the amount in the unit of `whole`. A share is of its absolute value."""
        return self.value * abs(whole) if self.is_share else self.value


@attrs.frozen
class Options:
    """What counts as a loss, and how drift is measured."""

    tolerance: Amount
    relative: bool
    inside: bool

    @classmethod
    def read(cls, tolerance: Number, relative: bool, inside: bool = False) -> "Options":
        """Return the options as a user gave them, checked."""
        margin = Amount.read(tolerance, "the tolerance")
        return cls(margin, switch(relative, "relative"), switch(inside, "inside"))


def read_gamma(given: Number | None) -> Fraction | None:
    """Return the most tasks that drift in full at once, or None if there is no such limit."""
    if given is None or str(given).strip().lower() == "inf":
        return None
    if (gamma := non_negative(given, "gamma")) < 1:
        raise InputError(f"gamma is {excerpt(given)}, but must be at least 1")
    return gamma


def switch(value: object, name: str) -> bool:
    """Return a yes-or-no option. Text is refused, since "false" would count as true."""
    if value not in (True, False):
        raise InputError(f"{name} is {excerpt(value)}, but must be true or false")
    return bool(value)
