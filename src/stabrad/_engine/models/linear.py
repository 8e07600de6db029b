"""Writes terms and limits as tables over a model's own variables, which may be of any kind.

A time's coefficient is then a linear expression in those variables. A `SlotSum` is the case in
which the variables are the tasks' choices of slots.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeAlias

import attrs

from stabrad._hooks.problem import Problem
from stabrad._model.affine import Affine
from stabrad._model.budget import poll
from stabrad._model.errors import excerpt
from stabrad._model.numbers import is_whole
from stabrad._model.tasks import Task

WIDEST_VARIABLE = 1 << 20
"""No variable in a cut has a wider range, so that CP-SAT's sums stay far from overflow."""

_EXACT_FLOATS = 2**53

Rational: TypeAlias = Fraction | int


class Variable(NamedTuple):
    """The variable of a CP-SAT model at `place`, less its least value `low`: from 0 to `most`."""

    place: int
    low: int
    most: int

    def value(self, values: Sequence[int]) -> int:
        """Return its value in a solution."""
        return values[self.place] - self.low

    def expression(self, model: Any) -> Any:
        """Return it in the words of OR-Tools, for a copy of the model."""
        variable = model.get_int_var_from_proto_index(self.place)
        return variable - self.low if self.low else variable


@attrs.frozen(eq=False)
class Form:
    """``constant + sum(factors[v] * v)``, over variables that run from 0 to their ``most``."""

    factors: Mapping[Any, Rational] = attrs.field(factory=dict)
    constant: Rational = 0

    @classmethod
    def sum_of(cls, weighted: Iterable[tuple["Form", Rational]]) -> Self:
        """Return the sum of some forms, each times a number."""
        factors: dict[Any, Rational] = defaultdict(int)
        constant: Rational = 0
        for form, weight in weighted:
            constant += form.constant * weight
            for variable, factor in form.factors.items() if weight else ():
                factors[variable] += factor * weight
        return cls({variable: factor for variable, factor in factors.items() if factor}, constant)

    def span(self) -> tuple[Rational, Rational]:
        """Return numbers that it is never below, and above."""
        ends = [factor * variable.most for variable, factor in self.factors.items()]
        low = self.constant + sum(end for end in ends if end < 0)
        return low, low + sum(map(abs, ends))

    def value(self, values: Sequence[int]) -> Rational:
        """Return its value in a solution."""
        return self.constant + sum(f * each.value(values) for each, f in self.factors.items())


ONE = Form({}, 1)


@attrs.frozen(eq=False)
class LinearTable:
    """A term or a limit, as the coefficient of each time and the constant in any solution."""

    coefficients: Mapping[Task, Form]
    constant: Form

    def of(self, values: Sequence[int]) -> Affine:
        """Return the term or the limit of a solution."""
        coefficients = {key: form.value(values) for key, form in self.coefficients.items()}
        return Affine(coefficients, self.constant.value(values))


class Expressions:
    """Reads the linear expressions that a plugin writes on one CP-SAT model."""

    def __init__(self, model: Any, problem: Problem) -> None:
        self._model, self._problem = model, problem
        self._variables: dict[int, Variable] = {}

    def variable(self, place: int) -> Variable:
        """Return the model's variable at an index."""
        if place not in self._variables:
            low, *_, high = self._model.proto.variables[place].domain
            self._variables[place] = Variable(place, low, high - low)
        return self._variables[place]

    def form(self, expression: Any) -> Form:
        """Return a whole number, a variable, a negated literal or a linear expression of them."""
        if is_whole(expression):
            return Form({}, int(expression))
        if isinstance(place := getattr(expression, "index", None), int):
            places, factors, constant = ([place], [1], 0) if place >= 0 else ([~place], [-1], 1)
        else:
            places, factors, constant = self._expanded(expression)
        own = list(zip(map(self.variable, places), factors, strict=True))
        constant += sum(factor * variable.low for variable, factor in own)
        return Form({variable: factor for variable, factor in own if variable.most}, constant)

    def table(self, parts: Iterable[tuple[Any, Affine]], source: str) -> LinearTable:
        """Return the sum of some expressions, each times a function of the times."""
        problem = self._problem
        by_time: dict[Task | None, list[tuple[Form, Rational]]] = defaultdict(list)
        for expression, function in parts:
            poll()
            problem.shapes.affine([function], source)
            form = self.form(expression)
            if any(variable.most > WIDEST_VARIABLE for variable in form.factors):
                raise problem.fault(
                    f"its {source} use a variable that ranges over more than "
                    f"{WIDEST_VARIABLE:,}; give it tighter bounds"
                )
            for key, factor in [*function.coefficients.items(), (None, function.constant)]:
                by_time[key].append((form, factor))
        coefficients = {key: Form.sum_of(own) for key, own in by_time.items() if key is not None}
        return LinearTable(coefficients, Form.sum_of(by_time[None]))

    def _expanded(self, expression: Any) -> tuple[list[int], list[int], int]:
        """Have OR-Tools expand an expression, as an objective. That works in all its versions."""
        model = self._model
        with suppress(TypeError, ValueError):
            model.minimize(expression)
            proto = model.proto
            has = getattr(proto, "HasField", lambda name: getattr(proto, f"has_{name}")())
            if has("objective") and abs((objective := proto.objective).offset) < _EXACT_FLOATS:
                expanded = list(objective.vars), list(objective.coeffs), int(objective.offset)
                model.clear_objective()
                return expanded
        raise self._problem.fault(
            f"it gave {excerpt(expression)} for a linear expression in small whole numbers; "
            "put any other number into the Affine beside it"
        )
