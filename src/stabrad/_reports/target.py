"""A file that a command will write: checked before the work, and written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stabrad._model.errors import InputError


class Target:
    """A path that ends in one of `kinds`, can be written, and is none of the `inputs`."""

    def __init__(self, path: str, kinds: tuple[str, ...], inputs: Iterable[str | None]) -> None:
        self.name = path
        self.kind = Path(path).suffix.lower()[1:]
        with self._blamed():
            # A link stays a link, and the file that it names is replaced.
            self.path = Path(os.path.realpath(path))
            for source in filter(None, inputs):
                with suppress(OSError):
                    if self.path.samefile(source):
                        raise InputError(f"{path} is an input; write to another file")
            if self.kind not in kinds or path.endswith(("/", os.sep)):
                endings = " or ".join(f".{kind}" for kind in kinds)
                raise InputError(f"{path or 'the file name'} must end in {endings}")
            if self.path.exists() and not (self.path.is_file() and os.access(self.path, os.W_OK)):
                raise InputError(f"{path} exists, and is no file that may be replaced")
            with self._draft() as draft:
                draft.touch(exist_ok=False)

    def write(self, data: bytes) -> None:
        """Put the data in place of whatever the file held."""
        with self._blamed(), self._draft() as draft:
            with draft.open("xb") as file:
                file.write(data)
            with suppress(OSError):
                shutil.copymode(self.path, draft)
            draft.replace(self.path)

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        draft = self.path.parent / f".stabrad-{secrets.token_hex(6)}.tmp"
        try:
            yield draft
        finally:
            with suppress(OSError):
                draft.unlink()

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self.name} cannot be written: {error.strerror or error}") from None
