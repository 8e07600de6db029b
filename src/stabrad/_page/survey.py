"""Runs the analyses of a page within one time limit, the most telling first."""

from collections.abc import Callable, Iterator
from decimal import ROUND_UP, Context, Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import attrs

from stabrad._analyses.least_stations import least_stations
from stabrad._analyses.levelled import levelled_stablest
from stabrad._analyses.ranges import task_ranges
from stabrad._analyses.rebalancing.rebalance import rebalance
from stabrad._analyses.regret import regret_curve
from stabrad._engine.clock import Listener
from stabrad._engine.radius import radius
from stabrad._engine.solve import solve
from stabrad._engine.time_allowance import Allowance
from stabrad._model.budget import OutOfTime
from stabrad._model.errors import Interrupted
from stabrad._model.instance import Instance, with_checked
from stabrad._model.lines.crews import head_count
from stabrad._model.options import Amount
from stabrad._page import sections
from stabrad._page.decision import USEFUL_TOLERANCE, Decision
from stabrad._page.findings import Answers, Findings, Section, as_shown
from stabrad._page.markup import Origin, html
from stabrad._problems.head_counts import head_counts
from stabrad._problems.implied import least_cycle_time
from stabrad._problems.with_crews import with_crews
from stabrad._reports.answers.head_counts import with_output
from stabrad._reports.lines.figures import with_figures
from stabrad._results.record import plain
from stabrad._results.results import Progress, RadiusResult
from stabrad.plot._precedence import MOST_TASKS

# Of the time that is left. What is folded away gets little, as it seldom closes on a long line.
_SHARES = {
    "solve": 0.2,
    "radius": 0.25,
    "stations": 0.3,
    "steps": 0.3,
    "stablest": 0.15,
    "ranges": 0.08,
    "curve": 0.06,
    "head counts": 0.3,
}
_SECONDS_FOR_THE_REGION = 2


@attrs.frozen
class Page:
    """The page, its verdict, and the results behind it as JSON values."""

    html: str
    headline: str
    results: dict[str, Any]


class Asked(NamedTuple):
    """The user's flags. With `in_full`, the results are wanted too, and not just the page."""

    tolerance: str
    relative: bool
    gamma: str | None
    drift: str | None
    in_full: bool


class _Part(NamedTuple):
    topic: str
    section: Callable[[Findings], Section]
    is_ready: bool = True


def make_page(
    line: Instance,
    problem: str,
    origin: Origin,
    asked: Asked,
    allowance: Allowance,
    progress: Listener | None,
) -> Page:
    """Return the page on a line. Ctrl-C raises `Interrupted` with the page so far."""
    allowance.reserve_for_output()
    report = _Report(line, problem, asked, allowance, progress)
    try:
        report.work()
    except KeyboardInterrupt:
        raise Interrupted(report.page(origin, is_interrupted=True)) from None
    return report.page(origin, is_interrupted=False)


