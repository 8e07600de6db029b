"""Checks and enumerations of stations that many problems share."""

from collections.abc import Iterator, Sequence
from itertools import product

from stabrad._model.budget import poll
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._model.tasks import Balance, Option, Station, Task, station_name, the_station


def station_count(instance: Instance) -> int:
    """Return the instance's number of stations or, failing that, its balance's.

    On a line with crews, it is the number of people.
    """
    if instance.stations is not None:
        return instance.stations
    if instance.balance is not None:
        return head_count(instance.balance)
    if instance.max_crew > 1:
        raise InputError("this problem needs a head count: give --people, or people=")
    raise InputError("this problem needs a number of stations: give --stations, or stations=")


def check_line(instance: Instance, balance: Balance) -> None:
    """Raise `InputError` if a station is empty or an arc points to an earlier station."""

    def station(number: int) -> str:
        return the_station(station_name(instance.station_names, number))

    home = {}
    for number, tasks in enumerate(balance, 1):
        if not tasks:
            raise InputError(f"{station(number)} of the balance is empty")
        home.update(dict.fromkeys(tasks, number))
    for before, after in instance.precedence:
        if home[before] > home[after]:
            raise InputError(
                f"the balance breaks the precedence {before} -> {after}: task {before} is in "
                f"{station(home[before])}, task {after} in {station(home[after])}"
            )


def split_stations(balance: Balance, count: int) -> Balance:
    """Cut a `Packer`'s stations into `count`. No load grows, and no arc comes to point back."""
    stations: list[tuple[Task, ...]] = []
    missing = count - len(balance)
    for station in balance:
        cuts = min(missing, len(station) - 1)
        stations += [(task,) for task in station[:cuts]] + [station[cuts:]]
        missing -= cuts
    return tuple(stations)


def allocations(instance: Instance, stations: int) -> Iterator[Balance]:
    """Yield each way to give the tasks to so many distinct stations, which may stay empty.

    It ignores the arcs, and keeps the time limit as `partitions` does.
    """
    tasks = instance.tasks
    for homes in product(range(stations), repeat=len(tasks)):
        poll()
        shares: list[list[Task]] = [[] for _ in range(stations)]
        for task, home in zip(tasks, homes, strict=True):
            shares[home].append(task)
        yield tuple(map(tuple, shares))


def partitions(
    instance: Instance, fewest: int, most: int, *, ordered: bool = True, options: Sequence[str] = ()
) -> Iterator[Balance]:
    """Yield each way to put the tasks into `fewest` to `most` non-empty stations, once.

    With `ordered`, the stations stand in a line and no arc points back. Without it, arcs are
    ignored, and so is the order of the stations. It keeps the time limit, also inside a loop
    that lets nothing through.

    Each station takes each of the `options` in turn, if there are any. On a line with crews it
    takes each crew, and `fewest` and `most` count people.
    """
    largest = instance.max_crew
    plain = _partitions(instance, -(-fewest // largest), most, ordered)
    if largest == 1 and not options:
        yield from plain
        return
    for stations in plain:
        count = len(stations)
        choices = _crews(count, largest, fewest, most)
        for taken in choices if largest > 1 else product(options, repeat=count):
            poll()
            yield tuple(map(Station, stations, taken))


def _crews(stations: int, largest: int, fewest: int, most: int) -> Iterator[Sequence[Option]]:
    """Yield each list of crews that add up to between `fewest` and `most` people."""
    stack: list[tuple[int, ...]] = [()]
    while stack:
        crews = stack.pop()
        if (later := stations - len(crews) - 1) < 0:
            yield crews
            continue
        placed = sum(crews)
        least = max(1, fewest - placed - later * largest)
        stack += [(*crews, q) for q in range(min(largest, most - placed - later), least - 1, -1)]


def _partitions(instance: Instance, fewest: int, most: int, ordered: bool) -> Iterator[Balance]:
    tasks = instance.order
    if not max(fewest, 1) <= min(most, len(tasks)):
        return
    before: dict[Task, list[Task]] = {task: [] for task in tasks}
    for first, second in instance.precedence if ordered else ():
        before[second].append(first)
    stations: list[list[Task]] = []
    home: dict[Task, list[Task]] = {}

    def place(index: int) -> Iterator[bool]:
        # Joining the last station or opening one after it is always allowed,
        # so no branch is a dead end and the caller never waits long.
        task = tasks[index]
        needed = {id(home[other]) for other in before[task]}
        last_needed = len(stations) - 1 if needed else -1
        while last_needed >= 0 and id(stations[last_needed]) not in needed:
            last_needed -= 1
        if len(stations) + len(tasks) - index > fewest:
            for position in reversed(range(max(last_needed, 0), len(stations))):
                home[task] = stations[position]
                stations[position].append(task)
                yield True
                stations[position].pop()
        if len(stations) < most:
            first_gap = last_needed + 1 if ordered else len(stations)
            for gap in reversed(range(first_gap, len(stations) + 1)):
                home[task] = [task]
                stations.insert(gap, home[task])
                yield True
                del stations[gap]

    # A stack, since recursion would fail on long lines.
    stack = [place(0)]
    while stack:
        if not next(stack[-1], False):
            stack.pop()
        elif len(stack) == len(tasks):
            poll()
            yield tuple(map(tuple, stations))
        else:
            stack.append(place(len(stack)))
