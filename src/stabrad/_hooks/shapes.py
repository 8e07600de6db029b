"""Checks every term and limit that a plugin gives against the shape that it has declared."""

from fractions import Fraction
from typing import Any

from stabrad._hooks.declarations import Declarations
from stabrad._hooks.error_guard import PluginErrorGuard
from stabrad._model.affine import Affine, is_sum
from stabrad._model.errors import PluginError, excerpt
from stabrad._model.limits import MAX_DIGITS

LARGEST_CONSTANT: int = 10**MAX_DIGITS


class Shapes:
    """Checks the terms and limits of one problem.

    Attributes
    ----------
    has_constants
        Whether loads are declared, or have been seen, to come with a constant.
    """

    def __init__(self, declared: Declarations, guard: PluginErrorGuard) -> None:
        self._declared, self._guard = declared, guard
        self._of_terms, self._of_limits = declared.term_shape, declared.limit_shape
        self._keys = declared.timing.times.units.keys()
        self._shares = declared.timing.shares
        self._crews = {option for option in declared.station_options if isinstance(option, int)}
        self._capacity: Fraction | int | None = None
        self.has_constants = bool(declared.has_constants)

    @property
    def are_bare_sums(self) -> bool:
        """Whether the objective declares that each term is a plain sum with no constant."""
        denies_constants = self._declared.has_constants is False
        are_sums = self._of_terms == "loads" and not self._shares
        return are_sums and denies_constants and not self.has_constants

    def crew_in(self, function: Affine) -> int | None:
        """Return the crew that divides a function's load, or None if the function is no pace."""
        if not self._shares and is_sum(function):
            return 1
        shares = self._shares
        factors = function.coefficients.items()
        crews = {Fraction(shares.get(key, 1), factor) for key, factor in factors} or {Fraction(1)}
        crew = crews.pop()
        return int(crew) if not crews and (crew == 1 or crew in self._crews) else None

    def terms(self, given: Any) -> list[Affine]:
        """Return the terms of one balance, checked."""
        terms, shape = self.affine(given, "term"), self._of_terms
        if not terms:
            raise self._guard.fault("it gave a balance no terms")
        factors: set[Fraction | int] = set()
        for term in terms:
            if shape == "loads" and term.constant:
                self.has_constants = True
                is_small = -LARGEST_CONSTANT <= term.constant <= LARGEST_CONSTANT
                fits = is_small and self.crew_in(term) == 1
            elif shape == "loads":
                fits = self.crew_in(term) == 1
            elif shape == "paces":
                fits = not term.constant and self.crew_in(term) is not None
            elif shape == "scaled":
                factors.update(term.coefficients.values())
                fits = not term.constant and len(factors) <= 1 and min(factors, default=1) > 0
            else:
                fits = shape == "affine" or not term.coefficients
            if not fits:
                raise self._contradiction("term_shape", shape, term)
            if self._declared.feasibility_only and (term.constant or term.coefficients):
                raise self._contradiction("feasibility_only", True, term)
        return terms

    def limits(self, given: Any) -> list[Affine]:
        """Return the limits of one balance, checked."""
        limits, shape = self.affine(given, "limit"), self._of_limits
        if shape == "capacity" and not limits:
            raise self._guard.fault(
                "it declares limit_shape = 'capacity', but gave a balance no limits"
            )
        for limit in limits if shape != "affine" else ():
            if self._capacity is None:
                self._capacity = -limit.constant
            if shape == "none" or not self.crew_in(limit) or limit.constant != -self._capacity:
                raise self._contradiction("limit_shape", shape, limit)
        return limits

    def affine(self, given: Any, kind: str) -> list[Affine]:
        """Return functions of known times."""
        functions = list(given)
        for function in functions:
            if not isinstance(function, Affine):
                raise self._guard.fault(f"its {kind} {excerpt(function)} is not an Affine")
            if not function.coefficients.keys() <= self._keys:
                raise self._guard.fault(
                    f"its {kind} {excerpt(function, 120)} names an unknown task"
                )
        return functions

    def _contradiction(self, name: str, shape: object, function: Affine) -> PluginError:
        return self._guard.fault(
            f"it declares {name} = {shape!r}, but gave {excerpt(function, 120)}"
        )
