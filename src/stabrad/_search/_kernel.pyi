from collections.abc import Sequence

CAPACITY_BITS: int
NO_LANE: int

class Graph:
    def __init__(self, tasks: int, arcs: Sequence[tuple[int, int]], /) -> None: ...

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
    ) -> None: ...
    def deepen(
        self, unit: int, step: int, moves: Sequence[int], hint: Sequence[Sequence[int]], /
    ) -> None: ...
    def run(self, steps: int, threads: int, /) -> bool | None: ...
    def winner(self) -> int: ...
    def size(self) -> int: ...
    def packing(self) -> list[list[int]]: ...
