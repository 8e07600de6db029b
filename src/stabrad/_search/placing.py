"""Turns a packing question with pinned tasks into questions that the searches can answer.

Only pins and uncertain stations make a station's number matter. The searches prune best where
stations may stay empty, so that is asked first. Non-empty stations are demanded only if its answer
has a gap. The same goes for a U whose groups of tasks leave too few ways to split its stations.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate, count, islice, pairwise
from typing import TypeAlias

from stabrad._search.station_rules import StationRules

Loads: TypeAlias = Sequence[Sequence[int]]

Ask: TypeAlias = Callable[[int, StationRules], Loads | None]
"""Searches for a packing into so many stations that obeys the rules."""


def place_on_line(ask: Ask, rules: StationRules, stations: int, fewest: int) -> Loads | None:
    """Return `fewest` to `stations` non-empty loads that obey rules with pins.

    There are tasks enough for `stations`.
    """
    loads = _ask_within(ask, rules, stations, range(1, stations + 1))
    if loads is None:
        return None
    loads = _close_up(loads, rules)
    if all(loads) and len(loads) >= fewest:
        return loads
    # Gaps after the last pinned task can be closed, so try each station for that one.
    least = max(allowed[0] for _, allowed in rules.pins)
    lasts = sorted({max(k, fewest) for k in _pinned(rules, stations) if k >= least})
    for last in lasts:
        numbers = range(1, last + 1)
        if last < lasts[-1] and _ask_within(ask, rules, stations, numbers) is None:
            continue
        if loads := _ask_within(ask, rules._replace(staffed=last), stations, numbers):
            return _close_up(loads, rules)
    return None


def place_among_uncertain(
    ask: Ask,
    rules: StationRules,
    stations: int,
    fewest: int,
    passes: Callable[[Loads], bool],
) -> Loads | None:
    """Return non-empty loads on a line with uncertain stations, where `passes` judges them.

    Closing a gap may move a load to an uncertain station, and a shorter line may be feasible where
    a longer one is not. So each length is tried, until even gaps do not help.
    """
    if not rules.pins:
        # A pin that allows every station makes the searches tell the stations apart.
        rules = rules._replace(pins=((0, tuple(range(1, stations + 1))),))
    for length in range(stations, max(fewest, 1) - 1, -1):
        numbers = range(1, length + 1)
        if (loads := _ask_within(ask, rules, length, numbers)) is None:
            return None
        closed = list(filter(None, loads))
        home = {task: number for number, load in enumerate(closed, 1) for task in load}
        is_obeyed = all(home[task] in allowed for task, allowed in rules.pins)
        if is_obeyed and len(closed) >= fewest and passes(closed):
            return closed
        if loads := _ask_within(ask, rules._replace(staffed=length), length, numbers):
            return loads
    return None


def place_with_gaps(
    ask: Ask, rules: StationRules, stations: int | None, *, has_arcs: bool
) -> Loads | None:
    """Return loads that obey rules with pins, with empty ones where a pin needs them."""
    pinned = _pinned(rules, stations)
    tasks = len(rules.kinds)
    numbers: Sequence[int]
    if has_arcs:
        numbers = range(1, max(pinned, default=0) + tasks + 1)[:stations]
    else:
        # Machines are filled in any order. Once the pinned ones are, the others are alike.
        named = set(pinned)
        others = (k for k in islice(count(1), stations) if k not in named)
        numbers = [*pinned, *islice(others, tasks)]
    loads = _ask_within(ask, rules, len(numbers), numbers)
    if loads is None:
        return None
    at = dict(zip(numbers, loads, strict=True))
    return _close_up([at.get(k, ()) for k in range(1, max(numbers) + 1)], rules)


def place_on_u(
    ask: Callable[[int, StationRules | None], Loads | None],
    rules: StationRules | None,
    stations: int,
    arcs: Sequence[tuple[int, int]],
) -> Loads | None:
    """Return exactly so many non-empty loads on a U with no pins, which has tasks enough."""
    loads = ask(stations, rules)
    if loads is None or len(loads) == stations:
        return loads
    split = _split_on_u(loads, stations, arcs, rules.together if rules else ())
    return split or ask(stations, rules and rules._replace(staffed=stations))


def _split_on_u(
    loads: Loads, stations: int, arcs: Sequence[tuple[int, int]], together: Loads
) -> Loads | None:
    """Cut a U's stations into `stations`, or return None if the groups in `together` prevent it.

    A station could be filled task by task: first its front leg along the arcs, then its back leg
    against them. A cut anywhere in that order leaves two stations of a U.
    """
    on_back = _on_back_leg(loads, arcs)
    order = [
        task
        for load in loads
        for task in sorted(load, key=lambda j: (j in on_back, -j if j in on_back else j))
    ]
    place = {task: i for i, task in enumerate(order)}
    cuts = {0, *accumulate(map(len, loads))}
    free = set(range(len(order))) - cuts
    for group in together:
        places = [place[task] for task in group]
        free.difference_update(range(min(places) + 1, max(places) + 1))
    if len(loads) + len(free) < stations:
        return None
    cuts.update(sorted(free)[: stations - len(loads)])
    return [order[start:end] for start, end in pairwise(sorted(cuts))]


def _on_back_leg(loads: Loads, arcs: Sequence[tuple[int, int]]) -> set[int]:
    """Return the tasks that follow one on the back leg, or one in a later station."""
    home = {task: k for k, load in enumerate(loads) for task in load}
    on_back: set[int] = set()
    for before, after in sorted(arcs):
        if before in on_back or home[before] > home[after]:
            on_back.add(after)
    return on_back


def _pinned(rules: StationRules, stations: int | None) -> list[int]:
    named = sorted({k for _, allowed in rules.pins for k in allowed})
    return [k for k in named if stations is None or k <= stations]


def _ask_within(
    ask: Ask, rules: StationRules, stations: int, numbers: Sequence[int]
) -> Loads | None:
    """Ask with pins to the given stations only, renumbered in the order given."""
    place = {number: i for i, number in enumerate(numbers, 1)}
    pins = tuple(
        (task, tuple(place[k] for k in allowed if k in place)) for task, allowed in rules.pins
    )
    return ask(stations, rules._replace(pins=pins)) if all(own for _, own in pins) else None


def _close_up(loads: Loads, rules: StationRules) -> Loads:
    """Drop the empty stations that come after every pinned task."""
    pinned = {task for task, _ in rules.pins}
    last = max(k for k, load in enumerate(loads) if not pinned.isdisjoint(load))
    return [load for k, load in enumerate(loads) if load or k < last]
