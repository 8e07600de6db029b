"""What `most_stable` returns."""

import attrs

from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._results.results import RadiusResult


@attrs.frozen(kw_only=True)
class StablestResult(RadiusResult):
    """The most stable balance found. `lower` is its proved radius, and `upper` bounds all others'.

    Attributes
    ----------
    balance_upper
        The upper bound on this balance's own radius, which the witness proves.
    own
        The radius of the user's balance at the same tolerance, if one was given.
    moves
        Each task that is not where the user has it, with its old and its new station.
    """

    balance_upper: Drift | None
    own: RadiusResult | None = attrs.field(repr=False)
    moves: tuple[tuple[Task, int, int], ...] | None = attrs.field(repr=False)
