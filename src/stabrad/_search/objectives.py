"""`LargestLoad`, the objective that most line and machine problems share."""

from fractions import Fraction

from stabrad._hooks.protocols import (
    Goal,
    Objective,
    SupportsSlotTerms,
    TermMeaning,
    TermShape,
)
from stabrad._hooks.slots import SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance
from stabrad._model.times import Times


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
        units = (below.numerator * times.scale - 1) // below.denominator
        max_load = Fraction(units, times.scale)
        return Goal(times=times, below=below, max_load=max_load)
