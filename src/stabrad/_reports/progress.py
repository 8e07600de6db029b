"""The line that says what a search is proving, and how near it is."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from stabrad._reports.units import Units, percent
from stabrad._results.results import Progress

# By the last words of a stage. What stands before them names a problem, or the user's balance.
_AIMS = {
    "largest radius": "Looking for the most stable balance: its radius is",
    "radius": "Proving the radius: it is",
    "objective": "Proving the optimum: it is",
    "regret": "Proving the regret: it is",
}


def progress_words(progress: Progress, units: Units) -> str:
    """Return a stage and its bounds."""
    if progress.stage == "ends found":
        return f"Proving the tasks' ranges: {progress.lower} of {progress.upper} ends found"
    if progress.stage.endswith("optimal balances"):
        return f"Counting the optimal balances: at least {int(progress.lower or 0):,}"
    if progress.stage == "head counts":
        return f"Going through the head counts: {progress.lower} of {progress.upper} searches done"
    if progress.stage == "balances":
        return f"Listing the balances: {progress.lower} so far"
    stage = next(filter(progress.stage.endswith, _AIMS), None)
    words = units.drift if stage in ("radius", "largest radius") else units.number
    lower, upper = progress.lower, progress.upper
    bounds = [] if lower is None else [f"at least {words(lower, ROUND_FLOOR)}"]
    if isinstance(upper, Fraction):
        bounds.append(f"at most {words(upper, ROUND_CEILING)}")
    told = " and ".join(bounds) or "not bounded yet"
    if isinstance(lower, Fraction) and isinstance(upper, Fraction) and upper:
        apart = percent((upper - lower) / abs(upper))
        told = f"{told}, {apart} apart" if lower < upper else words(upper)
    if stage is None:
        return f"Working on the {progress.stage}: {told}"
    label = progress.stage.removesuffix(stage).strip().replace("your", "your balance")
    return f"{f'[{label}] ' * bool(label)}{_AIMS[stage]} {told}"
