# What only tests use, in src/kernel/probe.cpp, is left out.
from collections.abc import Sequence

CAPACITY_BITS: int
NO_LANE: int

class Graph:
    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]], /) -> None: ...

class Rules:
    def __init__(
        self,
        tasks: int,
        apart: Sequence[Sequence[int]],
        kinds: Sequence[Sequence[int]],
        max_kinds: int,
        pins: Sequence[tuple[int, Sequence[int]]],
        staffed: int,
        /,
    ) -> None: ...

class Search:
    def __init__(
        self,
        graph: Graph,
        times: Sequence[int],
        capacity: int,
        stations: int,
        exact: bytes,
        memory: int,
        favourite: int,
        /,
        rules: Rules | None = None,
    ) -> None: ...
    def deepen(
        self, unit: int, step: int, moves: Sequence[int], hint: Sequence[Sequence[int]], /
    ) -> None: ...
    def run(self, steps: int, threads: int, /) -> bool | None: ...
    def winner(self) -> int: ...
    def size(self) -> int: ...
    def packing(self) -> list[list[int]]: ...
