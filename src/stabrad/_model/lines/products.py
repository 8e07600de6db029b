"""The times of a line that builds several products, and the mix in which it builds them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ID_LENGTH, MAX_PRODUCTS, MAX_TASKS
from stabrad._model.numbers import Number, exact, non_negative
from stabrad._model.tasks import Task, listed, name_some
from stabrad._model.times import Times

ByProduct: TypeAlias = Mapping[Task, Mapping[str, Fraction]]


@attrs.frozen(eq=False, repr=False)
class ProductTimes(Times):
    """One time for each task, with the products' times that it sums up.

    An `Instance` that is given these takes the products' times, so ``attrs.evolve`` keeps them.
    """

    by_product: ByProduct


def checked_products(pairs: Iterable[tuple[Task, Any]]) -> ByProduct:
    """Return each task's time for each product that needs it. One number serves all products."""
    given = list(pairs)
    products: dict[str, None] = {}
    tabled = [(task, own) for task, own in given if hasattr(own, "items")]
    for task, own in sorted(tabled, key=lambda pair: -len(pair[1])):
        names = listed(own.keys(), f"the times of task {task}", MAX_PRODUCTS)
        products |= dict.fromkeys(_product(name, task) for name in names)
        if len(products) > MAX_PRODUCTS:
            raise InputError(f"there are more than {MAX_PRODUCTS} products, which is the limit")
    if len(products) * len(given) > MAX_TASKS:
        raise InputError(
            f"{len(given):,} tasks and {len(products)} products are past the limit of "
            f"{MAX_TASKS:,} times"
        )
    table = {}
    for task, own in given:
        times = dict(own.items()) if hasattr(own, "items") else dict.fromkeys(products, own)
        table[task] = {
            product: non_negative(times[product], f"the time of task {task} for {product}")
            for product in products
            if times.get(product) is not None
        }
    built = set(products_in(table))
    if idle := [product for product in products if product not in built]:
        raise InputError(f"product {idle[0]} has no time for any task; leave it out")
    if not built:
        raise InputError("no task has a time for any product")
    return table


def products_in(table: ByProduct) -> tuple[str, ...]:
    """Return the names of the products, in the order of the tasks that most of them need."""
    fullest_first = sorted(table.values(), key=len, reverse=True)
    return tuple(dict.fromkeys(product for own in fullest_first for product in own))


def checked_mix(given: Any, products: tuple[str, ...]) -> Mapping[str, Fraction]:
    """Return each product's share. The shares add up to 1."""
    if not products:
        raise InputError("a mix needs several products, but each task has one time")
    if not hasattr(given, "items"):
        raise InputError(f"the mix must map products to amounts, not be {excerpt(given)}")
    amounts: dict[str, Number] = dict(listed(given.items(), "the mix", MAX_PRODUCTS))
    for name in amounts:
        if name not in products:
            raise InputError(
                f"the mix names {excerpt(name)}, but the products are {name_some(products)}"
            )
    shares = {}
    for product in products:
        if product not in amounts:
            raise InputError(f"the mix gives no amount for product {product}")
        shares[product] = exact(amounts[product], f"the amount of {product} in the mix")
        if shares[product] <= 0:
            raise InputError(f"the amount of {product} in the mix must be positive")
    total = sum(shares.values())
    return {product: amount / total for product, amount in shares.items()}


def summed_up(table: ByProduct, mix: Mapping[str, Fraction] | None) -> ProductTimes:
    """Return each task's average time under a mix or, without one, its longest."""
    if mix is None:
        single = {task: max(own.values(), default=Fraction(0)) for task, own in table.items()}
    else:
        single = {
            task: sum((mix[product] * time for product, time in own.items()), Fraction(0))
            for task, own in table.items()
        }
    times = Times.of(single)
    return ProductTimes(dict(times.units), times.scale, table)


def _product(name: object, task: Task) -> str:
    if not isinstance(name, str) or not 0 < len(name) <= MAX_ID_LENGTH // 10:
        raise InputError(
            f"task {task} has a time for {excerpt(name)}, but a product's name must be text of "
            f"1 to {MAX_ID_LENGTH // 10} characters"
        )
    return str(name)
