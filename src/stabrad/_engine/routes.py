"""Picks the route from what a plugin declares, and runs contests along it."""

from collections.abc import Sequence

from stabrad._engine.bracket import rounds
from stabrad._engine.contest import Contest
from stabrad._engine.enumeration_route import meet_every_rival
from stabrad._engine.ray_route import RayRoute
from stabrad._hooks.problem import Problem


def route_of(problem: Problem) -> str:
    """Name the route that a problem's declarations allow."""
    if not problem.has_rays:
        return "general"
    return "ray" if problem.has_search else "enumeration"


def settle(contests: Sequence[Contest]) -> None:
    """Close the bounds of contests about one balance, or raise `Beaten` or `OutOfTime`."""
    if contests and route_of(contests[0].problem) != "ray":
        meet_every_rival(contests)
        return
    for contest in contests:
        route = RayRoute(contest)
        for steps in rounds():
            if route.advance_to_gap(steps):
                break
