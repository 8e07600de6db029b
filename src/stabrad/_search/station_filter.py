"""The station filter: a test of single stations that also tells the kernel its rivals."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times


class StationFilter(ABC):
    """Refuses a station that some rival beats when its tasks are `risen` and all others `fallen`.

    It is a `StationTest`, which a plugin hands on to `Packer` like any other.

    Attributes
    ----------
    times
        The times that are packed. The loads below are at these.
    fallen, risen
        Times of one scale.
    tolerance
        A rival must lead by more than this.
    rivals
        Those known so far. The list only grows.
    light
        No station up to this load is refused.
    heaviest
        For some questions, a load beyond which their packings have no safe station. Searches add
        and lower these. One holds for no other question, whose stations may be of other shapes.
    heavy
        Every balance has a station of at least this load.
    rival_arcs
        If given, every line that keeps these arcs is a rival, if it has as many stations as a
        known one and none is empty. The kernel may then make rivals of its own.
    paused
        The searches under way, by question.
    """

    times: Times
    fallen: Times
    risen: Times
    tolerance: Fraction
    rivals: list[Balance]
    light: Fraction
    heaviest: dict[Hashable, Fraction]
    heavy: Fraction
    rival_arcs: Sequence[tuple[Task, Task]] | None = None
    paused: dict[object, Any]

    @abstractmethod
    def __call__(self, station: tuple[Task, ...], /) -> bool:
        """Tell whether a station passes. If it does not, the rival may join `rivals`."""

    def is_in_doubt(self, station: tuple[Task, ...]) -> bool:
        """Tell whether a station has passed only because its test could not be finished."""
        return False

    @abstractmethod
    def least_fallen(self, load: Fraction) -> Fraction:
        """Return a lower bound on what a station of at least this load takes when fallen."""
