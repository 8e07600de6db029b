"""A file that a command will write after long work, and so checks before it."""

import os
from collections.abc import Iterable
from pathlib import Path

from stabrad._model.errors import InputError
from stabrad._reports.saving import require_apart, save, try_folder


class Target:
    """A path that ends in one of `kinds`, can be written, and is none of the `inputs`."""

    def __init__(self, name: str, kinds: tuple[str, ...], inputs: Iterable[str | None]) -> None:
        self.name, self.kind = name, os.path.splitext(name)[1][1:].lower()  # noqa: PTH122
        require_apart(name, inputs)
        if self.kind not in kinds:
            endings = " or ".join(f".{kind}" for kind in kinds)
            raise InputError(f"{name or 'the name'} must end in {endings}")
        self.path = Path(os.path.realpath(name))
        try:
            if self.path.exists() and not (self.path.is_file() and os.access(self.path, os.W_OK)):
                raise InputError(f"{name} cannot be written: it is read-only, or no regular file")
            try_folder(self.path)
        except OSError as error:
            raise InputError(f"{name} cannot be written: {error.strerror or error}") from None

    def write(self, data: bytes) -> None:
        """Put the data, whole, in place of whatever the file held."""
        save(self.name, data)
