"""The generated instances that a plugin is checked on, and which checks each gets."""

from collections.abc import Iterator, Mapping
from random import Random
from typing import Any

from stabrad._analyses.conformance.checks import CHECKS
from stabrad._analyses.samples import is_enumerable, sample, samples, with_a_rule, with_paces
from stabrad._hooks.problem import Problem
from stabrad._model.errors import InputError, PluginError
from stabrad._model.instance import Instance
from stabrad._tuning import Checks

_WITHOUT_THE_MODEL = tuple(check for check in CHECKS if check != "model")


def trials(
    name: str, count: int, most_tasks: int, seed: int, extras: Mapping[str, Any] | None
) -> Iterator[tuple[Instance, tuple[str, ...]]]:
    """Yield instances of growing size, some with a rule, crews or products, and their checks."""
    rng, size = Random(seed), most_tasks + 1
    for number, line in enumerate(samples(name, count, most_tasks, seed, extras)):
        if most_tasks >= Checks.grows_from and number >= count - count // 10:
            drawn = (sample(name, size, number, rng, extras) for _ in range(Checks.draws_per_size))
            longer = next(
                (each for each in drawn if is_cheap(each, name, Checks.cheap_balances)), None
            )
            line, size = (longer, size + 1) if longer else (line, max(most_tasks + 1, size - 1))
        if number % Checks.every_for_rules == 2 and len(line.tasks) > 1:
            line = with_a_rule(line, number // Checks.every_for_rules, rng)
        if number % Checks.every_for_paces == 1 and len(line.tasks) <= Checks.all_splits_tasks:
            paced = with_paces(line, number // Checks.every_for_paces, Random(number))
            line = paced if is_cheap(paced, name, Checks.cheap_balances) else line
        yield (
            line,
            _WITHOUT_THE_MODEL if (count - 1 - number) % Checks.every_for_the_model else CHECKS,
        )


def is_cheap(line: Instance, name: str, steps: int) -> bool:
    """Tell whether the plugin takes a line and lists its balances, or fails, within some steps."""
    try:
        return is_enumerable(Problem(line, name), steps)
    except InputError:
        return False
    except PluginError:
        return True
