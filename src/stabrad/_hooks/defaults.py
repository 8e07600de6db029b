"""The shipped problems that sizes stand for when the user names none."""

from stabrad._model.instance import Instance

FEWEST_STATIONS = "salbp1"


def least_cycle_time(instance: Instance) -> str:
    """Name the problem that minimises the largest load on the instance's stations."""
    return "salbp2" if instance.precedence else "pcmax"
