import openpyxl
import pytest

from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import read_file


@pytest.fixture
def save(tmp_path):
    """Give a function that writes text, bytes, or a dict of sheets, and returns the path.

    A sheet is a list of rows. A cell may be a pair of a value and a number format. `edit` is
    called with the workbook.
    """

    def write(content, name="table", edit=None):
        path = tmp_path / name
        if not isinstance(content, dict):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            return path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title.removeprefix("hidden "))
            sheet.sheet_state = "hidden" if title.startswith("hidden ") else "visible"
            for r, row in enumerate(rows, 1):
                for c, value in enumerate(row, 1):
                    if isinstance(value, tuple):
                        sheet.cell(r, c, value[0]).number_format = value[1]
                    elif value not in (None, ""):
                        sheet.cell(r, c, value)
        if edit:
            edit(book)
        book.save(path)
        return path

    return write


@pytest.fixture
def table(save):
    """Give a function that saves a table and returns its instance and its account as one text."""

    def write_and_read(content, edit=None, **options):
        line, account, _ = read_file(save(content, edit=edit), ReadOptions(**options))
        return line, " ".join(account)

    return write_and_read
