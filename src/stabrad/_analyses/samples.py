"""Small generated instances, for trying out a plugin that stabrad knows nothing about."""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations, islice
from typing import Any

import attrs

from stabrad._engine.methods import Methods
from stabrad._engine.oracle import DecisionOracle
from stabrad._hooks.problem import Problem, sample_extras
from stabrad._model.budget import OutOfSteps
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance


def samples(
    name: str, count: int, most_tasks: int, seed: int = 0, extras: Mapping[str, Any] | None = None
) -> Iterator[Instance]:
    """Yield instances of growing size with both sizes set, and the extras that the plugin asks."""
    rng = random.Random(seed)
    for number in range(count):
        yield sample(name, 1 + int(most_tasks * (number / count) ** 0.7), number, rng, extras)


def sample(
    name: str, tasks: int, number: int, rng: random.Random, extras: Mapping[str, Any] | None
) -> Instance:
    """Return one instance. Its `number` decides the kind of ids, and whether a time may be 0."""
    longest, parts = rng.choice([(4, 1), (9, 1), (30, 1), (20, 3)])
    times = [Fraction(rng.randint(number % 4 > 0, longest), parts) for _ in range(tasks)]
    # Names that are not positions catch a plugin that confuses the two.
    names: list[Any] = list(range(1, tasks + 1)) if number % 2 else [f"t{i}" for i in range(tasks)]
    density = rng.choice([0, 0.3, 0.6])
    instance = Instance(
        dict(zip(names, times, strict=True)),
        [arc for arc in combinations(rng.sample(names, tasks), 2) if rng.random() < density],
        [task for task in names if rng.random() < 0.75],
        stations=rng.randint(min(tasks, 2), min(tasks, 3)),
        cycle_time=max(times) + rng.randint(0, longest // parts),
    )
    return attrs.evolve(instance, extras={**sample_extras(name, instance, rng), **(extras or {})})


def with_a_rule(instance: Instance, number: int, rng: random.Random) -> Instance:
    """Return an instance of two tasks or more under a rule, whose kind its `number` decides."""
    one, other = rng.sample(instance.tasks, 2)
    every: list[dict[str, Any]] = [
        {"together": [[one, other]]},
        {"apart": [[one, other]]},
        {"stations": {one: [rng.randint(1, instance.stations or 1)]}},
        {"kinds": {task: rng.choice("abc") for task in instance.tasks}, "max_kinds": 2},
    ]
    return attrs.evolve(instance, rules=every[number % len(every)])


def with_paces(instance: Instance, number: int, rng: random.Random) -> Instance:
    """Return an instance with crews, two products or a mix of two, as its `number` decides."""
    if number % 3 == 0:
        return attrs.evolve(instance, max_crew=2, people=(instance.stations or 1) + 1)
    others = rng.sample(list(instance.times.values()), len(instance.times))
    times = {
        task: {"A": time, "B": None if place % 3 == 2 else others[place]}
        for place, (task, time) in enumerate(instance.times.items())
    }
    return attrs.evolve(instance, times=times, mix={"A": 2, "B": 1} if number % 3 == 2 else None)


def is_enumerable(problem: Problem, most: int) -> bool:
    """Tell whether listing all balances takes no more than so many steps."""
    steps = iter(range(most))

    def tick() -> None:
        if next(steps, None) is None:
            raise OutOfSteps

    try:
        for _ in problem.balances(tick):
            pass
    except OutOfSteps:
        return False
    return True


def route_on_samples(name: str) -> str | None:
    """Name a plugin's route, which it declares only for an instance; None if it takes no sample."""
    for instance in islice(samples(name, 30, 6), 6, None):
        try:
            return Methods(DecisionOracle(Problem(instance, name))).route_name
        except InputError:
            continue
    return None
