"""The class methods of `Instance` that read. The package's root attaches them."""

from collections.abc import Mapping, Sequence
from typing import Any

from stabrad._model.instance import Instance


def from_dataframe(
    cls: type[Instance],
    /,
    frame: Any,
    columns: Mapping[str, str | int | None] | None = None,
    *,
    products: Sequence[str | int] | Mapping[str, str | int] | None = None,
    **fields: Any,
) -> Instance:
    """Return the instance of a pandas data frame that has a task in each row.

    It is read as a table is, and `columns` and `products` are as for `read`. The index counts as a
    column, unless it is the default one. Other keyword arguments, as the constructor's, override
    the frame.
    """
    from stabrad._readers.tables.read import read_frame

    return cls(**(read_frame(frame, columns, products) | fields))
