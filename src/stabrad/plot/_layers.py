"""Lays out a digraph in layers, with few crossings, after Sugiyama, Tagawa and Toda."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean
from typing import TypeAlias

import attrs

Link: TypeAlias = tuple[int, int]

_SWEEPS = 6
_MOST_BENDS = 5_000


@attrs.frozen
class Layers:
    """Rows of nodes, and the nodes that each arc passes. Nodes past `count` are only bends."""

    count: int
    rows: list[list[int]]
    routes: list[list[int]]

    def across(self, bend: float) -> tuple[dict[int, float], float]:
        """Return each node's place about the middle, and the whole width. A task is 1 wide."""
        places, widest = {}, 1.0
        for row in self.rows:
            widths = [1 if node < self.count else bend for node in row]
            left = -sum(widths) / 2
            widest = max(widest, -2 * left)
            for node, width in zip(row, widths, strict=True):
                places[node] = left + width / 2
                left += width
        return places, widest


def lay_out(count: int, arcs: Iterable[Link], widest: int) -> Layers:
    """Lay out the nodes 0 to `count` - 1, which are in a topological order."""
    needed = _direct(count, arcs)
    depth = _depths(count, needed, widest)
    routes = []
    has_bends = sum(depth[b] - depth[a] - 1 for a, b in needed) <= _MOST_BENDS
    for a, b in needed:
        passed = range(depth[a] + 1, depth[b]) if has_bends else range(0)
        routes.append([a, *range(len(depth), len(depth) + len(passed)), b])
        depth += passed
    rows: list[list[int]] = [[] for _ in range(max(depth) + 1)]
    for node, level in enumerate(depth):
        rows[level].append(node)
    _untangle(rows, [link for route in routes for link in pairwise(route)])
    return Layers(count, [row for row in rows if row], routes)


def _direct(count: int, arcs: Iterable[Link]) -> list[Link]:
    """Return the arcs that no others imply, those into early nodes first."""
    before, direct = [0] * count, []
    for a, b in sorted(arcs, key=lambda arc: (arc[1], -arc[0])):
        if not before[b] >> a & 1:
            direct.append((a, b))
            before[b] |= before[a] | 1 << a
    return direct


def _depths(count: int, arcs: Sequence[Link], widest: int) -> list[int]:
    earlier, later = _neighbours(arcs)
    depth, filled = [0] * count, Counter[int]()
    for node in range(count):
        level = 1 + max((depth[other] for other in earlier.get(node, ())), default=-1)
        while filled[level] >= widest:
            level += 1
        depth[node] = level
        filled[level] += 1
    # A node sinks towards its successors where that shortens its arcs.
    for node in reversed(range(count)):
        if node in later and len(later[node]) >= len(earlier.get(node, ())):
            level = min(depth[other] for other in later[node]) - 1
            while level > depth[node] and filled[level] >= widest:
                level -= 1
            filled[depth[node]] -= 1
            filled[level] += 1
            depth[node] = level
    return depth


def _untangle(rows: list[list[int]], links: Sequence[Link]) -> None:
    """Sort each row by where its nodes' neighbours are, downwards and upwards in turn."""
    sides = _neighbours(links)
    place = {node: k - len(row) / 2 for row in rows for k, node in enumerate(row)}
    for sweep in range(_SWEEPS + 1):
        near = sides[sweep % 2]
        for row in reversed(rows) if sweep % 2 else rows:
            pull = {node: fmean([place[other] for other in near.get(node, [node])]) for node in row}
            row.sort(key=pull.__getitem__)
            place |= {node: k - len(row) / 2 for k, node in enumerate(row)}


def _neighbours(links: Iterable[Link]) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    earlier: dict[int, list[int]] = {}
    later: dict[int, list[int]] = {}
    for a, b in links:
        earlier.setdefault(b, []).append(a)
        later.setdefault(a, []).append(b)
    return earlier, later
