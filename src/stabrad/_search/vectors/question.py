"""A packing question with crews or several products, in the form that the searches take."""

from typing import NamedTuple

from stabrad._search.station_rules import StationRules
from stabrad._search.vectors.limits import Limits


class VectorQuestion(NamedTuple):
    """Asks whether so many people can do the tasks within the limits, on so many stations at most.

    Where the rules have positions, a station that they do not staff may stay empty. It still takes
    one person, unless all later ones are empty too. Without positions, `stations` is no fewer than
    the tasks or the people can fill. Uncertain stations need rules with positions.
    """

    limits: Limits
    people: int
    stations: int
    rules: StationRules | None

    @property
    def has_positions(self) -> bool:
        """Whether the numbers of the stations matter."""
        return self.rules is not None and self.rules.has_positions
