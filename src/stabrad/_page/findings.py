"""What a page has to go on, and the parts that it is made of."""

from collections.abc import Sequence
from functools import cached_property

import attrs

from stabrad._hooks.problem import Problem
from stabrad._model.instance import Instance
from stabrad._reports.blocks import Table
from stabrad._results.ranges import RangesResult
from stabrad._results.regret import RegretCurve
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult
from stabrad.plot._files import Image


@attrs.define
class Findings:
    """The results so far. Those that there was no time for, or no need of, are None."""

    line: Instance
    radius: RadiusResult
    curve: RegretCurve | None = None
    stablest: StablestResult | None = None
    ranges: RangesResult | None = None

    @cached_property
    def objective(self) -> str:
        """What the objective is, in plain words where the problem's declarations tell."""
        shape = Problem(self.line, self.radius.problem).term_shape
        if shape == "constant" and self.radius.objective == len(self.radius.balance or ()):
            return "number of stations"
        return "largest load" if shape == "loads" else "objective"

    @property
    def alternative(self) -> StablestResult | None:
        """The most stable balance found, if that is another one than the balance studied."""
        return self.stablest if self.stablest and self.stablest.moves else None

    @property
    def watched(self) -> RadiusResult | None:
        """The balance whose tasks are worth watching: the one studied, if it is proved to hold."""
        candidates = self.radius, self.stablest
        return next((each for each in candidates if each and each.lower is not None), None)

    @property
    def watches_alternative(self) -> bool:
        """Whether `watched` is another balance than the one studied."""
        return self.alternative is not None and self.watched is self.alternative


@attrs.frozen
class Section:
    """A heading, and the paragraphs, tables and pictures under it."""

    heading: str
    parts: Sequence[str | Table | Image]
