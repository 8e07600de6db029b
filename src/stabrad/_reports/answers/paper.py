"""The report on the paper's results for one line."""

from collections.abc import Iterable, Iterator

from stabrad._model.balances import identity
from stabrad._model.tasks import Balance, Task, written
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.words import both_ways, counted, sentence
from stabrad.paper import Study


def paper_report(study: Study, why: str = "") -> Iterator[Block]:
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
