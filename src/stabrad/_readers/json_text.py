"""JSON, with decimals kept exact and nothing silently dropped."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_DIGITS, MAX_NESTING, MAX_RESULT_DIGITS
from stabrad._readers.text import PathLike, decode, located, read_bytes, require_unicode

# A result repeats the instance's tasks several times over.
_MAX_RESULT_BYTES = 256 * 2**20


def parse_json(text: str) -> Any:
    """Return the value that a text holds."""
    require_unicode(text)
    try:
        return json.loads(text, parse_float=_decimal, parse_int=_whole, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(
            f"{place}: this is not valid JSON ({error.msg}); correct it there"
        ) from None
    except RecursionError:
        raise InputError(
            f"the JSON is nested past the limit of {MAX_NESTING} levels; flatten it"
        ) from None


def read_json(path: PathLike) -> Any:
    """Return the value in a file of stored results."""
    with located(path):
        return parse_json(decode(read_bytes(path, _MAX_RESULT_BYTES)))


def _decimal(written: str) -> Decimal:
    try:
        return Decimal(written)
    except InvalidOperation:
        raise _too_long(written) from None


def _whole(written: str) -> int:
    if len(written) > MAX_RESULT_DIGITS:
        raise _too_long(written)
    return int(written)


def _too_long(written: str) -> InputError:
    return InputError(
        f"the number {excerpt(written)} is past the limit of {MAX_DIGITS} digits; round it"
    )


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the key {excerpt(key)} comes twice in one object; delete one")
        fields[key] = value
    return fields
