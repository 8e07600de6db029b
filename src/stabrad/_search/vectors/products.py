"""Tells which times make up the loads of a station, on a line with or without products."""

from collections.abc import Mapping
from typing import NamedTuple, Self, TypeAlias

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.lines.paces import pace, paced_products
from stabrad._model.numbers import common_denominator
from stabrad._model.tasks import Task
from stabrad._model.times import Times

Term: TypeAlias = tuple[Task, int]
"""The key of a time, and the whole number by which a load multiplies it."""


class ProductLoads(NamedTuple):
    """The loads that a station has: one for each product, or a single one if there is a mix.

    Attributes
    ----------
    terms
        For each load, what each task adds to it, times `scale`.
    """

    terms: list[Mapping[Task, list[Term]]]
    scale: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """Return the loads of an instance's stations."""
        if not instance.products:
            return cls([{task: [(task, 1)] for task in instance.times}], 1)
        scale = common_denominator((instance.mix or {}).values())

        def terms(task: Task, product: str | None) -> list[Term]:
            shares = pace(instance, [task], product, 1).coefficients
            return [(key, int(share * scale)) for key, share in shares.items()]

        products = paced_products(instance)
        return cls([{t: terms(t, product) for t in instance.times} for product in products], scale)

    def totals(self, times: Times) -> list[Times]:
        """Return what each task adds to each load at some times. All have one scale."""
        units = times._units
        try:
            totals = [
                {task: sum([units[key] * share for key, share in own]) for task, own in by.items()}
                for by in self.terms
            ]
        except KeyError as missing:
            raise InputError(f"the times to pack have none for task {missing.args[0]}") from None
        return [Times(each, times.scale * self.scale) for each in totals]
