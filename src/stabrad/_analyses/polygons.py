"""Convex polygons with exact corners, and what is left when one is cut out of others."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[Fraction, Fraction]
Polygon: TypeAlias = tuple[Point, ...]


class Plane(NamedTuple):
    """The function ``a * x + b * y + c``. As a half-plane, the points where it is positive."""

    a: Fraction | int
    b: Fraction | int
    c: Fraction

    def at(self, point: Point) -> Fraction:
        """Return the value at a point."""
        return self.a * point[0] + self.b * point[1] + self.c

    def opposite(self) -> "Plane":
        """Return the other half."""
        return Plane(-self.a, -self.b, -self.c)


def rectangle(low: Point, high: Point) -> Polygon:
    """Return the rectangle with these opposite corners, anticlockwise."""
    return low, (high[0], low[1]), high, (low[0], high[1])


def clipped(polygon: Polygon, half: Plane) -> Polygon:
    """Return the part of a polygon in a half-plane, or no corners if that part has no area."""
    values = [half.at(corner) for corner in polygon]
    if not any(value > 0 for value in values):
        return ()
    corners = []
    for index, ((x, y), value) in enumerate(zip(polygon, values, strict=True)):
        (last_x, last_y), last = polygon[index - 1], values[index - 1]
        if last < 0 < value or value < 0 < last:
            share = last / (last - value)
            corners.append((last_x + share * (x - last_x), last_y + share * (y - last_y)))
        if value >= 0:
            corners.append((x, y))
    return tuple(corners)


def without(polygons: Iterable[Polygon], halves: Sequence[Plane]) -> list[Polygon]:
    """Return convex pieces that cover the polygons, but for what lies in all the half-planes."""
    pieces: list[Polygon] = []
    for polygon in polygons:
        rests = [polygon]
        for half in halves:
            rests.append(clipped(rests[-1], half))
        if rests[-1]:
            pieces += map(clipped, rests, (half.opposite() for half in halves))
        else:
            pieces.append(polygon)
    return [piece for piece in pieces if piece]


def contains(polygon: Polygon, point: Point) -> bool:
    """Tell whether a point is in an anticlockwise polygon, or on its edge."""
    x, y = point
    edges = zip(polygon, polygon[1:] + polygon[:1], strict=True)
    return all((bx - ax) * (y - ay) >= (by - ay) * (x - ax) for (ax, ay), (bx, by) in edges)
