"""The study as CSV."""

from codecs import BOM_UTF8
from pathlib import Path

from stabrad._batch.journal import unwritable
from stabrad._batch.results import COLUMNS, BatchResult
from stabrad._model.errors import InputError
from stabrad._reports.saving import save, try_folder
from stabrad._reports.sheets import csv_text

# Every release begins its header with these columns, and a later one has more.
_HEADER = csv_text([], COLUMNS[: COLUMNS.index("key") + 1]).rstrip("\n").encode()


def is_sheet(beginning: bytes) -> bool:
    """Tell by its first bytes whether a batch wrote a CSV."""
    return beginning.removeprefix(BOM_UTF8).startswith(_HEADER)


def require_replaceable(path: Path) -> None:
    """Refuse a place where the CSV cannot go, or where it would replace anything but its like."""
    try:
        if path.exists() and not (path.is_file() and _is_ours(path)):
            raise InputError(f"{path} exists and is not the CSV of a batch; name another file")
        # A study may take days, so a folder that cannot be written must show now.
        try_folder(path)
    except OSError as error:
        raise unwritable(path, error) from None


def write_sheet(path: Path, result: BatchResult) -> None:
    """Write the whole CSV, or leave the file as it is."""
    require_replaceable(path)
    # Without the byte-order mark, Excel reads the file in the local code page.
    save(path, csv_text(result.records(), COLUMNS).encode("utf-8-sig", "backslashreplace"))


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        beginning = file.read(len(BOM_UTF8 + _HEADER))
    return not beginning or is_sheet(beginning)
