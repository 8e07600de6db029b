"""What `optimal_balances` returns."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Self

import attrs

from stabrad._model.errors import InputError
from stabrad._model.tasks import Balance
from stabrad._results.results import Result


@attrs.frozen(kw_only=True, slots=False)
class CountResult(Result):
    """How many optimal balances there are. Iterating over it yields them, lazily and each once.

    Attributes
    ----------
    objective
        The optimum, or None if it is not proved.
    count, stable
        The number of optimal balances, and of those whose radius is positive. Where `status` is
        ``"bounded"``, both are lower bounds.
    balance
        One optimal balance, which is the first to be yielded.
    """

    objective: Fraction | None
    count: int
    stable: int
    balance: Balance | None

    def __iter__(self) -> Iterator[Balance]:
        """Yield the optimal balances, with no time limit; none if the optimum is not proved."""
        if self.balance is None:
            return iter(())
        source: Callable[[], Iterator[Balance]] | None = vars(self).get("_source")
        if source is None:
            raise InputError(
                "a stored result keeps the counts but not the balances; "
                "call optimal_balances on the line to list them"
            )
        return source()

    def _listing(self, source: Callable[[], Iterator[Balance]]) -> Self:
        """Attach what lists the balances. It is no field, so it is neither stored nor compared."""
        vars(self)["_source"] = source
        return self
