"""Ways to split the tasks, among which to look for a balance that an enumeration omits."""

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random

from stabrad._hooks.problem import Problem
from stabrad._model.tasks import Balance

_MOST_TASKS_FOR_ALL = 5
# More stations than this are tried only up to one beyond those of any known balance.
_ANY_COUNT = 4
_MOST_DRAWN = 300


def candidates(problem: Problem, known: Sequence[Balance]) -> Iterator[Balance]:
    """Yield every split of a few tasks, and of any number some that lie near a known balance."""
    tasks = problem.instance.tasks
    if len(tasks) <= _MOST_TASKS_FOR_ALL:
        longest = max(map(len, known), default=0)
        for count in range(1, max(longest, min(len(tasks), max(longest + 1, _ANY_COUNT))) + 1):
            for homes in product(range(count), repeat=len(tasks)):
                yield tuple(
                    tuple(task for task, home in zip(tasks, homes, strict=True) if home == station)
                    for station in range(count)
                )
    if len(tasks) > _MOST_TASKS_FOR_ALL or problem.order_matters:
        rng = Random(0)
        for _ in range(min(_MOST_DRAWN, 4 * len(known))):
            yield problem.tidy(_moved(rng.choice(known), rng))


def _moved(balance: Balance, rng: Random) -> Balance:
    """Return a balance with one task put in any place, perhaps in a station of its own."""
    task = rng.choice([task for station in balance for task in station])
    stations = [[other for other in station if other != task] for station in balance]
    if rng.random() < 0.2:
        stations.insert(rng.randint(0, len(stations)), [task])
    else:
        home = rng.choice(stations)
        home.insert(rng.randint(0, len(home)), task)
    return tuple(map(tuple, stations))
