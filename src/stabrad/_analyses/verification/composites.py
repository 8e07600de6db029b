"""Takes apart the results that are made of others, and rechecks the figures that they derive."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from stabrad._analyses.time_study.verdicts import verdicts
from stabrad._analyses.verification.case import Case, Rejected, require
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._results.head_counts import FIGURES, HeadCountTable
from stabrad._results.results import Result
from stabrad._results.time_study import TimeStudyResult

Part: TypeAlias = tuple[str, Instance, Result]
"""A single result, with its name if it needs one, and the line that it is about."""

_OF_A_ROW = {
    "fastest": "the cycle time",
    "safest": "the margin",
    "to_takt": "the moves for the takt",
    "to_output": "the moves for the output",
}


def parts_of_table(
    line: Instance, table: HeadCountTable, fields: Mapping[str, Any]
) -> Iterator[Part]:
    """Yield the results behind each row, if they are about its head count and give its figures."""
    for row, stated in zip(table.head_counts, fields["head_counts"], strict=True):
        true, label = row.to_dict(), f"Head count {row.people}"
        for name in FIGURES:
            is_right = stated.get(name, true[name]) == true[name]
            require(is_right, f"{label}: its {name} is not that of its results")
        for name, result in row.results():
            takt = row.cycle_time if name == "to_output" else table.takt
            is_its_own = (result.stations, result.cycle_time) == (row.people, takt)
            require(is_its_own, f"{label}: {_OF_A_ROW[name]} is about another head count or takt")
            yield f"{label}, {_OF_A_ROW[name]}", line, result


def parts_of_study(line: Instance, study: TimeStudyResult) -> Iterator[Part]:
    """Yield the radius at the old times and the results at the new, if the verdicts follow."""
    require(study.radius.balance == study.balance, "the radius is that of another balance")
    case = Case(line, study.radius)
    case.checked(study.balance, "the balance")
    for each in study.new_times:
        is_right = case.problem.times.get(each.key) == each.old
        require(is_right, f"the line does not have the time {each.old} for task {each.key}")
    try:
        updated = study.updated(line)
    except InputError as error:
        raise Rejected(f"the new times do not fit the instance: {error}") from None
    for name, true in verdicts(case.problem, study.new_times, study.radius, study.optimum).items():
        require(getattr(study, name) == true, f"its {name} does not follow from the new times")
    yield "The radius", line, study.radius
    for label, result in [("The new optimum", study.optimum), ("The moves", study.rebalance)]:
        if result is not None:
            is_its_own = (result.problem, result.cycle_time) == (study.problem, study.cycle_time)
            require(is_its_own, f"{label}: it is about another problem or takt")
            yield label, updated, result
