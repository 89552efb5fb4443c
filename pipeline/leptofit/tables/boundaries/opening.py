"""A boundary file as JSON, or the reason why it is none."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from leptofit.decoding import decode, read_bytes
from leptofit.errors import Finding, LeptofitError
from leptofit.tables.boundaries.features import MOST_MEGABYTES

EXPORT = "Export it as GeoJSON, from QGIS or at mapshaper.org."
REDUCE = "Keep only the areas that you need, or simplify them, in QGIS or at mapshaper.org."
AGAIN = "Download or export it again."

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")


def read_json(path: Path) -> Any:
    file = str(path)
    with suppress(OSError):  # reading it will say why
        check_size(path.stat().st_size, file)
    raw = read_bytes(path)
    _refuse_other_formats(raw, path)
    try:
        text = decode(raw, file)[0]
    except LeptofitError as error:  # its remedy is for tables
        remedy = "Export it again as GeoJSON, with UTF-8 as its encoding."
        raise LeptofitError(replace(error.findings[0], remedy=remedy)) from None
    _refuse_other_texts(text[:2000].lstrip() or text.strip(), file)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        is_cut = not text.rstrip().endswith("}") or error.pos >= len(text.rstrip())
        if is_cut and error.msg != "Extra data":
            message = "ends before its JSON is complete."
        else:
            message = f"is not valid JSON at character {error.colno:,} of this line."
        raise LeptofitError(Finding(message, AGAIN, file, line=error.lineno)) from None
    except RecursionError:
        raise LeptofitError(Finding("is nested too deeply to be a map.", EXPORT, file)) from None
    except ValueError:
        raise LeptofitError(Finding("holds a number that is too long.", AGAIN, file)) from None


def check_size(size: int, file: str) -> None:
    if size > MOST_MEGABYTES * 10**6:
        message = (
            f"takes {size / 10**6:,.0f} MB, and boundaries are limited to {MOST_MEGABYTES} MB."
        )
        raise LeptofitError(Finding(message, REDUCE, file))


def _refuse_other_formats(raw: bytes, path: Path) -> None:
    file, suffix = str(path), path.suffix.lower()
    if raw.startswith(b"\0\0\x27\x0a") or suffix in _SHAPEFILE_PARTS:
        raise LeptofitError(Finding("is a shapefile, which is not read.", EXPORT, file))
    if raw.startswith(b"SQLite format"):
        raise LeptofitError(Finding("is a GeoPackage, which is not read.", EXPORT, file))
    if raw.startswith((b"PK", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf")):
        remedy = (
            "Unpack it, and pass the GeoJSON or TopoJSON in it. Convert any other format in QGIS."
        )
        raise LeptofitError(
            Finding("is a ZIP or another archive, which is not read.", remedy, file)
        )


def _refuse_other_texts(start: str, file: str) -> None:
    if not start:
        finding = Finding("is empty.", AGAIN, file)
    elif start.startswith("<") and "<kml" in start.lower():
        finding = Finding("is a KML file, which is not read.", EXPORT, file)
    elif start.startswith("<") and "<html" in start.lower():
        finding = Finding("is a web page.", "Download the raw file that the page shows.", file)
    elif start.startswith("version https://git-lfs"):
        finding = Finding("is only a Git LFS pointer to a file.", "Download the raw file.", file)
    elif not start.startswith(("{", "[")):
        finding = Finding("is neither GeoJSON nor TopoJSON.", EXPORT, file, line=1)
    else:
        return
    raise LeptofitError(finding)
