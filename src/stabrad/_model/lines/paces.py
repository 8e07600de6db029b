"""The pace of a station: its load for one product, or for the mix, divided by its crew."""

from collections.abc import Iterable
from fractions import Fraction

from stabrad._model.affine import Affine
from stabrad._model.instance import Instance
from stabrad._model.lines.time_names import time_key
from stabrad._model.numbers import Number
from stabrad._model.tasks import Balance, Task, crew_of


def has_paces(instance: Instance) -> bool:
    """Tell whether a line has crews or products, so that a station's pace is not its load."""
    return instance.max_crew > 1 or bool(instance.products)


def paces(instance: Instance, balance: Balance, constant: Number = 0) -> list[Affine]:
    """Return a constant plus each pace of a balance, station by station.

    A station has one pace for each product, unless the line has a mix. Where there is one product
    and no crew, the paces are the loads.
    """
    if not has_paces(instance):
        return [Affine.load(station, constant=constant) for station in balance]
    return [
        pace(instance, station, product, crew_of(station), constant)
        for station in balance
        for product in paced_products(instance)
    ]


def paced_products(instance: Instance) -> tuple[str | None, ...]:
    """Return the products that must each make the pace; None stands for the mix or the only one."""
    return instance.products if instance.products and instance.mix is None else (None,)


def pace(
    instance: Instance, tasks: Iterable[Task], product: str | None, crew: int, constant: Number = 0
) -> Affine:
    """Return a constant plus the pace of some tasks, for one of the `paced_products`."""
    if instance.product_times is None:
        return Affine.load(tasks, Fraction(1, crew) if crew > 1 else 1, constant)
    shares = instance.mix if product is None else {product: Fraction(1)}
    assert shares is not None
    times = instance.product_times
    return Affine(
        {
            time_key(task, name): share / crew
            for task in tasks
            for name, share in shares.items()
            if name in times[task]
        },
        constant,
    )
