"""Picks the route from what a plugin declares."""

from stabrad._engine.finder import Finder
from stabrad._engine.routes.base import Route
from stabrad._engine.routes.enumeration import EnumerationRoute
from stabrad._engine.routes.model import ModelRoute
from stabrad._engine.routes.ray import RayRoute
from stabrad._engine.routes.scaled import ScaledRoute

_FASTEST_FIRST: tuple[type[Route], ...] = (RayRoute, ScaledRoute, ModelRoute, EnumerationRoute)


def route_for(finder: Finder) -> type[Route]:
    """Return the best route that is open to a problem."""
    return next(route for route in _FASTEST_FIRST if route.name_for(finder))


def route_name(finder: Finder) -> str:
    """Return what a result calls that route."""
    return str(route_for(finder).name_for(finder))
