"""Holds every term and limit that a plugin gives against the shape that it declares."""

from fractions import Fraction
from typing import Any

from stabrad._hooks.blame import Blame
from stabrad._hooks.pairing import Pairing, declared
from stabrad._model.affine import Affine, is_sum
from stabrad._model.errors import PluginError, excerpt
from stabrad._model.limits import MAX_DIGITS
from stabrad._model.times import Times

LARGEST_CONSTANT: int = 10**MAX_DIGITS


class Shapes:
    """The checks of one problem.

    Attributes
    ----------
    has_constants
        Whether loads are declared, or have been seen, to come with a constant.
    """

    def __init__(self, pairing: Pairing, times: Times, blame: Blame) -> None:
        self._of_terms, self._of_limits = pairing.term_shape, pairing.limit_shape
        self._keys, self._blame = times.units.keys(), blame
        self._capacity: Fraction | int | None = None
        self.has_constants = bool(getattr(pairing.objective, "has_constants", False))
        self._denies_constants = declared(pairing.objective, "has_constants", "terms") is False

    @property
    def are_bare_sums(self) -> bool:
        """Whether the objective declares that each term is a plain sum with no constant."""
        return self._of_terms == "loads" and self._denies_constants and not self.has_constants

    def terms(self, given: Any) -> list[Affine]:
        """Return the terms of one balance, checked."""
        terms, shape = self.affine(given, "term"), self._of_terms
        if not terms:
            raise self._blame.fault("it gave a balance no terms")
        factors: set[Fraction | int] = set()
        for term in terms:
            if shape == "loads" and term.constant:
                self.has_constants = True
                fits = is_sum(term) and -LARGEST_CONSTANT <= term.constant <= LARGEST_CONSTANT
            elif shape == "scaled":
                factors.update(term.coefficients.values())
                fits = not term.constant and len(factors) <= 1 and min(factors, default=1) > 0
            else:
                fits = (
                    is_sum(term) if shape == "loads" else shape == "affine" or not term.coefficients
                )
            if not fits:
                raise self._contradiction("term_shape", shape, term)
        return terms

    def limits(self, given: Any) -> list[Affine]:
        """Return the limits of one balance, checked."""
        limits, shape = self.affine(given, "limit"), self._of_limits
        if shape == "capacity" and not limits:
            raise self._blame.fault(
                "it declares limit_shape = 'capacity', but gave a balance no limits"
            )
        for limit in limits if shape != "affine" else ():
            if self._capacity is None:
                self._capacity = -limit.constant
            if shape == "none" or not is_sum(limit) or limit.constant != -self._capacity:
                raise self._contradiction("limit_shape", shape, limit)
        return limits

    def affine(self, given: Any, kind: str) -> list[Affine]:
        """Return functions of known times."""
        functions = list(given)
        for function in functions:
            if not isinstance(function, Affine):
                raise self._blame.fault(f"its {kind} {excerpt(function)} is not an Affine")
            if not function.coefficients.keys() <= self._keys:
                raise self._blame.fault(
                    f"its {kind} {excerpt(function, 120)} names an unknown task"
                )
        return functions

    def _contradiction(self, name: str, shape: str, function: Affine) -> PluginError:
        return self._blame.fault(
            f"it declares {name} = {shape!r}, but gave {excerpt(function, 120)}"
        )
