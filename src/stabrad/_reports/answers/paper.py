"""The report on the paper's results for one line."""

from collections.abc import Iterable, Iterator

from stabrad._model.balances import identity
from stabrad._model.tasks import Balance, Task, written
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.words import both_ways, counted, sentence
from stabrad.paper import Study
from stabrad.paper._stability import Theorem1Study


def paper_report(study: Study | Theorem1Study, why: str = "") -> Iterator[Block]:
    """Yield all the paper's results, or those that a large line has."""
    return _whole(study, why) if isinstance(study, Study) else _theorem1(study, why)


def _theorem1(study: Theorem1Study, why: str) -> Iterator[Block]:
    """Yield the counts, and condition (3) for each member of W(b0, t)."""
    counts = study.optimal
    least = "at least " * (counts.status != "exact")
    yield Headline(f"The paper's results for b0 = {written(study.balance)}")
    yield sentence(
        [
            f"Problem {study.problem}{f' ({why})' if why else ''}.",
            f"B(t) holds {least}{counted(counts.count, 'balance')}, and Theorem 1 gives a positive",
            f"radius to {least}{counts.stable:,} of them.",
            "Two orders of the same stations in a line count as two.",
            f"c(b0, t) = {study.cycle_time}; bound (16) is {study.bound16}.",
            *counts.notes,
        ]
    )
    rivals = list(dict.fromkeys(each.rival for each in study.theorem1 if each.rival))
    rows = [
        (
            _sets([each.tasks]),
            "yes" if each.rival is None else f"no: b{rivals.index(each.rival) + 1} lacks it",
        )
        for each in study.theorem1
    ]
    yield Table(("Set in W(b0, t)", "In W of every optimal balance?"), rows)
    for number, rival in enumerate(rivals, 1):
        yield f"b{number} = {written(rival)}"
    verdict = "radius 0, as b1 breaks (3)" if rivals else "radius > 0, as (3) holds"
    yield Headline(f"Theorem 1: {verdict}")
    yield (
        "Theorem 2 and Lemma 3 need a list of all the balances, and this line has too many. "
        "'stabrad radius' computes the radius without one."
    )


def _whole(study: Study, why: str) -> Iterator[Block]:
    """Yield B(t) with Theorem 1, the rivals, Lemma 3, and Theorem 2 beside Definition 1."""
    yield Headline(f"The paper's results for b0 = {written(study.balance)}")
    yield sentence(
        [
            f"Problem {study.problem}{f' ({why})' if why else ''}.",
            f"B holds {counted(study.balance_count, 'balance')}, {study.optimal_count:,} of them",
            f"optimal. c(b0, t) = {study.cycle_time}; bound (16) is {study.bound16}.",
            *study.notes,
        ]
    )
    names = {identity(entry.balance, ordered=False): entry.name for entry in study.optimal}

    def verdict(breaker: Balance | None) -> str:
        if breaker is None:
            return "radius > 0"
        return f"radius 0: {names.get(identity(breaker, False)) or written(breaker)} breaks (3)"

    optimal = [
        (entry.name, written(entry.balance), _sets(entry.critical_sets), verdict(entry.theorem1))
        for entry in study.optimal
    ]
    yield Table(("Optimal", "Stations", "W", "Theorem 1"), optimal)
    rivals = [
        (
            rival.name,
            written(rival.balance),
            str(rival.cycle_time),
            str(rival.bound15),
            f"({rival.formula})",
            "-"
            if rival.delta.u is None
            else f"{rival.delta.u}, {rival.delta.k}, {rival.delta.beta}",
            str(rival.delta.value),
            str(rival.break_even),
        )
        for rival in study.rivals
    ]
    header = ("Rival", "Stations", "c", "(15)", "By", "u, k, β", "Printed δ", "Break-even")
    yield Table(header, rivals, (2, 3, 6, 7))
    yield (
        f"Over all rivals, δ = {study.formula10} by (10) and Δ = {study.formula14} by (14). "
        f"Lemma 3 needs {counted(study.lemma3.compared, 'true break-even')}, "
        f"and spares {counted(study.lemma3.spared, 'rival')}."
    )
    yield Headline(f"Theorem 2 as printed: {both_ways(study.theorem2)}")
    yield Headline(f"Definition 1, exact:  {both_ways(study.radius)}")
    if study.theorem2 < study.radius:
        yield (
            "The formulas stop where some stations of a rival tie with one of b0. The rival wins "
            "only at its break-even, once all its stations are below that one. "
            "See docs/explanation/paper.md."
        )


def _sets(sets: Iterable[Iterable[Task]]) -> str:
    return ", ".join("{" + ",".join(map(str, tasks)) + "}" for tasks in sets)
