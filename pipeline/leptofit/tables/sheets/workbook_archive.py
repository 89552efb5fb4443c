"""The ZIP archive that an XLSX, XLSB or ODS workbook is: its parts, and their sizes."""

import posixpath
import re
import time
import zipfile
from collections.abc import Iterator

from leptofit.tables.log import Log
from leptofit.tables.sheets.sheet import check_size, column_number
from leptofit.tables.sheets.workbook_markup import attributes, elements, unescaped

CHUNK = 2**17

_FILLED = rb"""["'][^<>]{0,400}+(?<!/)>(?!</)"""
_FAR_CELL = re.compile(rb"""r=["'](?<=\sr=.)([A-Z]{2,3})\d++""" + _FILLED)
_LAST_ROW = re.compile(rb""".*r=["'](?<=\sr=.)[A-Z]*+(\d{4,12})""" + _FILLED, re.DOTALL)


class WorkbookArchive:
    def __init__(self, archive: zipfile.ZipFile, deadline: float) -> None:
        self._archive, self._deadline = archive, deadline
        self._parts = {_key(part.filename): part for part in archive.infolist()}
        self.size = sum(part.file_size for part in archive.infolist())

    def has(self, name: str) -> bool:
        return _key(name) in self._parts

    def chunks(self, name: str) -> Iterator[bytes]:
        """A part that is absent is empty."""
        return self._chunks(self._parts[_key(name)]) if self.has(name) else iter(())

    def read(self, name: str) -> bytes:
        return b"".join(self.chunks(name))

    def workbook_part(self) -> str:
        """The part that lists the sheets."""
        for link in self._relationships(""):
            if link.get(b"Type", b"").endswith(b"/officeDocument"):
                return unescaped(link[b"Target"]).lstrip("/")
        return "xl/workbook.bin" if self.has("xl/workbook.bin") else "xl/workbook.xml"

    def linked_parts(self, name: str) -> dict[str, str]:
        """The parts that one refers to, by the id of the reference."""
        folder = posixpath.dirname(name)
        return {
            unescaped(link[b"Id"]): posixpath.join(folder, unescaped(link[b"Target"]))
            for link in self._relationships(name)
            if b"Id" in link and b"Target" in link
        }

    def check(self, log: Log) -> None:
        """Refuse a sheet whose cells lie far apart. Reading also proves that `size` is true."""
        for part in self._archive.infolist():
            height, width, end = 1, 1, b""
            for chunk in self._chunks(part):
                if "worksheets/" in part.filename and b"r=" in (xml := end + chunk):
                    if last := _LAST_ROW.match(xml):
                        height = max(height, int(last[1]))
                    width = max(width, *map(column_number, set(_FAR_CELL.findall(xml))), 1)
                end = chunk[-500:]
            check_size(height, width, log)

    def _relationships(self, name: str) -> list[dict[bytes, bytes]]:
        folder, file = posixpath.split(name)
        xml = self.read(posixpath.join(folder, "_rels", f"{file}.rels"))
        return [attributes(tag) for _, tag, _ in elements(xml, b"Relationship")]

    def _chunks(self, part: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._archive.open(part) as stream:
            while chunk := stream.read(CHUNK):
                if time.monotonic() >= self._deadline:
                    raise TimeoutError
                yield chunk


def _key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()
