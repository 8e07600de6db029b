"""The top of the page: the answer in plain words."""

import math
from collections.abc import Iterator
from fractions import Fraction

from stabrad._page.findings import Findings
from stabrad._reports.radius import overloaded, promise, why_zero
from stabrad._reports.ranges import watch_first
from stabrad._reports.regret import curve_summary
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stablest import why_none_is_stable
from stabrad._reports.words import counted, decimal, drift_words, holding, sentence
from stabrad._results.stablest import StablestResult
from stabrad.plot._text import radius_words


def headline(findings: Findings) -> str:
    """Return the verdict in one sentence."""
    result = findings.radius
    subject = "Your balance" if findings.line.balance else "The balance found"
    holds = holding(result.tolerance)
    if result.balance is None:
        return NO_BALANCE[result.status]
    if result.status == "infeasible":
        return f"{subject} is infeasible: {overloaded(result.witness)}"
    if result.status == "not_optimal":
        return f"{subject} is not {holds}"
    if result.lower is None:
        return f"{subject} is not yet proved {holds}"
    if result.lower == math.inf:
        return f"{subject} stays {holds}, however far times drift"
    if result.upper == 0:
        return f"{subject} is {holds}, but the least drift can end that"
    if result.lower == 0:
        return f"{subject} is {holds}; how much drift it can bear is not yet known"
    drift = "at least " * (result.status != "exact") + drift_words(result.lower, result.relative)
    unit = " times each task's weight" * (result.weights is not None and not result.relative)
    return f"{subject} is {holds}, and stays so up to a drift of {drift}{unit}"


def explanation(findings: Findings) -> str:
    """Say what the verdict means."""
    result = findings.radius
    stopped = "The search stopped early; a longer --time-limit may say more."
    if result.balance is None or result.objective is None:
        return stopped * (result.status == "bounded")
    if result.status == "infeasible":
        return "That is so at the nominal times, before any drift."
    state = f"Its {findings.objective} is {decimal(result.objective)}."
    if result.gap is not None:
        return (
            f"{state} Another balance reaches {decimal(result.objective - result.gap)}: a gap of "
            f"{decimal(result.gap)}, or {float(result.gap / result.objective):.1%}."
        )
    if result.status != "exact":
        return sentence([state, promise(result) if result.lower else "", stopped])
    return sentence([state, promise(result) if result.lower else why_zero(result)])


def facts(findings: Findings) -> Iterator[tuple[str, str]]:
    """Yield the main figures, each under a heading."""
    result, curve, ranges = findings.radius, findings.curve, findings.ranges
    if result.upper is not None:
        yield "Stability radius", f"{_capital(radius_words(result))}."
    if curve is not None and curve.feasibility is not None:
        yield "Cost of drift", curve_summary(curve)
    if findings.stablest is not None and findings.stablest.balance is not None:
        yield "Most stable balance", stablest_summary(findings, findings.stablest)
    if ranges is not None and ranges.margins:
        whose = "That is for the most stable balance." * findings.watches_alternative
        yield "Tasks to watch", sentence([watch_first(findings.line, ranges), whose])
    radius = findings.watched and findings.watched.lower
    if radius and radius != math.inf and not result.tolerance and result.parts is None:
        yield (
            "Tolerance",
            "None: a rival wins by the least gain. --tolerance 2% counts only one that matters.",
        )


def stablest_summary(findings: Findings, result: StablestResult) -> str:
    """Say what the most stable balance offers, and how far that is proved."""
    among = f"balance {holding(result.tolerance)}" if result.tolerance else "optimal balance"
    proof = f"No {among} is more stable."
    if result.status != "exact":
        proof = "The search stopped early, so a more stable one may exist."
    elif result.upper == 0:
        proof = why_none_is_stable(result)
    if not findings.alternative:
        is_this = "This one." if result.status == "exact" else "None better was found."
        return sentence([is_this * bool(result.upper and result.lower is not None), proof])
    objective = decimal(result.objective or Fraction(0))
    return (
        f"Moving {counted(len(result.moves or ()), 'task')} brings the {findings.objective} to "
        f"{objective}. The radius is then {radius_words(result)}. {proof}"
    )


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
