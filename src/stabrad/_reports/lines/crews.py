"""The words on crews: who goes where, and what crews would do for a line that has none."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP

from stabrad._model.lines.crews import head_count, options_key
from stabrad._model.tasks import Balance, crew_of, name_some, option_of
from stabrad._problems.with_crews import WithCrews, total_work
from stabrad._reports.blocks import Table
from stabrad._reports.findings import people_needed
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import capitalised, counted, sentence

_FEW = 5
_MOST_CHANGES = 20


def crew_changes(formatter: Formatter, before: Balance | None, after: Balance | None) -> str:
    """Say which stations, place by place, have another crew or option in a second balance."""
    if not before or not after or not (options_key(before) or options_key(after)):
        return ""
    has_crews, changes = formatter.line.max_crew > 1, []
    for k in range(max(len(before), len(after))):
        old, new = (option_of(each[k]) if k < len(each) else None for each in (before, after))
        if old != new:
            change = f"goes from {old} to {new}" if old else f"opens with {new}"
            changes.append(f"{formatter.station(k + 1)} {change if new else 'closes'}")
    if not changes:
        return f"The {'crews' if has_crews else 'options'} stay as they are."
    told = f"{'People' if has_crews else 'Options'}: {name_some(changes, _MOST_CHANGES)}."
    old, new = head_count(before), head_count(after)
    return told + f" That is {new:,} in all, against {old:,}." * (has_crews and old != new)


def too_long(formatter: Formatter, found: WithCrews, most: int = _FEW) -> str:
    """Name the tasks that no number of stations fits into the takt, and the crews they need."""
    line = formatter.line
    told = (
        f"{formatter.task(task, 'task ')} takes {formatter.time(line.times[task])} "
        f"and needs a crew of {crew:,}"
        for task, crew in found.needed.items()
    )
    means = "No number of stations makes" if line.max_crew == 1 else "No crews this small make"
    if len(found.needed) > most:
        return f"{means} this takt, as {len(found.needed):,} tasks are too long for it."
    return f"{means} this takt: {'; '.join(told)}."


def too_long_table(formatter: Formatter, found: WithCrews, most: int = _FEW) -> Iterator[Table]:
    """List the tasks that are too many for the sentence of `too_long`."""
    if len(found.needed) > most:
        rows = [
            (formatter.task(task), formatter.time(formatter.line.times[task]), str(crew))
            for task, crew in found.needed.items()
        ]
        yield Table(("Task", "Time", "Least crew"), rows, (1, 2))


def what_crews_give(formatter: Formatter, found: WithCrews, people: int) -> str:
    """Say how many people make the takt in crews, and what those on the line now would reach."""
    if found.least is None:
        return ""
    crews = f"With crews of up to {found.max_crew:,},"
    if found.least.enough is None:
        return f"{crews} no balance that makes it was found either."
    told = f"{crews} the takt needs {people_needed(found.least, 'person')}."
    if (now := found.as_staffed_now) is None or now.objective is None:
        return told
    reach = "reach at best" if now.status == "exact" else "can reach"
    pace = formatter.with_output(now.objective)
    return f"{told} In such crews, the line's {counted(people, 'person')} {reach} {pace}."


def crews_without_moves(formatter: Formatter, balance: Balance | None) -> str:
    """Say how many people make the takt if every task stays where it is."""
    measures = formatter.measures(balance) if balance else None
    if not balance or measures is None or not formatter.takt:
        return ""
    loads = (
        each.at(formatter.times) * crew_of(s) for each, s in zip(measures, balance, strict=True)
    )
    crews = [max(1, math.ceil(load / formatter.takt)) for load in loads]
    return (
        f"If no task moves, it needs {counted(sum(crews), 'person')}, "
        f"in crews of {name_some(crews, _MOST_CHANGES * 3)}."
    )


def long_task_advice(formatter: Formatter, balance: Balance | None) -> tuple[str, str]:
    """Say so if one task alone sets the cycle time, and give the flags that let people share it."""
    line, problem = formatter.line, formatter.problem
    # Jobs on machines are not shared. A sheet without links is a line, if it reads like one.
    is_sheet = not line.precedence and bool(line.unit or line.clock or line.names)
    if not balance or formatter.takt is not None or not formatter.paces(balance):
        return "", ""
    task, people = max(line.times, key=line.times.units.__getitem__), head_count(balance)
    pace, even = line.times[task] / line.max_crew, total_work(problem) / people
    is_set = even < pace == problem.value(balance, problem.times)
    if not is_set or not (problem.declared.straight_line or is_sheet):
        return "", ""
    crew = math.ceil(line.times[task] / even)
    told = sentence(
        [
            f"{capitalised(formatter.task(task, 'task '))} alone sets the {formatter.noun}, so no",
            "move and no further station can lower it.",
            f"{'Crews' if line.max_crew == 1 else 'Larger crews'}, whose people take turns at the",
            f"same tasks, could do better: shared evenly among {counted(people, 'person')}, the",
            f"work comes to {formatter.with_output(even, ROUND_UP)}.",
        ]
    )
    return told, f"--people {people} --max-crew {crew}"
