"""What a plan says of each station on a line with crews or products."""

from collections.abc import Iterable
from fractions import Fraction

from stabrad._model.tasks import crew_of, option_of
from stabrad._readers.parsed import Stored
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.shown import time_cell, with_unit
from stabrad._reports.units import Units

Figures = dict[str, list[Stored]]
"""Some columns by their headers, each with a cell for each station."""


def crew_figures(change: Change) -> Figures:
    """Return the crews that the stations had before, and any options that are no crews."""
    figures = {}
    if change.line.max_crew > 1 and change.old is not None:
        figures["Previous crew"] = [Stored(change.old_crews.get(name, 0)) for name in change.names]
    if any(option_of(station) != crew_of(station) for station in change.new):
        figures["Option"] = [Stored(option_of(station)) for station in change.new]
    return figures


def load_figures(change: Change) -> Figures:
    """Return the load of each product, or of the only one, before it is shared among the crew."""
    if not change.is_paced:
        return {}
    loads = {f"Load {name}": each for name, each in change.product_loads.items()}
    return {
        with_unit(header, change.line): _times(each, change)
        for header, each in (loads or {"Load": change.loads}).items()
    }


def pace_figures(change: Change) -> Figures:
    """Return the paces."""
    return {with_unit("Pace", change.line): _times(change.paces, change)}


def output_figures(change: Change) -> Figures:
    """Return the pieces an hour that each station can make, if the unit of the times is known."""
    rates = [Units(change.line, relative=False).rate(pace).lstrip("~") for pace in change.paces]
    cells = [Stored(float(rate) if rate else None) for rate in rates]
    return {"Pieces an hour": cells} if any(rates) else {}


def _times(times: Iterable[Fraction], change: Change) -> list[Stored]:
    """Return times to six digits, as CSV has no format that would hide the others."""
    return [time_cell(Fraction(f"{float(time):.6g}"), change.line) for time in times]
