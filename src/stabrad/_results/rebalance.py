"""What `rebalance` returns."""

from fractions import Fraction
from typing import Any

import attrs

from stabrad._model.numbers import Drift, text
from stabrad._model.tasks import Balance, Task, written
from stabrad._results.record import Record, WithCrews
from stabrad._results.results import Result


@attrs.frozen(kw_only=True)
class Move(Record):
    """A task that leaves a station of the balance in use for one of a step's, both from 1.

    A new task has no `from_station`.
    """

    task: Task
    from_station: int | None
    to_station: int


@attrs.frozen(kw_only=True)
class Transfer(Record):
    """People who leave a station of the balance in use for one of a step's, both from 1.

    Those who are added to the line have no `from_station`, and those freed no `to_station`.
    """

    people: int
    from_station: int | None
    to_station: int | None


@attrs.frozen(kw_only=True)
class RebalanceStep(Record, WithCrews):
    """A feasible balance, and the way to it from the balance in use.

    Attributes
    ----------
    moves
        How many tasks change their station.
    margin
        The takt margin, or None if the problem has no limits.
    moved, placed
        A `Move` for each task that changes its station, and one for each new task.
    origins
        For each station, its number in the balance in use, or None if it is opened.
    transfers
        On a line with crews, the changes of people. They do not count as moves.
    """

    moves: int
    objective: Fraction
    margin: Drift | None
    balance: Balance = attrs.field(repr=False)
    moved: tuple[Move, ...] = attrs.field(repr=False)
    placed: tuple[Move, ...] = attrs.field(repr=False)
    origins: tuple[int | None, ...] = attrs.field(repr=False)
    transfers: tuple[Transfer, ...] = attrs.field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as JSON values, with `transfers` only if there are any."""
        return {key: x for key, x in super().to_dict().items() if x or key != "transfers"}


@attrs.frozen(kw_only=True, repr=False)
class RebalanceResult(Result):
    """The steps from a balance in use: each number of moves that does better than one fewer.

    Attributes
    ----------
    max_moves
        The most moves that a step may take, as given or as chosen.
    proved_moves
        The steps of up to this many moves are proved best, and complete. None if none is.
    best, best_is_proved
        The best balance found with any number of moves, and whether it is proved that none is
        better. Fewer moves may reach its equal.
    start, start_fault
        The balance in use, and why it is not feasible as it stands, if it is not.
    pins_follow
        Whether the pins in `rules` count the stations of `start`, and not those of each step.
    """

    steps: tuple[RebalanceStep, ...]
    max_moves: int
    proved_moves: int | None
    best: RebalanceStep | None
    best_is_proved: bool
    start: Balance = attrs.field(repr=False)
    start_fault: str | None
    relative: bool
    pins_follow: bool = False

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {key: x for key, x in super().to_dict().items() if x or key != "pins_follow"}

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each step, as ``pandas.DataFrame`` takes them.

        Numbers are floats; the keys that end in ``_exact`` have them as fractions in text.
        """
        return [
            {
                "moves": step.moves,
                "objective": float(step.objective),
                "margin": None if step.margin is None else float(step.margin),
                "stations": len(step.balance),
                "proved": self.is_proved(step),
                "objective_exact": text(step.objective),
                "margin_exact": text(step.margin),
                "moved": "; ".join(
                    f"{move.task}: {move.from_station} -> {move.to_station}" for move in step.moved
                ),
                "balance": written(step.balance),
            }
            | ({"people": sum(step.crews)} if step.crews else {})
            for step in self.steps
        ]

    def is_proved(self, step: RebalanceStep) -> bool:
        """Tell whether a step is proved to be the best for its number of moves."""
        return self.proved_moves is not None and step.moves <= self.proved_moves

    def __repr__(self) -> str:
        def brief(step: RebalanceStep) -> str:
            margin = "" if step.margin is None else f" (margin {text(step.margin)})"
            return f"{step.moves}: {step.objective}{margin}"

        steps = ", ".join(map(brief, self.steps))
        return f"<RebalanceResult {self.problem}, {self.status}; moves: objective = {{{steps}}}>"
