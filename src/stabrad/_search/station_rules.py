"""A line's rules in the form that the searches take."""

from typing import NamedTuple


class StationRules(NamedTuple):
    """What a station must obey besides its capacity. Tasks count from 0, and stations from 1.

    Attributes
    ----------
    apart
        Rising groups, of which no two tasks share a station.
    kinds, max_kinds
        Each task's rising kinds, numbered from 0, and the most that a station may hold.
    pins
        Some tasks, each with the rising numbers of the only stations that it may use.
    staffed
        So many stations, from the first on, must not be empty.
    together
        Rising groups that share a station each, and have no task in common. Only a U has them, as
        a straight line merges such tasks into one.
    """

    apart: tuple[tuple[int, ...], ...]
    kinds: tuple[tuple[int, ...], ...]
    max_kinds: int
    pins: tuple[tuple[int, tuple[int, ...]], ...] = ()
    staffed: int = 0
    together: tuple[tuple[int, ...], ...] = ()

    @property
    def has_positions(self) -> bool:
        """Whether the numbers of the stations matter. Packings then list the empty ones too."""
        return bool(self.pins or self.staffed)
