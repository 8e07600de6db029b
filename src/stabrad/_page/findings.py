"""Holds the results that a page is made from, and the type of its sections."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from functools import cached_property

import attrs

from stabrad._analyses.least_stations import LeastStations
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._model.numbers import Drift
from stabrad._problems.head_counts import is_plain_line
from stabrad._problems.with_crews import WithCrews
from stabrad._reports.answers.rebalance import is_a_change
from stabrad._reports.answers.takt import replaced
from stabrad._reports.blocks import Listing, Table
from stabrad._reports.formatter import Formatter
from stabrad._results.head_counts import HeadCountTable
from stabrad._results.ranges import RangesResult
from stabrad._results.rebalance import RebalanceResult, RebalanceStep
from stabrad._results.regret import RegretCurve
from stabrad._results.results import RadiusResult, Result
from stabrad._results.stablest import StablestResult
from stabrad.plot._files import Image

DIGITS = 3


def as_shown(drift: Drift) -> Drift:
    """Return a drift as the page gives it: its first digits, so as to promise no more."""
    if isinstance(drift, float):
        return drift
    return Fraction(Context(DIGITS, ROUND_DOWN).divide(Decimal(drift.numerator), drift.denominator))


@attrs.define
class Answers:
    """Those to one question: one tolerance, and one measure of drift."""

    radius: RadiusResult
    stablest: StablestResult | None = None
    ranges: RangesResult | None = None

    @property
    def alternative(self) -> StablestResult | None:
        """The most stable balance found, if that is another one than the balance studied."""
        return self.stablest if self.stablest and replaced(self.stablest) else None


@attrs.define(slots=False)
class Findings:
    """The results so far. Those that there was no time for, or no need of, are None.

    Attributes
    ----------
    asked, useful
        The answers to the user's question and, where that tells nothing, to a better one: with a
        tolerance, or on enough stations.
    least
        How many stations the takt needs, if the line misses it on those that it has.
    misses_takt
        Whether no moves were found that reach the takt, so that `steps` lower the cycle time.
    crews
        What crews would do, if some tasks are too long for the takt.
    head_counts
        What a few people more, or fewer, would do.
    """

    line: Instance
    asked: Answers
    useful: Answers | None = None
    steps: RebalanceResult | None = None
    least: LeastStations | None = None
    misses_takt: bool = False
    crews: WithCrews | None = None
    curve: RegretCurve | None = None
    head_counts: HeadCountTable | None = None

    @property
    def shown(self) -> Answers:
        """The answers that the page is about."""
        return self.useful or self.asked

    @property
    def lead(self) -> RadiusResult:
        """The user's balance or, if there is none, the one to recommend."""
        best = self.shown.stablest
        is_recommended = self.line.balance is None and best and best.balance
        return best if best and is_recommended else self.shown.radius

    @property
    def watched(self) -> RadiusResult | None:
        """The balance whose tasks the page says to watch."""
        return self.watched_in(self.shown)

    def watched_in(self, answers: Answers) -> RadiusResult | None:
        """Return the user's balance if it is proved to hold, or else the most stable one."""
        order = [answers.radius, answers.stablest][:: 1 if self.line.balance else -1]
        return next((each for each in order if each and each.lower is not None), None)

    @property
    def last_step(self) -> RebalanceStep | None:
        """The best that a few moves do, unless that is to keep the balance."""
        last = self.steps.steps[-1] if self.steps and self.steps.steps else None
        return last if last and self.steps and is_a_change(self.steps, last) else None

    @property
    def stations(self) -> int:
        """How many stations the user's line has, or with crews how many people."""
        return self.line.stations or head_count(self.line.balance or ())

    @property
    def is_about_takt(self) -> bool:
        """Whether the problem asks only that the line make its takt."""
        return self.formatter.problem.declared.feasibility_only

    @property
    def is_a_line(self) -> bool:
        """Whether the problem is that of a straight line with its paces, as `head_counts` takes."""
        return is_plain_line(self.formatter.problem)

    @cached_property
    def formatter(self) -> Formatter:
        """The words for the user's question."""
        return self.formatter_of(self.asked.radius)

    def formatter_of(self, result: Result) -> Formatter:
        """Return the words for any of the results."""
        return Formatter(self.line, result, DIGITS)


@attrs.frozen
class Section:
    """A heading, and the paragraphs, tables and pictures under it."""

    heading: str
    parts: Sequence[str | Table | Listing | Image]
    is_folded: bool = True
