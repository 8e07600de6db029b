"""Runs the analyses of a page within one time limit, the most telling first."""

from collections.abc import Callable, Iterator
from decimal import ROUND_UP, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import attrs

from stabrad._analyses.ranges import task_ranges
from stabrad._analyses.regret import regret_curve
from stabrad._analyses.stablest.hunt import most_stable
from stabrad._engine.allowance import Allowance
from stabrad._engine.clock import Listener
from stabrad._engine.radius import radius
from stabrad._model.ball import DriftBall
from stabrad._model.errors import Interrupted
from stabrad._model.instance import Instance
from stabrad._model.options import Amount
from stabrad._page import sections, verdict
from stabrad._page.findings import Findings, Section
from stabrad._page.markup import html
from stabrad._results.record import plain
from stabrad.plot._precedence import MOST_TASKS

Origin: TypeAlias = tuple[str, str, tuple[str, ...]]
"""The file's name, why the problem was chosen, and the sentences on how the file was read."""

_SECONDS_FOR_THE_REGION = 5


@attrs.frozen
class Page:
    """The page, its verdict, and the results behind it as JSON values."""

    html: str
    headline: str
    results: dict[str, Any]


class _Step(NamedTuple):
    topic: str
    section: Callable[[Findings], Section]
    field: str = ""
    analysis: Callable[..., Any] | None = None
    share: float = 1


def make_page(
    line: Instance,
    problem: str,
    origin: Origin,
    allowance: Allowance,
    progress: Listener | None,
    *,
    tolerance: str,
    relative: bool,
    drift: str | None,
) -> Page:
    """Return the page on a line. Ctrl-C raises `Interrupted` with the page so far."""
    end = None if drift is None else Amount.read(drift, "the drift")
    relative = relative or (end is not None and end.is_share)
    is_interrupted = False
    allowance.reserve_for_output()
    try:
        seconds = allowance.share(0.4)
        first = radius(
            line, problem, None, tolerance, relative, time_limit=seconds, progress=progress
        )
    except Interrupted as interrupted:
        first, is_interrupted = interrupted.result, True
    survey = _Survey(Findings(line, first), allowance, progress, None if end is None else end.value)
    try:
        if not is_interrupted:
            survey.work()
            return survey.page(origin, is_interrupted=False)
    except KeyboardInterrupt:
        pass
    raise Interrupted(survey.page(origin, is_interrupted=True))


class _Survey:
    def __init__(
        self,
        findings: Findings,
        allowance: Allowance,
        progress: Listener | None,
        drift: Fraction | None,
    ) -> None:
        self._findings, self._allowance, self._progress = findings, allowance, progress
        self._drift = drift
        self._sections: dict[str, Section] = {}

    def work(self) -> None:
        for step in self._steps():
            if self._sections and not self._allowance.left():
                return
            if step.analysis is not None:
                seconds = self._allowance.share(step.share)
                try:
                    result = step.analysis(time_limit=seconds, progress=self._progress)
                except Interrupted as interrupted:
                    setattr(self._findings, step.field, interrupted.result)
                    raise
                setattr(self._findings, step.field, result)
            try:
                self._sections[step.topic] = step.section(self._findings)
            except Interrupted as interrupted:
                self._sections[step.topic] = interrupted.result
                raise

    def page(self, origin: Origin, is_interrupted: bool) -> Page:
        findings, shown, missing = self._findings, [], []
        for step in self._steps():
            if step.topic in self._sections:
                shown.append(self._sections[step.topic])
            elif step.field and getattr(findings, step.field) is not None:
                shown.append(step.section(findings))
            else:
                missing.append(step.topic)
        cause = "Ctrl-C stopped the work" if is_interrupted else "The time limit ran out"
        caveat = f"{cause} before these were reached: {', '.join(missing)}." if missing else ""
        fields = ("radius", "curve", "stablest", "ranges")
        results = {name: plain(getattr(findings, name)) for name in fields}
        return Page(html(findings, shown, caveat, *origin), verdict.headline(findings), results)

    def _steps(self) -> Iterator[_Step]:
        """Yield what the page should hold, as far as the findings so far tell."""
        findings = self._findings
        line, first = findings.line, findings.radius
        if first.balance is None:
            return
        common = {"instance": line, "problem": first.problem, "relative": first.relative}

        def call(analysis: Callable[..., Any], **options: Any) -> Callable[..., Any]:
            return lambda **limits: analysis(**common, **options, **limits)

        yield _Step("the stations", sections.stations, "radius")
        if line.manual and first.status != "infeasible":
            end = self._default_drift() if self._drift is None else self._drift
            trace = call(regret_curve, balance=first.balance, drift=end)
            yield _Step("the cost of drift", sections.regret, "curve", trace, 0.3)
        # A share is taken of the first balance's objective once, so that the page has one amount.
        hunt = call(most_stable, balance=first.balance, tolerance=first.tolerance)
        yield _Step("the most stable balance", sections.stablest, "stablest", hunt, 0.5)
        if line.manual and (findings.watched or not findings.stablest):
            balance = (findings.watched or first).balance
            survey = call(task_ranges, balance=balance, tolerance=first.tolerance)
            yield _Step("the tasks to watch", sections.ranges, "ranges", survey, 0.6)
        if findings.watched and len(line.manual) in (1, 3):
            yield _Step("the stability ball", sections.ball)
        if findings.watched and len(line.manual) >= 2:
            seconds = min(_SECONDS_FOR_THE_REGION, self._allowance.share(0.5))
            yield _Step("two tasks together", lambda found: sections.region(found, seconds))
        if line.precedence and len(line.times) <= MOST_TASKS:
            yield _Step("the precedence diagram", sections.precedence)

    def _default_drift(self) -> Fraction:
        """Return a round drift that moves a task by about a tenth, and passes the radius."""
        line, first = self._findings.line, self._findings.radius
        weight = DriftBall(line, first.relative).total_weight
        end = line.times.load(line.manual) / weight / 10 if weight else Fraction(0)
        if isinstance(first.lower, Fraction):
            end = max(end, 2 * first.lower)
        if first.parts is not None and isinstance(first.parts.feasibility, Fraction):
            end = min(end, 2 * first.parts.feasibility) or end
        rounded = Context(1, ROUND_UP).divide(Decimal(end.numerator), end.denominator)
        return Fraction(rounded) or Fraction(1)
