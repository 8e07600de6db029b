"""Splits the stations of a U-shaped line, to make up an exact number of them."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from stabrad._search.placing import Loads


def split_u_stations(
    loads: Loads, count: int, arcs: Sequence[tuple[int, int]], together: Loads
) -> Loads | None:
    """Cut a U's stations into `count`, or return None if the groups in `together` prevent it.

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
    if len(loads) + len(free) < count:
        return None
    cuts.update(sorted(free)[: count - len(loads)])
    return [order[start:end] for start, end in pairwise(sorted(cuts))]


def _on_back_leg(loads: Loads, arcs: Sequence[tuple[int, int]]) -> set[int]:
    """Return the tasks that follow one on the back leg, or one in a later station."""
    home = {task: k for k, load in enumerate(loads) for task in load}
    on_back: set[int] = set()
    for before, after in sorted(arcs):
        if before in on_back or home[before] > home[after]:
            on_back.add(after)
    return on_back
