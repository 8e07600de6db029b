"""Makes the cutting planes of `cuts` where a time's coefficient is a linear expression.

Let g be the bar's coefficient of a time less the rival's. Between `low` and `high`, the most that
the time gains is low·g + (high - low)·max(0, g). With a budget, and k = μ / w, it is

    centre·g + (high - centre)·max(0, g - k) + (centre - low)·max(0, -g - k).

Each positive part is a further variable. Anything that is never less may stand in for one, and the
cut stays valid.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import attrs

from stabrad._engine.models.cuts import ConvexCombination, Cut, over_levels
from stabrad._engine.models.linear import ONE, WIDEST_VARIABLE, Form, LinearTable, Variable
from stabrad._engine.models.requirements import Level, Requirement
from stabrad._model.budget import poll
from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Task

Corner = Collection[Variable]
"""The variables that are at their most. The others are at 0."""

_NOTHING = Form()


@attrs.frozen(eq=False)
class LinearCut(Cut):
    """A cut whose costs are those of a unit of a `Variable`, or of a `PositivePart`."""

    @classmethod
    def at_least_zero(cls, form: Form) -> "LinearCut":
        """Return the cut that a form is not negative."""
        scale = common_denominator([form.constant, *form.factors.values()])
        costs = {variable: int(-factor * scale) for variable, factor in form.factors.items()}
        return cls(costs, int(form.constant * scale))

    @property
    def most_units(self) -> int:
        """See `Cut.most_units`."""
        return sum(variable.most for variable in self.costs)

    def span(self) -> tuple[int, int]:
        """See `Cut.span`."""
        low, high = Form(self.costs).span()
        return int(low), int(high)

    def expressions(self, model: Any, choices: Sequence[Sequence[Any]]) -> list[Any]:
        """See `Cut.expressions`."""
        return [variable.expression(model) for variable in self.costs]


@attrs.frozen(eq=False)
class PositivePart:
    """The variable max(0, `form`), of a form in whole numbers. `cap` is never less than it."""

    form: Form
    most: int
    cap: Form | None = None

    def expression(self, model: Any) -> Any:
        """Add the variable to a model, and return it."""
        part = model.new_int_var(0, self.most, "")
        model.add_max_equality(part, [_expression(model, self.form), 0])
        if self.cap is not None:
            model.add(part <= _expression(model, self.cap))
        return part


def linear_cut(
    halves: tuple[Sequence[LinearTable], Sequence[LinearTable]],
    requirement: Requirement,
    combination: ConvexCombination,
    positive: Callable[[Form], Form],
) -> Cut:
    """Return the cutting plane of one combination of the terms and limits in `halves`.

    `positive` is `positive_part` or `split_at`, with a corner.
    """
    weighted = [
        (tables[index], weight)
        for tables, own in zip(halves, (combination.terms, combination.limits), strict=True)
        for index, weight in own
    ]
    share, slopes = sum(weight for _, weight in combination.terms), requirement.slopes or {}
    constant = Form.sum_of((table.constant, weight) for table, weight in weighted)
    leads = {
        key: Form.sum_of(
            [(ONE, share * slopes.get(key, 0))]
            + [(table.coefficients.get(key, _NOTHING), -weight) for table, weight in weighted]
        )
        for key in requirement.levels[0].low
    }

    @cache
    def gain(key: Task, sign: int, toll: Fraction | int) -> Form:
        return positive(Form.sum_of([(leads[key], sign), (ONE, -toll)]))

    def in_level(level: Level) -> Cut:
        budget = level.budget if combination.price else None
        spent = combination.price * budget.total if budget else 0
        parts: list[tuple[Form, Fraction | int]] = [
            (ONE, (share * level.offset + spent) * level.scale),
            (constant, -level.scale * level.is_unit),
        ]
        for key, lead in leads.items():
            poll()
            start, toll = level.low[key], Fraction(0)
            if budget is not None and key in budget.weights:
                start, toll = budget.centre[key], combination.price / budget.weights[key]
            parts.append((lead, start))
            for sign, width in (1, level.high[key] - start), (-1, start - level.low[key]):
                parts += [(gain(key, sign, toll or 0), width)] if width else []
        return LinearCut.at_least_zero(Form.sum_of(parts))

    return over_levels(requirement, bool(share), in_level)


def positive_part(form: Form, corner: Corner | None = None) -> Form:
    """Return max(0, form), or slightly more where that would take too long a number."""
    low, high = form.span()
    if not low < 0 < high or [variable.most for variable in form.factors] == [1]:
        return split_at(form, ())
    scale: Fraction | int = common_denominator([form.constant, *form.factors.values()])
    scale = min(scale, Fraction(WIDEST_VARIABLE, max(high, -low)))
    # No variable is negative, so rounding up every number can only raise the form.
    factors = {variable: math.ceil(factor * scale) for variable, factor in form.factors.items()}
    whole = Form(factors, math.ceil(form.constant * scale))
    cap = None if corner is None else split_at(whole, corner)
    part = PositivePart(whole, int(whole.span()[1]), cap)
    return Form({part: 1 if scale == 1 else 1 / Fraction(scale)})


def split_at(form: Form, corner: Corner) -> Form:
    """Return a linear form that is never below max(0, form), and equals it at a corner.

    Each variable can leave the corner in one direction only, so it either raises the form or
    lowers it. Those that lower it are dropped. In a sequence, this bounds what a rival gains by the
    sum of what each pair that it turns round would gain alone.
    """
    low, high = form.span()
    if high <= 0 or low >= 0:
        return form if low >= 0 else _NOTHING
    if [variable.most for variable in form.factors] == [1]:
        [(variable, factor)] = form.factors.items()
        off, on = max(form.constant, 0), max(form.constant + factor, 0)
        return Form({variable: on - off}, off)
    tops = [(f, variable.most) for variable, f in form.factors.items() if variable in corner]
    there = form.constant + sum(factor * most for factor, most in tops)
    raising = {each: f for each, f in form.factors.items() if (f < 0) == (each in corner)}
    return Form(raising, max(there, 0) - sum(f * most for f, most in tops if f < 0))


def other_than(variables: Iterable[Variable], values: Sequence[int]) -> Cut:
    """Return the cut that some variable has another value than in a solution."""
    moves = (
        positive_part(Form({variable: sign}, -sign * variable.value(values)))
        for variable in variables
        for sign in (1, -1)
    )
    return LinearCut.at_least_zero(Form.sum_of([(ONE, -1), *((move, 1) for move in moves)]))


def _expression(model: Any, form: Form) -> Any:
    terms = (factor * variable.expression(model) for variable, factor in form.factors.items())
    return sum(terms) + form.constant
