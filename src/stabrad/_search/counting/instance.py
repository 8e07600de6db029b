"""The instance of the counting problem that the kernel's counter and its fallback solve."""

from typing import NamedTuple

from stabrad._search.station_rules import StationRules


class CountingInstance(NamedTuple):
    """Asks in how many ways the times fill exactly so many stations, with none left empty.

    Tasks are numbered from 0 in a topological order. No time exceeds the capacity, which is
    positive, and no rule names a station past the last.

    Attributes
    ----------
    full
        The load of a full station, or None if no station can be full. It is the capacity, or 0
        where all times are.
    drifting, safe
        A packing is stable if the `drifting` tasks of each full station are one of the rising
        lists in `safe`.
    is_listing
        True asks for the packings one by one, in place of their number.
    """

    times: list[int]
    arcs: list[tuple[int, int]]
    capacity: int
    stations: int
    rules: StationRules | None
    full: int | None
    drifting: list[int]
    safe: list[list[int]]
    is_listing: bool
