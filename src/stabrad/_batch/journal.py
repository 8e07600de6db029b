"""The results file. Rows are only ever added to it, so a kill can tear no more than its end."""

import errno
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path

from stabrad._batch.results import ERROR, ROW_FORMAT, Row
from stabrad._model.errors import InputError, excerpt
from stabrad._results.batch import ANSWER_FIELDS, analysis_of

_OPENING = json.dumps({"format": ROW_FORMAT, "key": ""}).removesuffix('"}').encode()
_TEXTS = ("key", "file", "path", "status")
_LONGEST_ROW = 2**28
# Windows locks bytes against readers too, so the locked one lies past the end of any file.
_LOCKED_BYTE = 2**40


class Journal:
    """The rows of an open results file, by key. Of two with one key the later counts."""

    def __init__(self, path: Path, file: FileIO) -> None:
        self._path, self._file = path, file
        self.folder = Path(os.path.realpath(path)).parent
        # Rows of other studies may be many, and take far less room as text.
        self._lines: dict[str, bytes] = {}
        self._paths: dict[str, set[str]] = {}
        self._load()

    def __contains__(self, key: str) -> bool:
        return key in self._lines

    def paths_of(self, file: str) -> list[str]:
        """Return where earlier runs found a file of this name."""
        return sorted(self._paths.get(file, ()))

    def get(self, key: str) -> Row | None:
        """Return the stored row with this key."""
        return json.loads(self._lines[key]) if key in self._lines else None

    def add(self, row: Row) -> None:
        """Store a row for good."""
        line = json.dumps({"format": ROW_FORMAT, "key": row["key"], **row}).encode() + b"\n"
        self._append(line)
        self._lines[row["key"]] = line

    def _append(self, data: bytes) -> None:
        end = self._file.seek(0, os.SEEK_END)
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(end)
            raise unwritable(self._path, error) from None

    def _load(self) -> None:
        self._file.seek(0)
        end, line = 0, b"\n"
        with open(self._file.fileno(), "rb", closefd=False) as reader:
            for number, line in enumerate(iter(lambda: reader.readline(_LONGEST_ROW), b""), 1):
                if self._is_torn(line):
                    self._file.truncate(end)
                    return
                if line.strip():
                    row = self._checked(line, number)
                    self._lines[row["key"]] = line
                    self._paths.setdefault(row["file"], set()).add(row["path"])
                end += len(line)
        if not line.endswith(b"\n"):
            self._append(b"\n")

    def _is_torn(self, line: bytes) -> bool:
        if line.endswith(b"\n") or len(line) == _LONGEST_ROW or _parsed(line) is not None:
            return False
        # After a power cut, what had not reached the disk reads as zeros.
        start = line.rstrip(b"\0")
        if self._lines:
            return start[:1] in (b"", b"{")
        return bool(start) and start[: len(_OPENING)] == _OPENING[: len(start)]

    def _checked(self, line: bytes, number: int) -> Row:
        row = _parsed(line)
        if isinstance(row, dict) and "key" in row and row.get("format", ROW_FORMAT) != ROW_FORMAT:
            raise InputError(
                f"{self._path}: line {number} has format {excerpt(row['format'])}, but this "
                f"stabrad writes format {ROW_FORMAT}; use a newer release, or another file"
            )
        if isinstance(row, dict) and all(isinstance(row.get(name), str) for name in _TEXTS):
            answer = ANSWER_FIELDS.get(analysis_of(row))
            needed = ("reason",) if row["status"] == ERROR else answer and (*answer, "notes")
            if needed and row.keys() >= {"format", "problem", *needed}:
                return row
        if self._lines:
            raise InputError(
                f"{self._path}: line {number} is not a row of a batch; remove that line to go on"
            )
        raise InputError(f"{self._path} exists and is not the output of a batch; name another file")


@contextmanager
def open_journal(path: Path) -> Iterator[Journal]:
    """Give the results file, new or not, to this run alone."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file, so it cannot hold the results")
        file = FileIO(path, "a+")
    except OSError as error:
        raise unwritable(path, error) from None
    with file:
        _lock(file, path)
        yield Journal(path, file)


def is_journal(beginning: bytes) -> bool:
    """Tell by its first bytes whether a batch wrote a file."""
    return beginning.startswith(_OPENING)


def unwritable(path: Path, error: OSError) -> InputError:
    """Return the error for an output that the system refuses."""
    return InputError(f"{path}: cannot be written: {error.strerror or error}")


def _lock(file: FileIO, path: Path) -> None:
    # The lock is on the file itself: it holds under any name, and ends with the process.
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(_LOCKED_BYTE)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(f"another batch is writing {path}; wait, or name another") from None
        raise InputError(
            f"{path}: cannot be locked: {error.strerror}; put the results on another disk"
        ) from None


def _parsed(line: bytes) -> object:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
