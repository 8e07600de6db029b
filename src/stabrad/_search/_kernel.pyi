# What only tests use, in src/kernel/probe.cpp, is left out.
from collections.abc import Sequence

CAPACITY_BITS: int
NO_DIRECTION: int
ADDITIONS: list[str]
SAFEGUARDS: list[str]

def capacity_bits(tasks: int, stations: int, /) -> int: ...

class Switches:
    def __init__(self, off: Sequence[str], forced: Sequence[str], /) -> None: ...

class Graph:
    def __init__(
        self, tasks: int, arcs: Sequence[tuple[int, int]], switches: Switches, /, is_u: bool = False
    ) -> None: ...

class Rules:
    def __init__(
        self,
        tasks: int,
        apart: Sequence[Sequence[int]],
        kinds: Sequence[Sequence[int]],
        max_kinds: int,
        pins: Sequence[tuple[int, Sequence[int]]],
        staffed: int,
        together: Sequence[Sequence[int]],
        /,
    ) -> None: ...

class RobustKnapsack:
    def __init__(
        self,
        numbers: Sequence[int],
        capacity: int,
        exact: bytes,
        ordinary: Sequence[Sequence[int]],
        at_uncertain: Sequence[Sequence[int]],
        whole: int,
        uncertain: Sequence[int],
        sizes: Sequence[int],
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
        robust: RobustKnapsack | None = None,
    ) -> None: ...
    def deepen(
        self, unit: int, step: int, moves: Sequence[int], hint: Sequence[Sequence[int]], /
    ) -> None: ...
    def run(self, steps: int, threads: int, /) -> bool | None: ...
    def winner(self) -> int: ...
    def size(self) -> int: ...
    def packing(self) -> list[list[int]]: ...

class VectorInstance:
    def __init__(
        self,
        graph: Graph,
        knapsacks: Sequence[RobustKnapsack],
        sizes: Sequence[Sequence[int]],
        size_rooms: Sequence[int],
        people: int,
        stations: int,
        rules: Rules | None,
        /,
    ) -> None: ...

class VectorSearch:
    def __init__(self, instance: VectorInstance, memory: int, favourite: int, /) -> None: ...
    def deepen(self) -> None: ...
    def run(self, steps: int, threads: int, /) -> bool | None: ...
    def winner(self) -> int: ...
    def size(self) -> int: ...
    def packing(self) -> list[list[int]]: ...

class StabilityTest:
    def __init__(
        self,
        tasks: int,
        full: int,
        exact_less_one: bytes,
        drifting: Sequence[int],
        safe: Sequence[Sequence[int]],
        /,
    ) -> None: ...

class Counter:
    def __init__(
        self,
        graph: Graph,
        times: Sequence[int],
        capacity: int,
        stations: int,
        exact: bytes,
        test: StabilityTest,
        from_back: bool,
        is_listing: bool,
        memory: int,
        rules: Rules | None,
        /,
    ) -> None: ...
    def run(self, steps: int, /) -> bool: ...
    def count(self) -> str: ...
    def stable(self) -> str: ...
    def packing(self) -> list[list[int]]: ...

class RivalFilter:
    def __init__(self, fallen: Sequence[int], rises: Sequence[int], allowance: int, /) -> None: ...
    def add_rival(self, homes: Sequence[int], /) -> None: ...
    def refuse(self, load: Sequence[int], /) -> None: ...

class FilteredSearch:
    def __init__(
        self,
        graph: Graph,
        times: Sequence[int],
        capacity: int,
        stations: int,
        exact: bytes,
        rival_filter: RivalFilter,
        light: int,
        memory: int,
        /,
        rules: Rules | None,
    ) -> None: ...
    def seek_heavy(self, least: int, least_fallen: int, may_make_rivals: bool, /) -> None: ...
    def stop_seeking_heavy(self) -> None: ...
    def run(self, steps: int, /) -> bool | None: ...
    def steps(self) -> int: ...
    def found(self) -> list[list[int]]: ...
    def is_about_heavy(self) -> bool: ...
