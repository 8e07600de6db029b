"""Small generated instances, for trying out a plugin that stabrad knows nothing about."""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations, islice
from typing import Any

import attrs

from stabrad._engine.finder import Finder
from stabrad._engine.routes.choice import route_name
from stabrad._hooks.problem import Problem, sample_extras
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance


def samples(
    name: str, count: int, most_tasks: int, seed: int = 0, extras: Mapping[str, Any] | None = None
) -> Iterator[Instance]:
    """Yield instances of growing size with both sizes set, and the extras that the plugin asks."""
    rng = random.Random(seed)
    for number in range(count):
        tasks = 1 + int(most_tasks * (number / count) ** 0.7)
        longest, parts = rng.choice([(4, 1), (9, 1), (30, 1), (20, 3)])
        times = [Fraction(rng.randint(number % 4 > 0, longest), parts) for _ in range(tasks)]
        # Names that are not positions catch a plugin that confuses the two.
        names: list[Any] = (
            list(range(1, tasks + 1)) if number % 2 else [f"t{i}" for i in range(tasks)]
        )
        density = rng.choice([0, 0.3, 0.6])
        instance = Instance(
            dict(zip(names, times, strict=True)),
            [arc for arc in combinations(rng.sample(names, tasks), 2) if rng.random() < density],
            [task for task in names if rng.random() < 0.75],
            stations=rng.randint(min(tasks, 2), min(tasks, 3)),
            cycle_time=max(times) + rng.randint(0, longest // parts),
        )
        yield attrs.evolve(
            instance, extras={**sample_extras(name, instance, rng), **(extras or {})}
        )


def route_on_samples(name: str) -> str | None:
    """Name a plugin's route, which it declares only for an instance; None if it takes no sample."""
    for instance in islice(samples(name, 30, 6), 6, None):
        try:
            return route_name(Finder(Problem(instance, name)))
        except InputError:
            continue
    return None
