"""A time for every task, kept as whole numbers over one denominator."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from types import MappingProxyType

import attrs

from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Task


@attrs.frozen(eq=False, repr=False)
class Times(Mapping[Task, Fraction]):
    """A read-only mapping from each task to its time, as a ``Fraction``.

    A search that wants speed reads the whole numbers behind it:
    ``times[task] == Fraction(times.units[task], times.scale)``.
    """

    _units: dict[Task, int]
    scale: int

    @classmethod
    def of(cls, times: Mapping[Task, Fraction]) -> "Times":
        """Return the same times over their least common denominator."""
        scale = common_denominator(times.values())
        units = {task: time.numerator * (scale // time.denominator) for task, time in times.items()}
        return cls(units, scale)

    @property
    def units(self) -> Mapping[Task, int]:
        """Each time multiplied by `scale`."""
        return MappingProxyType(self._units)

    def load(self, tasks: Iterable[Task]) -> Fraction:
        """Return the sum of the times of some tasks."""
        return Fraction(sum(map(self._units.__getitem__, tasks)), self.scale)

    def __getitem__(self, task: Task) -> Fraction:
        return Fraction(self._units[task], self.scale)

    def __contains__(self, task: object) -> bool:
        return task in self._units

    def __iter__(self) -> Iterator[Task]:
        return iter(self._units)

    def __len__(self) -> int:
        return len(self._units)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return repr({task: str(time) for task, time in self.items()})
