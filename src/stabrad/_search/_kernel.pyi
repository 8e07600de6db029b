from collections.abc import Sequence

CAPACITY_BITS: int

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
        /,
    ) -> None: ...
    def run(self, steps: int, /) -> bool | None: ...
    def packing(self) -> list[list[int]]: ...
