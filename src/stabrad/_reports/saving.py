"""Writes files whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from stabrad._model.errors import InputError
from stabrad._readers.text import PathLike


def require_apart(out: PathLike, inputs: Iterable[PathLike | None]) -> None:
    """Refuse an output that is one of the inputs, under any name or link."""
    for source in inputs:
        try:
            is_same = source is not None and Path(out).samefile(source)
        except (OSError, ValueError):
            continue
        if is_same:
            raise InputError(f"{out} is the input {source}, which is never overwritten")


def try_folder(path: PathLike) -> None:
    """Raise ``OSError`` now if `save` could make no draft for this path."""
    # On Windows tempfile takes a refusal for a name in use, and tries two billion more.
    draft = _draft_beside(Path(os.path.realpath(path)))
    draft.touch(exist_ok=False)
    draft.unlink()


def _draft_beside(target: Path) -> Path:
    return target.parent / f".stabrad-{secrets.token_hex(8)}.part"


def save(path: PathLike, data: bytes) -> None:
    """Write a file by way of a draft beside it, so that a failure leaves what was there."""
    target = Path(os.path.realpath(path))
    draft = _draft_beside(target)
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path} cannot be written: it is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path} cannot be written: it is read-only")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
