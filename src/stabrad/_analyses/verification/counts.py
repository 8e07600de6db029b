"""Checks a count. No witness proves one, so a second opinion has to count again."""

from stabrad._analyses.counting.optimal_balances import CountSearch
from stabrad._analyses.samples import is_enumerable
from stabrad._analyses.verification.case import Case
from stabrad._analyses.verification.opinions import Opinion
from stabrad._analyses.verification.second_route import second_opinion
from stabrad._engine.clock import Clock, conclude
from stabrad._engine.methods import Methods
from stabrad._engine.oracle import DecisionOracle
from stabrad._model.errors import Interrupted
from stabrad._results.counts import CountResult
from stabrad._tuning import Checks, Counting

_SAME_METHOD = (
    "Counting again bears out the counts, but by the method that made them; "
    "only a line that is short enough to enumerate has a second one."
)


def second_count(result: CountResult, case: Case, clock: Clock, has_limit: bool) -> Opinion:
    """Return the verdict on the optimum, and then on the counts."""
    first = second_opinion(result, case, clock.share(Counting.share_for_optimum), has_limit)
    if first.verdict == "refuted" or case.balance is None or case.has_predicate:
        return first
    clock = clock if has_limit else clock.at_most(Checks.textbook_seconds)
    second = _count_again(result, case, clock)
    if second.verdict == "refuted":
        return second
    verdict = first.verdict if second.verdict == "confirmed" else second.verdict
    return Opinion(verdict, f"The optimum: {first.words} The counts: {second.words}")


def _count_again(result: CountResult, case: Case, clock: Clock) -> Opinion:
    oracle = DecisionOracle(case.bind())
    most = Counting.most_listed_to_verify // len(oracle.problem.instance.times)
    has_second = Methods(oracle).for_counting == "sets" and is_enumerable(oracle.problem, most)
    search = CountSearch(oracle, clock, must_list=has_second)
    try:
        again = conclude(search.work, search.answer)
    except Interrupted:
        raise KeyboardInterrupt from None
    is_too_high = again.count < result.count or again.stable < result.stable
    is_too_low = again.count > result.count or again.stable > result.stable
    if (is_too_high and again.status == "exact") or (is_too_low and result.status == "exact"):
        least = "at least " * (again.status != "exact")
        return Opinion(
            "refuted",
            f"Counting again refutes it: there are {least}{again.count:,} optimal balances, "
            f"and {least}{again.stable:,} stable ones.",
        )
    if is_too_high or (result.status == "exact" and again.status != "exact"):
        return Opinion("undecided", "Counting again did not end in the time.")
    if has_second:
        return Opinion("confirmed", "A second route, enumeration, confirms them.")
    return Opinion("undecided", _SAME_METHOD)
