"""Ways to split the tasks, among which to look for a balance that an enumeration omits."""

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random

from stabrad._hooks.problem import Problem
from stabrad._model.balances import moved, option_changes
from stabrad._model.tasks import Balance, Station
from stabrad._tuning import Checks


def candidates(problem: Problem, known: Sequence[Balance]) -> Iterator[Balance]:
    """Yield every split of a few tasks, and of any number some that lie near a known balance."""
    options, rng = problem.declared.station_options, Random(0)
    for split in _splits(problem, known):
        yield tuple(Station(tasks, rng.choice(options)) for tasks in split) if options else split
    for balance in rng.sample(known, min(len(known), Checks.splits_drawn)) if options else ():
        yield rng.choice([balance, *option_changes(balance, options)])


def _splits(problem: Problem, known: Sequence[Balance]) -> Iterator[Balance]:
    tasks = problem.instance.tasks
    if len(tasks) <= Checks.all_splits_tasks:
        longest = max(map(len, known), default=0)
        for count in range(
            1, max(longest, min(len(tasks), max(longest + 1, Checks.all_splits_stations))) + 1
        ):
            for homes in product(range(count), repeat=len(tasks)):
                yield tuple(
                    tuple(task for task, home in zip(tasks, homes, strict=True) if home == station)
                    for station in range(count)
                )
    if len(tasks) > Checks.all_splits_tasks or problem.order_matters:
        rng = Random(0)
        for _ in range(min(Checks.splits_drawn, 4 * len(known))):
            yield problem.tidy(_moved(rng.choice(known), rng))


def _moved(balance: Balance, rng: Random) -> Balance:
    """Return a balance with one task put in any place, perhaps in a station of its own."""
    task = rng.choice([task for station in balance for task in station])
    station = rng.randrange(len(balance))
    if rng.random() < 0.2:
        station = rng.randint(0, len(balance))
        balance = (*balance[:station], (), *balance[station:])
    return moved(balance, task, station, rng.randint(0, len(balance[station])))
