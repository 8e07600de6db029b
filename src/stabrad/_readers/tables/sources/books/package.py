"""The parts of an ``.xlsx`` or ``.xlsb`` file, which may have any path."""

import io
import posixpath
import zipfile
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring


class Package:
    """A workbook's archive.

    Attributes
    ----------
    main
        The part that lists the sheets.
    links
        The type and the path of each part that it refers to, by the id of the reference.
    """

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._names = {name.lower(): name for name in self._archive.namelist()}
        self.main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        self.links = self._links(self.main)

    def read(self, path: str) -> bytes:
        """Return a part. Case does not count in its path."""
        return self._archive.read(self._names.get(path.lower(), path))

    def xml(self, path: str) -> Element:
        """Return a part's root element."""
        return fromstring(self.read(path))

    def part(self, kind: str) -> str | None:
        """Return the path of the part of some type, such as "styles", if there is one."""
        usual = f"xl/{kind}{posixpath.splitext(self.main)[1]}"
        path = dict(self.links.values()).get(kind, usual)
        return path if path.lower() in self._names else None

    def _links(self, source: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(source)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(
                    posixpath.join("/", folder, unquote(link.get("Target", "")).replace("\\", "/"))
                ).lstrip("/"),
            )
            for link in (self.xml(path) if path.lower() in self._names else ())
        }
