"""The shipped problems that sizes stand for when the user names none."""

from stabrad._model.instance import Instance

FEWEST_STATIONS = "salbp1"
FASTEST_LINE = "salbp2"
RUNNING_LINE = "salbpf"


def least_cycle_time(instance: Instance) -> str:
    """Name the problem that minimises the largest load on the instance's stations."""
    is_line = instance.precedence or instance.products or instance.max_crew > 1
    return FASTEST_LINE if is_line else "pcmax"


def implied_problem(
    instance: Instance, *overrides: tuple[object, object, str], is_takt: bool = False
) -> tuple[str, str] | None:
    """Return the problem that the sizes stand for and why, or None if there is no size.

    Each override outranks the next and the file. It is a number of stations, a cycle time, and
    the words for their source, such as "the flags give". With `is_takt`, the cycle time was
    given as that of a running line.
    """
    size = "a head count" if instance.max_crew > 1 else "a number of stations"
    if is_takt and instance.stations is not None:
        return RUNNING_LINE, f"as there is a takt and {size}"
    if is_takt and instance.balance is not None:
        return RUNNING_LINE, "as there is a takt and a balance"
    by_stations = least_cycle_time(instance)
    no_arcs = " and there is no precedence" * (by_stations == "pcmax")
    own = (instance.stations, instance.cycle_time, "the file gives")
    for stations, cycle_time, source in (*overrides, own):
        if stations is not None and cycle_time is not None:
            return RUNNING_LINE, f"as {source} {size} and a cycle time"
        if stations is not None:
            return by_stations, f"as {source} {size}{no_arcs}"
        if cycle_time is not None:
            return FEWEST_STATIONS, f"as {source} a cycle time"
    if instance.balance is not None:
        return by_stations, f"as the balance gives {size}{no_arcs}"
    return None
