"""Makes a failing instance as small as it can be while it fails in the same way."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice
from random import Random
from typing import Any

import attrs

from stabrad._analyses.conformance.checks import Failure, first_failure
from stabrad._analyses.conformance.lines import is_cheap
from stabrad._hooks.problem import sample_extras
from stabrad._model.errors import InputError, StabradError
from stabrad._model.extras import plain_extras
from stabrad._model.instance import Instance
from stabrad._model.lines.time_names import by_task
from stabrad._model.rules import joined, one_by_one
from stabrad._model.tasks import Task
from stabrad._tuning import Checks


def shrink(
    instance: Instance, name: str, failure: Failure, given: Mapping[str, Any] | None
) -> tuple[Instance, Failure]:
    """Return the smallest instance found that has the same fault, and the failure on it."""
    tries = Checks.shrinking_tries
    while True:
        for simpler in islice(_simplifications(instance, name, given or {}), tries):
            tries -= 1
            again = _failure(simpler, name, failure.check)
            # A failure of another origin may only mean that the extras no longer fit.
            if again and (again.check, again.origin) == (failure.check, failure.origin):
                instance, failure = simpler, again
                break
        else:
            return instance, failure


def _failure(instance: Instance, name: str, check: str) -> Failure | None:
    # Without an arc, or past the crash, a long line may have far too many balances.
    if len(instance.tasks) > Checks.shrinking_tasks and not is_cheap(
        instance, name, Checks.own_balances
    ):
        return None
    with suppress(InputError):
        return first_failure(instance, name, [check])
    return None


def _simplifications(line: Instance, name: str, given: Mapping[str, Any]) -> Iterator[Instance]:
    if line.balance is not None:
        line = attrs.evolve(line, balance=None)
        yield line
    tasks, stations, arcs = line.tasks, line.stations or 0, line.precedence
    for place, task in enumerate(tasks) if len(tasks) > 1 else ():
        cut = partial(_cut, key=str(task), place=place, length=len(tasks))
        # The task may be the only one that some product needs.
        with suppress(InputError):
            yield from _with_extras_to_fit(_without(line, task), name, cut, given)
    if stations > 1:
        cut = partial(_cut, key=None, place=stations - 1, length=stations)
        yield from _with_extras_to_fit(attrs.evolve(line, stations=stations - 1), name, cut, given)
    rules = [rule for _, rule in one_by_one(line.rules)]
    for rule in rules:
        yield attrs.evolve(line, rules=joined(other for other in rules if other is not rule))
    for arc in arcs:
        yield attrs.evolve(line, precedence=[other for other in arcs if other != arc])
    for task, time in () if line.products else line.times.items():
        for smaller in dict.fromkeys([1, time // 2, time // 1]):
            if 1 <= smaller < time:
                yield attrs.evolve(line, times={**line.times, task: smaller})


def _without(line: Instance, task: Task) -> Instance:
    own = {task, *by_task([*line.manual, *(line.weights or ())], line.tasks).get(task, ())}

    def others(values: Mapping[Task, Any]) -> dict[Task, Any]:
        return {other: value for other, value in values.items() if other not in own}

    rules = line.rules
    together, apart = (
        [[other for other in group if other != task] for group in groups]
        for groups in (rules.together, rules.apart)
    )
    kept = {"stations": others(rules.stations), "kinds": others(rules.kinds)}
    return attrs.evolve(
        line,
        times=others(line.product_times or line.times),
        precedence=[arc for arc in line.precedence if task not in arc],
        manual=[other for other in line.manual if other not in own],
        weights=line.weights and others(line.weights),
        rules={"together": together, "apart": apart, **kept, "max_kinds": rules.max_kinds},
    )


def _with_extras_to_fit(
    line: Instance, name: str, cut: Callable[..., Any], given: Mapping[str, Any]
) -> Iterator[Instance]:
    """Yield a smaller line with each guess at what becomes of data for each task or station."""
    old = plain_extras(line.extras)
    guesses = [{key: cut(value, depth=depth) for key, value in old.items()} for depth in (0, 1)]
    guesses = [*(guess for guess in guesses if guess != old), old]
    with suppress(StabradError):
        guesses.append({**old, **sample_extras(name, line, Random(0)), **given})
    for number, extras in enumerate(guesses):
        if extras not in guesses[:number]:
            yield attrs.evolve(line, extras=extras)


def _cut(value: Any, key: str | None, place: int, length: int, depth: int) -> Any:
    """Drop a key everywhere, and one place from the lists of a length that lie so deep."""
    deeper = partial(_cut, key=key, place=place, length=length, depth=depth - 1)
    if isinstance(value, dict):
        return {name: deeper(item) for name, item in value.items() if name != key}
    if isinstance(value, list):
        is_cut = depth == 0 and len(value) == length
        return [deeper(item) for at, item in enumerate(value) if not (is_cut and at == place)]
    return value
