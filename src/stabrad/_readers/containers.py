"""Files that are not text: workbooks, and the kinds that are mistaken for them."""

import io
import re
import zipfile
import zlib

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_CELLS, MAX_UNPACKED_BYTES

_SAVE_AS = "save it as an Excel workbook (.xlsx) or as CSV"
HAS_PASSWORD = "this workbook has a password; save a copy without one"
_OLE = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"\s*<(\?xml|!doctype html|html|table|meta|head)\b", re.IGNORECASE)
_MOST_PARTS = 10_000
_PARTS = {
    "Index/Document.iwa": "a Numbers file (.numbers)",
    "Index.zip": "a Numbers file (.numbers)",
    "word/document.xml": "a Word document",
}


def is_workbook(data: bytes) -> bool:
    """Tell whether a file is a workbook within the limits. Its look-alikes are refused."""
    if data.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(HAS_PASSWORD)
        return True
    if data.startswith(b"%PDF"):
        raise InputError(f"this is a PDF; copy its table into a spreadsheet, and {_SAVE_AS}")
    if data.startswith(b"\x1f\x8b"):
        raise InputError("this is a gzip archive; unpack it first")
    if _MARKUP.match(data[:1000].removeprefix(b"\xef\xbb\xbf")):
        raise unread("a web page or an XML file")
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_archive(archive)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise damaged(error) from None
    return True


def workbook_kind(data: bytes) -> str:
    """Return "xlsx", "xls", "xlsb" or "ods" for a file that `is_workbook` has accepted."""
    if data.startswith(_OLE):
        return "xls"
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
    return "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"


def damaged(error: BaseException) -> InputError:
    """Return the error for a workbook that cannot be unpacked or parsed."""
    cause = str(error).partition("\n")[0][:100] or type(error).__name__
    return InputError(f"the workbook is damaged ({cause}); open it and save it again")


def _check_archive(archive: zipfile.ZipFile) -> None:
    parts, names = archive.infolist(), archive.namelist()
    # zipfile never unpacks more than a part declares.
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES or len(parts) > _MOST_PARTS:
        raise InputError(
            f"the workbook unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MiB; "
            "copy the tasks to a new one"
        )
    for name, kind in _PARTS.items():
        if name in names:
            raise unread(kind)
    if "content.xml" in names:
        if "mimetype" in names and b"spreadsheet" not in archive.read("mimetype"):
            raise unread("an OpenDocument file without sheets")
        manifest = "META-INF/manifest.xml"
        if manifest in names and b"encryption-data" in archive.read(manifest):
            raise InputError(HAS_PASSWORD)
    elif "encrypted-package" in names:
        raise InputError(HAS_PASSWORD)
    elif "[Content_Types].xml" not in names:
        raise InputError("this is a zip archive, not a workbook; unpack it first")
    elements = 0
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("unknown compression")
        with archive.open(part) as file:
            content = file.read(part.file_size)
        if b"<workbook" in content[:200] and b"purl.oclc.org/ooxml" in content[:2000]:
            raise unread("a Strict Open XML spreadsheet")
        # A sheet has limits of its own, which apply if it is read.
        if b"<" in content[:8] and not re.search(
            r"(worksheets/[^/]*|calcChain)\.xml$", part.filename
        ):
            elements += count_elements(content)
    if elements > MAX_CELLS:
        raise InputError(
            f"the workbook's texts and styles are past the limit of {MAX_CELLS:,} entries; "
            "copy the tasks to a new one"
        )


def count_elements(xml: bytes) -> int:
    """Return about how many elements there are in some XML, far faster than a parser could."""
    return xml.count(b"<") - xml.count(b"</")


def unread(kind: str) -> InputError:
    """Return the error for a kind of file that is not read."""
    return InputError(f"this is {kind}, which stabrad does not read; {_SAVE_AS}")
