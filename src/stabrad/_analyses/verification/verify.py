"""`verify`: takes a result apart, audits each part, and asks a second route if told to."""

from collections.abc import Iterator, Mapping
from typing import Any

from stabrad._analyses.stored import analysis_in, results_of_page
from stabrad._analyses.verification.audits import audit
from stabrad._analyses.verification.case import Case, Rejected
from stabrad._analyses.verification.composites import Part, parts_of_study, parts_of_table
from stabrad._analyses.verification.counts import second_count
from stabrad._analyses.verification.second_route import second_opinion
from stabrad._engine.clock import Clock
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_balance
from stabrad._model.numbers import Number
from stabrad._model.options import switch
from stabrad._results.checks import Verdict, Verification
from stabrad._results.comparison import Comparison
from stabrad._results.counts import CountResult
from stabrad._results.decoding import checked_object
from stabrad._results.head_counts import HeadCountTable
from stabrad._results.record import Record
from stabrad._results.results import Result
from stabrad._results.stablest import StablestResult
from stabrad._results.time_study import TimeStudyResult

# What a result that was cut down, or made elsewhere, may leave out.
_UNSTATED: dict[str, Any] = {
    **dict.fromkeys(["admissible", "gap", "parts", "witness", "feasibility", "own", "moves"]),
    "notes": (),
    "inside": False,
    "route": "",
}
_OF_THE_LINE = ("stations", "cycle_time", "manual", "weights", "extras")


def verify(
    instance: Instance,
    result: Record | Mapping[str, Any],
    lower: bool = False,
    time_limit: Number | None = None,
) -> Verification:
    """Recheck a result against its instance.

    Witnesses are checked by arithmetic alone, which proves the upper bound of a radius or an
    optimum, and the lower bound of a regret. The sizes, manual tasks and options are those that
    the result records.

    Parameters
    ----------
    instance
        The tasks, times, arcs and rules that the result is about.
    result
        What any analysis of one line returned, or its ``to_dict()``.
    lower
        Also have a route that did not make the result try to break its other bounds.
    time_limit
        Seconds for that. If they run out, `Verification.lower` is ``"undecided"``.

    Raises
    ------
    InputError
        If `result` is not such a result at all. A false one is rejected, not raised.
    """
    clock, line = Clock(time_limit), with_balance(instance, None)
    wants_second = switch(lower, "lower")
    try:
        parts = list(_parts(line, result.to_dict() if isinstance(result, Record) else result))
    except Rejected as reason:
        return Verification(accepted=False, message=_sentence("", f"{reason}."))
    audited = []
    for label, its_line, part in parts:
        try:
            case = Case(its_line, part)
            audited.append((case, " ".join([audit(part, case), *case.caveats])))
        except Rejected as reason:
            return Verification(accepted=False, message=_sentence(label, f"{reason}."))
    messages, verdicts = [], set[Verdict]()
    for done, ((label, _, part), (case, message)) in enumerate(zip(parts, audited, strict=True)):
        if wants_second:
            share = clock.share(1 / (len(parts) - done))
            has_limit = time_limit is not None
            verdict, words, witness = (
                second_count(part, case, share, has_limit)
                if isinstance(part, CountResult)
                else second_opinion(part, case, share, has_limit)
            )
            if verdict == "refuted":
                message = _sentence(label, words)
                return Verification(accepted=False, message=message, lower=verdict, witness=witness)
            verdicts.add(verdict)
            message += f" {words}"
        messages.append(_sentence(label, message))
    overall: Verdict = "undecided" if "undecided" in verdicts else "confirmed"
    return Verification(
        accepted=True,
        message="\n".join(messages) or "It holds no answer, so there is nothing to check.",
        lower=overall if wants_second else None,
    )


def _parts(line: Instance, given: object, label: str = "") -> Iterator[Part]:
    """Yield the single results that a stored one is made of, each with a name if it needs one."""
    fields = checked_object(given)
    if "format" not in fields:
        raise InputError("the result has no 'format'")
    if "page" in fields and not label:
        for name, part in results_of_page(fields).items():
            yield from _parts(line, part, name)
        return
    if (kind := analysis_in(fields)) is None:
        raise InputError(_why_not(fields))
    own = {name: getattr(line, name) for name in _OF_THE_LINE}
    result = kind.from_dict({**_UNSTATED, **own, **fields})
    if isinstance(result, Comparison):
        yield from ((row.problem, line, row) for row in result.rows if isinstance(row, Result))
    elif isinstance(result, HeadCountTable):
        yield from parts_of_table(line, result, fields)
    elif isinstance(result, TimeStudyResult):
        yield from parts_of_study(line, result)
    else:
        yield label, line, result
    if isinstance(result, StablestResult) and result.own is not None:
        yield "Your own balance", line, result.own


def _why_not(fields: Mapping[str, Any]) -> str:
    if "counts" in fields:
        return "a batch is about many lines; verify each of its rows with the row's own file"
    if fields.keys() & {"theorem1", "theorem2"}:
        return "a study of the paper records no witness; verify the radius of its balance instead"
    return "this is no result about a line; give what to_dict() or --json gave for one"


def _sentence(label: str, words: str) -> str:
    return f"{label}: " * bool(label) + words[:1].upper() + words[1:]
