"""The top of the page: what to do, in plain words that name no flag."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from stabrad._analyses.margins import Margins, margins
from stabrad._model.affine import largest_value
from stabrad._model.lines.crews import head_count
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance
from stabrad._page.findings import Findings, as_shown
from stabrad._reports.answers.radius import why_zero
from stabrad._reports.answers.rebalance import effort, instructions, is_a_change, names_after
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.findings import first_break, loss_by_speed, overloads, stations_needed
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.crews import long_task_advice, too_long, what_crews_give
from stabrad._reports.lines.forecast import ASSUMPTION, chances, weakest
from stabrad._reports.lines.products import tightest_share
from stabrad._reports.units import percent
from stabrad._reports.words import capitalised, counted, sentence, shortened
from stabrad._results.rebalance import RebalanceStep
from stabrad._results.results import RadiusResult
from stabrad.plot._text import own_upper

USEFUL_TOLERANCE = "2%"
_MOST_MOVES = 5
_MOST_FEWER = 3
_MOST_DRIVERS = 2
_LONGEST_FACT = 320


class Fact(NamedTuple):
    """A heading, what it says, and perhaps a list."""

    heading: str
    text: str
    points: tuple[str, ...] = ()


class Decision:
    """The verdict on one line.

    Attributes
    ----------
    is_good
        Whether the line makes its takt or, with none, is proved as good as was asked.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings, self._formatter = findings, findings.formatter
        self._lead, self._is_given = findings.lead, findings.line.balance is not None
        self._balance: Balance = self._lead.balance or ()
        self._takt = self._formatter.takt
        self._margins = self._margins_of(self._balance) if self._balance else Margins(())
        by_takt = self._takt is not None and bool(self._balance)
        self.is_good = not self._margins.over if by_takt else self._lead.lower is not None

    def headline(self) -> str:
        """Return the verdict in one sentence."""
        formatter, lead = self._formatter, self._lead
        crews, has = self._findings.crews, self._findings.stations
        if self._takt is not None and crews and crews.least and crews.least.is_exact:
            return (
                f"The line needs crews, and {counted(crews.least.too_few + 1, 'person')}, to make "
                f"its takt of {formatter.time(self._takt)}; it has {has:,}"
            )
        if lead.balance is None or lead.objective is None:
            return NO_BALANCE[lead.status]
        if self._takt is not None:
            takt = f"its takt of {formatter.time(self._takt)}"
            least = self._findings.least
            if least is not None and least.is_exact and least.enough != has:
                needs = counted(least.too_few + 1, formatter.head)
                return f"The line needs {needs} to make {takt}, and has {has:,}"
            if not self._is_given:
                return f"The line can make {takt} {self._sized(lead.balance)}"
            return f"The line {'misses' if self._margins.over else 'makes'} {takt}"
        now = formatter.objective(lead.objective)
        if lead.status == "infeasible":
            return "The balance breaks a limit of its problem"
        if not self._is_given:
            return f"The line can be balanced to {_with_article(formatter.noun)} of {now}"
        told = f"The line's {formatter.noun} is {now}"
        if (step := self._findings.last_step) is not None and step.objective < lead.objective:
            bring = "brings" if _is_single(step) else "bring"
            then = formatter.objective(step.objective)
            return f"{told}; {effort(step)} {bring} it to {then}"
        plain = self._findings.asked.radius
        is_optimal = plain.lower is not None and not plain.tolerance
        return told + ", and no balance does better" * is_optimal

    def facts(self) -> Iterator[Fact]:
        """Yield the drift that the line bears, where it breaks first, and the moves."""
        line, lead = self._findings.line, self._lead
        least = self._findings.least
        if least and (needed := stations_needed(self._formatter, self._findings.stations, least)):
            heading = "Stations" if self._formatter.head == "station" else "People"
            yield Fact(heading, shortened(needed, _LONGEST_FACT))
        if (crews := self._findings.crews) is not None:
            yield Fact("Too long", shortened(too_long(self._formatter, crews), _LONGEST_FACT))
            if gain := what_crews_give(self._formatter, crews, self._findings.stations):
                yield Fact("Crews", gain)
        if lead.balance is None:
            return
        by_limit = self._by_takt() if self._takt is not None else self._by_rivals()
        facts = [("Output", self._output()), *by_limit, *self._outlook()]
        yield from (Fact(head, shortened(text, _LONGEST_FACT)) for head, text in facts if text)
        if line.balance is not None:
            yield from self._moves()

    def caveats(self) -> Iterator[str]:
        """Yield what the reader must know before acting."""
        findings, plain = self._findings, self._findings.asked.radius
        if findings.useful is not None and not findings.is_about_takt:
            figure = "0"
            if plain.gap is not None:
                figure = (
                    f"undefined, as another balance is {self._formatter.amount(plain.gap)} better"
                )
            yield (
                f"This page counts a rival only if it gains more than {USEFUL_TOLERANCE} of the "
                "optimum, and gives drift as a share of each task's time. With no such "
                f"allowance, the plain stability radius is {figure}."
            )
        if not findings.line.precedence and (findings.last_step or not self._is_given):
            yield "No precedence was given, so the tasks were taken to be possible in any order."

    def _margins_of(self, balance: Balance) -> Margins:
        return margins(self._formatter.problem, self._formatter.ball, balance)

    def _sized(self, balance: Balance) -> str:
        head = self._formatter.head
        return f"{'on' if head == 'station' else 'with'} {counted(head_count(balance), head)}"

    def _rate(self, balance: Balance) -> str:
        """Return the pieces an hour at the pace of the slowest station."""
        formatter = self._formatter
        measures = formatter.measures(balance) if formatter.counts_loads else None
        return formatter.output(largest_value(measures, formatter.times)) if measures else ""

    def _output(self) -> str:
        rate, asked = self._rate(self._balance), self._formatter.rate(self._takt)
        return (
            rate
            and f"{rate} at the bottleneck's pace{f'; the takt asks for {asked}' * bool(asked)}."
        )

    def _outlook(self) -> Iterator[tuple[str, str]]:
        """Yield what the mix may do, what crews could, and last the forecast, which is no proof."""
        formatter, step = self._formatter, self._findings.last_step
        yield "Mix", tightest_share(formatter, self._balance)
        yield "Crews", long_task_advice(formatter, step.balance if step else self._balance)[0]
        if (now := chances(formatter, self._balance)) is None:
            return
        against = " and held to today's cycle time" * (self._takt is None)
        told = f"Not proved: with {ASSUMPTION}{against}, {weakest(formatter, now)}."
        level, steps = formatter.level(self._balance), self._findings.steps
        if step and steps and (then := chances(formatter, step.balance, level)):
            names = names_after(formatter, steps, step)
            told += f" After the changes below, {weakest(formatter, then, names)}."
        yield "Forecast", told

    def _by_takt(self) -> Iterator[tuple[str, str]]:
        formatter, found = self._formatter, self._margins
        if found.over:
            yield "Drift it bears", "None: it is over takt before any drift."
            yield "Over takt", f"{capitalised(overloads(formatter, found))}."
            return
        margin = found.first[0].margin if found.first else math.inf
        if margin == math.inf:
            yield "Drift it bears", "Any: no task's time drifts."
        elif not margin:
            yield "Drift it bears", "None: the least delay misses the takt."
        else:
            yield "Drift it bears", formatter.may_run_over(as_shown(margin))
        if first := first_break(formatter, found, _MOST_DRIVERS):
            yield "Breaks first", sentence([f"{first.place}: {first.reason}.", first.ties])

    def _by_rivals(self) -> Iterator[tuple[str, str]]:
        lead = self._lead
        formatter = self._findings.formatter_of(lead)
        faster = loss_by_speed(formatter, lead, "The loss")
        yield "Drift it bears", sentence([stability(formatter, lead), faster])
        if lead.witness is not None and lead.witness.station and lead.upper is not None:
            first = capitalised(formatter.station(lead.witness.station))
            yield "Breaks first", f"{first} is the first that a rival beats."
        elif (measures := formatter.measures(self._balance)) is not None:
            loads = [each.at(formatter.times) for each in measures]
            yield "Bottleneck", f"{capitalised(formatter.station(loads.index(max(loads)) + 1))}."

    def _moves(self) -> Iterator[Fact]:
        findings, steps, last = self._findings, self._findings.steps, self._findings.last_step
        if steps is None:
            return
        hopeless = "No moves were found that reach the takt." * findings.misses_takt
        if last is None:
            none = "None that helps was found."
            if steps.status == "exact":
                none = f"None: up to {counted(steps.max_moves, 'move')} cannot improve the balance."
            if steps.best_is_proved and steps.steps and steps.best == steps.steps[-1]:
                none = "None: no number of moves improves the balance."
            yield Fact("Moves", sentence([none, hopeless]))
            return
        todo = instructions(findings.formatter_of(steps), steps, last, _MOST_MOVES)
        listed = [shortened(capitalised(each), _LONGEST_FACT // 2) for each in todo]
        yield Fact(capitalised(effort(last, briefly=True)), "", tuple(listed))
        gain = self._outcome(last.balance)
        fewer = [step for step in steps.steps[:-1] if is_a_change(steps, step)][:_MOST_FEWER]
        fewer = [
            step
            for step in fewer
            if self._takt is None or head_count(step.balance) == head_count(last.balance)
        ]
        has_people = any(each.transfers for each in fewer)
        less = [
            f"{self._figure(each.balance)} with {effort(each) if has_people else each.moves}"
            for each in fewer
        ]
        told = f"Fewer moves give {', '.join(less)}." * bool(less)
        rate = self._rate(last.balance)
        output = f"The bottleneck then allows {rate}." * (rate != self._rate(self._balance))
        heading = "It buys" if _is_single(last) else "They buy"
        yield Fact(heading, sentence([gain, output, told, hopeless]))

    def _outcome(self, balance: Balance) -> str:
        formatter, before, figure = self._formatter, self._balance, self._figure(balance)
        if self._takt is None:
            then, now = (
                formatter.problem.value(each, formatter.times) for each in (before, balance)
            )
            share = f", which is {percent(1 - now / then)} less" if then > now >= 0 else ""
            return f"{_with_article(formatter.noun).capitalize()} of {figure}{share}."
        if self._margins_of(balance).over:
            return f"A cycle time of {figure}."
        crew = f" {self._sized(balance)}" * (head_count(balance) != head_count(before))
        if self._margins.over or crew:
            return f"The line makes takt{crew}, and bears a drift of {figure}."
        return f"The drift that the line bears rises to {figure}."

    def _figure(self, balance: Balance) -> str:
        """Return the objective, the takt margin or, over takt, the cycle time."""
        formatter = self._formatter
        if self._takt is None:
            return formatter.objective(formatter.problem.value(balance, formatter.times))
        found = self._margins_of(balance)
        if found.over:
            return formatter.time(max(each.load for each in found.over))
        return _shown(formatter, found.first[0].margin or Fraction(0) if found.first else math.inf)


def stability(formatter: Formatter, result: RadiusResult) -> str:
    """Say how far a balance stays good enough, as far as that is known."""
    holds = formatter.holding(result.tolerance)
    if result.gap is not None:
        return (
            f"None: it is not {holds}, as another balance is {formatter.amount(result.gap)} better."
        )
    if result.status == "infeasible":
        return "None: it is infeasible before any drift."
    if result.lower is None:
        return f"Not known: in the time given, it was not proved {holds}."
    if result.lower == math.inf:
        return f"Any: it stays {holds} however far times drift."
    upper = own_upper(result) or Fraction(0)
    if not result.lower:
        return (
            f"None. {why_zero(formatter, result)}" if upper == 0 else "Not known in the time given."
        )
    more = ", and perhaps more" * (as_shown(result.lower) != as_shown(upper))
    drift = _shown(formatter, result.lower)
    if formatter.ball.gamma is not None:
        return (
            f"It stays {holds} while {formatter.each_moves('up to', as_shown(result.lower))}{more}."
        )
    off = f"each {formatter.drifting} task's time is off by up to {drift}"
    return f"It stays {holds} while {off}{more}."


def _shown(formatter: Formatter, drift: Drift) -> str:
    return formatter.drift(as_shown(drift))


def _is_single(step: RebalanceStep) -> bool:
    return step.moves + sum(each.people for each in step.transfers) == 1


def _with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
