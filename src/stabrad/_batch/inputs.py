"""Turns the files, folders and lists that a user names into the entries of a study."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from stabrad._batch.journal import is_journal
from stabrad._batch.lists import Entry, is_file, list_separator, read_list
from stabrad._batch.sheet import is_sheet
from stabrad._model.errors import InputError, excerpt
from stabrad._readers.text import PathLike

_BEGINNING = 2**14


def as_path(given: object, what: str) -> Path:
    """Return a path that a user gave."""
    name = os.fspath(given) if isinstance(given, str | os.PathLike) else None
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(f"{what} must be a path, not {excerpt(given)}")
    return Path(name)


def find_entries(
    inputs: PathLike | Iterable[PathLike], aside: Iterable[Path], note: Callable[[str], None]
) -> list[Entry]:
    """Return the files of a study in order, without those `aside` and the output of any batch.

    A pattern such as ``*`` takes in the outputs when the command is run again.
    """
    given = [inputs] if isinstance(inputs, str) or not isinstance(inputs, Iterable) else inputs
    left_out = {os.path.realpath(path) for path in aside}
    entries = []
    for top in (as_path(each, "an input") for each in given):
        is_folder = os.path.isdir(top)  # noqa: PTH112
        for path in _walk(top, set()) if is_folder else [top]:
            if os.path.realpath(path) in left_out:
                continue
            beginning = _beginning(path)
            if is_journal(beginning) or is_sheet(beginning):
                note(f"Skipped {path}, which is the output of a batch.")
            elif (separator := list_separator(beginning)) is None:
                entries.append(Entry(str(path), path))
            elif is_folder:
                note(f"Skipped {path}, which is a list of files. Name it to run them.")
            else:
                entries += read_list(path, separator, note)
    if not entries:
        raise InputError("the inputs hold no file to study")
    return entries


def _walk(folder: Path, visited: set[Path]) -> Iterator[Path]:
    if folder.resolve() in visited:
        return
    visited.add(folder.resolve())
    try:
        for path in sorted(folder.iterdir()):
            # Excel keeps a file "~$name" beside an open workbook.
            if path.name.startswith((".", "~$")):
                continue
            if path.is_dir():
                yield from _walk(path, visited)
            elif path.is_file() or not path.exists():
                yield path
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None


def _beginning(path: Path) -> bytes:
    # A pipe can be read only once. An unreadable file gets its row when its turn comes.
    try:
        if is_file(path):
            with path.open("rb") as file:
                return file.read(_BEGINNING)
    except OSError:
        pass
    return b""
