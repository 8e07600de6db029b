"""The radius that relative drift and a tolerance give to every optimal balance."""

from fractions import Fraction

from stabrad._hooks.problem import Problem
from stabrad._model.options import Options


def has_floor(problem: Problem, options: Options) -> bool:
    """Tell whether the plugin's declarations and the options let `radius_floor` hold."""
    # A negative constant lets a term move by a larger share than its times; a limit may break.
    are_paces = problem.declared.terms_are == "station paces"
    is_proportional = problem.shapes.are_bare_sums or problem.term_shape == "scaled" or are_paces
    is_asked = options.relative and options.tolerance.value > 0 and not options.inside
    return is_asked and is_proportional and problem.limit_shape == "none"


def radius_floor(optimum: Fraction, options: Options) -> Fraction:
    """Return a lower bound on the radius of every optimal balance, if `has_floor` is true.

    Within a relative drift r, the objective F > 0 of an optimal balance is at most (1 + r)F, and
    every rival's at least (1 - r)F. To win by more than the tolerance, a rival therefore needs
    r > tolerance / 2F. For an F above the optimum, the bound returned is no larger.
    """
    return options.tolerance.of(optimum) / (2 * optimum)
