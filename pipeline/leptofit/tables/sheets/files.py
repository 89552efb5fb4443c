"""A file that a user names, as sheets: those of a workbook, or of each file in a ZIP."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from leptofit.decoding import MAX_BYTES, read_bytes
from leptofit.tables.cells.periods import when, years_in
from leptofit.tables.cells.vocabulary import quoted
from leptofit.tables.log import Log
from leptofit.tables.options import Options
from leptofit.tables.sheets.dataframe import NamedFrame, frame_sheet
from leptofit.tables.sheets.sheet import MAX_CELLS, Sheet, check_size, text_sheet
from leptofit.tables.sheets.workbook import MAX_UNPACKED, is_workbook, workbook_sheets

Source = Path | NamedFrame

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_OF_A_WORKBOOK = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}


@dataclass(frozen=True, eq=False)
class FileSheet:
    sheet: Sheet
    place: str
    """As messages name it: the path, a ZIP's member, and the sheet if there are several."""
    stem: str
    """The file's name without its suffix, which may say what it holds, and for when."""
    member: str = ""

    @property
    def names(self) -> list[str]:
        """What `--sheet` may call it."""
        return [name for name in (self.member, self.sheet.name) if name]

    @property
    def label(self) -> str:
        """What tells it from the other sheets of its file."""
        return f"{self.member.rpartition('.')[0]} {self.sheet.name}"


@dataclass(eq=False)
class Opened:
    sheets: list[FileSheet]
    log: Log


@dataclass
class SheetCache:
    """Each file is opened once, however many tables and readings are tried on it."""

    _opened: dict[tuple[object, ...], Opened] = field(default_factory=dict)

    def open(self, source: Source, options: Options) -> Opened:
        """A sheet that is asked for may be a hidden one, which was not opened before."""
        key = (source.name if isinstance(source, NamedFrame) else source, options.encoding)
        if (opened := self._opened.get(key)) is None or (
            opened.log.notes
            and not set(options.sheet) <= {n for s in opened.sheets for n in s.names}
        ):
            opened = self._opened[key] = _open(source, options)
        return opened

    @property
    def size(self) -> int:
        """How many cells it holds."""
        return sum(each.sheet.cells.size for x in self._opened.values() for each in x.sheets)


def _open(source: Source, options: Options) -> Opened:
    if isinstance(source, NamedFrame):
        log = Log(source.name)
        return Opened([FileSheet(frame_sheet(source.frame, log), source.name, "")], log)
    log, raw = Log(str(source)), read_bytes(source)
    if not _is_archive(raw):
        folder = source.parent.name
        is_dated_by_folder = when(folder) and years_in(folder) and not years_in(source.stem)
        stem = f"{source.stem} {folder}" if is_dated_by_folder else source.stem
        return Opened(_sheets(raw, stem, "", options, log), log)
    found = list[FileSheet]()
    for member, content in _members(raw, log):
        own = Log(f"{source}/{member}", notes=log.notes, obeyed=log.obeyed, defied=log.defied)
        found += _sheets(content, " ".join(member.with_suffix("").parts), str(member), options, own)
        if (size := sum(each.sheet.cells.size for each in found)) > MAX_CELLS:
            check_size(1, size, log)
    return Opened(found, log)


def _sheets(raw: bytes, stem: str, member: str, options: Options, log: Log) -> list[FileSheet]:
    if is_workbook(raw):
        sheets = workbook_sheets(raw, [name.casefold() for name in options.sheet], log)
    else:
        sheets = [text_sheet(raw, options.encoding, log)]
    places = [
        f"{log.file}, sheet '{each.name}'" if len(sheets) > 1 else log.file for each in sheets
    ]
    return [
        FileSheet(s, place, stem, member)
        for s, place in zip(sheets, places, strict=True)
        if len(s.rows)
    ]


def _is_archive(raw: bytes) -> bool:
    """XLSX and ODS are ZIP files too."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw if raw.startswith(b"PK") else b"")) as archive:
            return not _OF_A_WORKBOOK.intersection(archive.namelist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def _members(raw: bytes, log: Log) -> Iterator[tuple[PurePosixPath, bytes]]:
    """The tables in a ZIP, by name. What macOS and Excel leave in a folder is no file of it."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            files = {
                path: member
                for member in archive.infolist()
                if not member.is_dir()
                and (path := PurePosixPath(member.filename.replace("\\", "/"))).name
                and not path.name.startswith((".", "~$"))
            }
            tables = sorted(path for path in files if path.suffix.lower() in _TABLE_SUFFIXES)
            sizes = [files[path].file_size for path in tables]
            if sum(sizes) > MAX_UNPACKED or max(sizes, default=0) > MAX_BYTES:
                raise log.stop(
                    "expands to more than the limit.", "Keep only the files that you need."
                )
            if not tables:
                raise log.stop(
                    "holds no CSV file and no workbook.", "Unpack it, and name the table."
                )
            if others := [path for path in files if path not in tables]:
                log.notes.append(f"Not read, as they are no tables: {quoted(others)}.")
            for path in tables:
                yield path, archive.read(files[path])
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise log.stop("is damaged or locked.", "Unpack it, and name the files in it.") from None
