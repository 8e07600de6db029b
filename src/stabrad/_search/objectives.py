"""`LargestLoad` and `LargestPace`, the objectives that most line and machine problems share."""

from fractions import Fraction

from stabrad._hooks.protocols import (
    Goal,
    Objective,
    SupportsSeveralTimes,
    SupportsSlotTerms,
    SupportsStationOptions,
    TermMeaning,
    TermShape,
)
from stabrad._hooks.slots import SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.instance import Instance
from stabrad._model.lines.paces import has_paces, paces
from stabrad._model.lines.products import ByProduct
from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Balance
from stabrad._model.times import Times
from stabrad._search.slot_parts import slot_paces


class LargestLoad(Objective, SupportsSlotTerms):
    """The largest load of a station: a cycle time, or a makespan."""

    term_shape: TermShape = "loads"
    terms_are: TermMeaning | None = "station loads"
    symmetric: bool | None = True
    has_constants: bool | None = False
    order_matters = False

    def __init__(self, instance: Instance | None = None) -> None:
        """Ignore the instance, which is taken so that the class can be given to `register`."""

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the load of each station."""
        return [Affine.load(station) for station in balance]

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        """Return the same loads for a slot model."""
        return [SlotSum.load(station) for station in range(model.stations)]

    def goal(self, times: Times, below: Fraction) -> Goal:
        """Set `Goal.max_load` to the last whole number of time units under the bound."""
        return Goal(times=times, below=below, max_load=_last_below(below, times.scale))


class LargestPace(Objective, SupportsSlotTerms, SupportsSeveralTimes, SupportsStationOptions):
    """The largest of a balance's `paces`: the cycle time of a line with crews or products.

    On a line with neither, it is `LargestLoad`.
    """

    symmetric: bool | None = True
    has_constants: bool | None = False
    order_matters = False

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    # These are properties, so that they do not outrank a subclass's own `terms`.
    @property
    def term_shape(self) -> TermShape:  # type: ignore[override]
        """Loads, unless there are crews to divide them."""
        return "paces" if self._instance.max_crew > 1 else "loads"

    @property
    def terms_are(self) -> TermMeaning:
        """The paces of the stations, which on a plain line are their loads."""
        return "station paces" if has_paces(self._instance) else "station loads"

    @property
    def station_options(self) -> range:  # type: ignore[override]
        """All the crews that the line allows."""
        return range(1, self._instance.max_crew + 1)

    def several_times(self) -> ByProduct | None:
        """Return the times of the products, if the line has any."""
        return self._instance.product_times

    def terms(self, balance: Balance) -> list[Affine]:
        """Return the paces of the stations."""
        return paces(self._instance, balance)

    def slot_terms(self, model: SlotModel) -> list[SlotSum]:
        """Return the same paces for a slot model."""
        return slot_paces(self._instance, model)

    def goal(self, times: Times, below: Fraction) -> Goal:
        """Set `Goal.max_load` to the last pace under the bound that any crew can have."""
        if self._instance.mix is None and self._instance.max_crew == 1:
            return Goal(times=times, below=below, max_load=_last_below(below, times.scale))
        scale = times.scale * common_denominator((self._instance.mix or {}).values())
        max_load = max(_last_below(below, scale * crew) for crew in self.station_options)
        return Goal(times=times, below=below, max_load=max_load)


def _last_below(bound: Fraction, scale: int) -> Fraction:
    """Return the greatest multiple of 1/`scale` that is less than a bound."""
    return Fraction((bound.numerator * scale - 1) // bound.denominator, scale)