class _Report:
    def __init__(
        self,
        line: Instance,
        problem: str,
        asked: Asked,
        allowance: Allowance,
        progress: Listener | None,
    ) -> None:
        self._line, self._problem, self._asked = line, problem, asked
        self._allowance, self._progress = allowance, progress
        self._drift = None if asked.drift is None else Amount.read(asked.drift, "the drift")
        self._relative = asked.relative or (self._drift is not None and self._drift.is_share)
        self._optimum: Fraction | None = None
        self._findings: Findings | None = None
        self._is_interrupted = False
        self._sections: dict[str, Section] = {}

    def work(self) -> None:
        first = self._radius(self._asked.tolerance, self._relative, self._asked.in_full)
        self._findings = findings = Findings(self._line, Answers(first))
        is_short = first.status == "infeasible" and first.balance is None and findings.is_about_takt
        if findings.is_about_takt and first.status == "infeasible":
            self._find_crews(findings)
        if is_short and (larger := self._with_enough_stations(findings)):
            self._line = larger
            findings.useful = Answers(self._radius("0", self._relative, in_full=False))
        for analysis in self._analyses(findings) if findings.shown.radius.balance else ():
            if self._is_interrupted or not self._allowance.left():
                break
            analysis()
        if self._is_interrupted:
            raise KeyboardInterrupt
        for part in self._parts(findings):
            if part.is_ready and self._allowance.left():
                try:
                    self._sections[part.topic] = part.section(findings)
                except Interrupted as interrupted:
                    self._sections[part.topic] = interrupted.result
                    raise

    def page(self, origin: Origin, is_interrupted: bool) -> Page:
        if (findings := self._findings) is None:
            raise KeyboardInterrupt
        shown = (
            [sections.stations(findings), sections.moves(findings)] if findings.lead.balance else []
        )
        shown = [sections.crews(findings), *shown, sections.head_counts(findings)]
        parts = list(self._parts(findings))
        shown += [self._sections[part.topic] for part in parts if part.topic in self._sections]
        has_heads = findings.is_a_line and findings.shown.radius.balance is not None
        missing = ["the moves"] * bool(self._line.balance and findings.steps is None)
        missing += ["the head counts"] * (has_heads and findings.head_counts is None)
        missing += [part.topic for part in parts if part.topic not in self._sections]
        cause = "Ctrl-C stopped the work" if is_interrupted else "The time ran out"
        caveat = f"{cause} before these were reached: {', '.join(missing)}." if missing else ""
        results = {**_as_json(findings.asked), "curve": plain(findings.curve)}
        results |= {
            "rebalance": plain(findings.steps),
            "useful": findings.useful and _as_json(findings.useful),
        }
        results["radius"] = with_figures(findings.line, findings.asked.radius, findings.crews)
        if findings.steps is not None:
            results["rebalance"] = with_figures(findings.line, findings.steps)
        if findings.head_counts is not None:
            results["head_count_table"] = with_output(findings.line, findings.head_counts)
        decision = Decision(findings)
        return Page(html(findings, decision, shown, caveat, origin), decision.headline(), results)

    def _analyses(self, findings: Findings) -> Iterator[Callable[[], None]]:
        line, asked = self._line, findings.asked
        if line.balance is not None:
            yield partial(self._find_moves, findings)
        if _tells_nothing(findings):
            yield partial(self._ask_usefully, findings)
        is_wanted_too = bool(findings.useful and self._asked.in_full and asked.radius.balance)
        for answers in [findings.shown, *[asked] * is_wanted_too]:
            yield partial(self._find_stablest, answers)
            if line.manual and (watched := findings.watched_in(answers)) is not None:
                yield partial(self._find_ranges, answers, watched)
        if self._has_curve(findings):
            yield partial(self._trace_regret, findings)
        if findings.is_a_line:
            yield partial(self._count_heads, findings)

    def _parts(self, findings: Findings) -> Iterator[_Part]:
        """Yield the folded sections that the page should hold, as far as the findings tell."""
        line, shown = self._line, findings.shown
        if shown.radius.balance is None:
            return
        yield _Part("how drift ends the balance", sections.loss)
        yield _Part("the most stable balance", sections.stablest, shown.stablest is not None)
        if line.manual and (findings.watched or not shown.stablest):
            yield _Part("the tasks to watch", sections.ranges, shown.ranges is not None)
        if self._has_curve(findings):
            yield _Part("the cost of drift", sections.regret, findings.curve is not None)
        moving = len(findings.formatter.problem.timing.manual)
        if findings.watched and (
            moving == 1 or (moving == 3 and not findings.formatter.ball.gamma)
        ):
            yield _Part("the stability ball", sections.ball)
        if findings.watched and moving >= 2:
            seconds = min(_SECONDS_FOR_THE_REGION, self._allowance.share(0.5))
            yield _Part("two tasks together", lambda found: sections.region(found, seconds))
        if line.precedence and len(line.times) <= MOST_TASKS:
            yield _Part("the precedence diagram", sections.precedence)

    def _has_curve(self, findings: Findings) -> bool:
        is_feasible = findings.asked.radius.status != "infeasible"
        return bool(self._line.manual) and is_feasible and not findings.is_about_takt

    def _call(
        self, name: str, analysis: Callable[..., Any], stage: str = "", **options: Any
    ) -> Any:
        """Run an analysis until the bounds of its `stage` look the same on the page."""

        def listen(news: Progress) -> None:
            if self._progress is not None:
                self._progress(news)
            lower, upper = news.lower, news.upper
            is_near = lower is not None and upper and as_shown(lower) == as_shown(upper)
            if news.stage == stage and is_near and lower != upper:
                raise OutOfTime

        options = {"instance": self._line, "problem": self._problem, **options}
        if name not in ("solve", "ranges") and self._asked.gamma is not None:
            options["gamma"] = self._asked.gamma
        try:
            return analysis(**options, time_limit=self._seconds(name), progress=listen)
        except Interrupted as interrupted:
            self._is_interrupted = True
            return interrupted.result

    def _radius(self, tolerance: str, relative: bool, in_full: bool) -> RadiusResult:
        """Find the radius, with a percentage taken of the optimum, as `most_stable` takes it."""
        amount = Amount.read(tolerance, "the tolerance")
        if amount.is_share and self._line.balance is not None and self._optimum is None:
            self._optimum = self._call("solve", solve).objective
        allowed = tolerance if self._optimum is None else amount.of(self._optimum)
        stage = "" if in_full else "radius"
        found: RadiusResult = self._call(
            "radius", radius, stage, tolerance=allowed, relative=relative
        )
        return found

    def _ask_usefully(self, findings: Findings) -> None:
        findings.useful = Answers(self._radius(USEFUL_TOLERANCE, relative=True, in_full=False))

    def _find_moves(self, findings: Findings) -> None:
        line = self._line
        findings.steps = steps = self._call("steps", rebalance, relative=self._relative)
        if steps.steps or not findings.is_about_takt:
            return
        if larger := self._with_enough_stations(findings):
            steps = self._call("steps", rebalance, instance=larger, relative=self._relative)
            findings.steps = steps
        if not steps.steps:
            # The takt is out of reach, so the moves that come nearest to it are wanted.
            crew = with_checked(line, stations=head_count(line.balance or ()))
            findings.misses_takt = True
            findings.steps = self._call(
                "steps", rebalance, instance=crew, problem=least_cycle_time(line)
            )

    def _seconds(self, name: str) -> float:
        return 0 if self._is_interrupted else self._allowance.share(_SHARES[name])

    def _find_crews(self, findings: Findings) -> None:
        problem, takt = findings.formatter.problem, findings.formatter.takt
        if takt is not None:
            findings.crews = with_crews(problem, takt, findings.stations, self._seconds("stations"))

    def _with_enough_stations(self, findings: Findings) -> Instance | None:
        """Find how many stations the takt needs, and return the line with them if it has fewer."""
        if findings.crews is not None:
            return None
        seconds = self._seconds("stations")
        findings.least = least_stations(findings.formatter.problem, findings.stations, seconds)
        if findings.least.enough in (None, findings.stations):
            return None
        return with_checked(self._line, stations=findings.least.enough)

    def _find_stablest(self, answers: Answers) -> None:
        first = answers.radius
        stage = "" if self._asked.in_full else "largest radius"
        options = {
            "balance": first.balance,
            "tolerance": first.tolerance,
            "relative": first.relative,
        }
        answers.stablest = self._call("stablest", levelled_stablest, stage, **options)

    def _find_ranges(self, answers: Answers, of: RadiusResult) -> None:
        options = {"balance": of.balance, "tolerance": of.tolerance, "relative": of.relative}
        answers.ranges = self._call("ranges", task_ranges, "", **options)

    def _count_heads(self, findings: Findings) -> None:
        def table(instance: Instance, problem: str, **options: Any) -> object:
            return head_counts(instance, relative=self._relative, **options)

        findings.head_counts = self._call("head counts", table, instance=findings.line)

    def _trace_regret(self, findings: Findings) -> None:
        first = findings.asked.radius
        end = _default_drift(findings) if self._drift is None else self._drift.value
        options = {"balance": first.balance, "drift": end, "relative": first.relative}
        findings.curve = self._call("curve", regret_curve, "", **options)


def _tells_nothing(findings: Findings) -> bool:
    """Tell whether a rival wins at once, by a gain that may not matter."""
    first = findings.asked.radius
    is_lost = first.witness is not None and first.witness.cause == "rival" and not first.upper
    return is_lost and not first.tolerance and findings.formatter.problem.term_shape != "constant"


def _as_json(answers: Answers) -> dict[str, Any]:
    return {name: plain(getattr(answers, name)) for name in ("radius", "stablest", "ranges")}


def _default_drift(findings: Findings) -> Fraction:
    """Return a round drift that moves a task by about a tenth, and passes the radius."""
    first, ball = findings.asked.radius, findings.formatter.ball
    weight = ball.total_weight
    end = (
        ball.centre.load(findings.formatter.problem.timing.manual) / weight / 10
        if weight
        else Fraction(0)
    )
    if isinstance(first.lower, Fraction):
        end = max(end, 2 * first.lower)
    if first.parts is not None and isinstance(first.parts.feasibility, Fraction):
        end = min(end, 2 * first.parts.feasibility) or end
    rounded = Context(1, ROUND_UP).divide(Decimal(end.numerator), end.denominator)
    return Fraction(rounded) or Fraction(1)
