"""Names made safe for a file system, and frames made safe for a spreadsheet."""

import hashlib
import io
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

import pandas as pd

_MONTH = "(jan|fe[bv]|mar|a[pb]r|m[ae][iy]|ju[nl]|a[ug][gou]|se[pt]|o[cku]t|nov|d[ei][csz]|ene)"
_NOT_TEXT = re.compile(
    rf"""'*+\s*+(
        [=+\-@].*                                          # a formula
        | (?=.*\d)([\d\s.,:/%$€£()+-]|[et](?=[\d+-])|[ap]m|rp|r\$|{_MONTH}[a-zç]{{0,6}})++
        | true | false | nan | inf | infinity | \#.*       # constants and error values
    )""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_NAME_NOT_TEXT = re.compile(
    rf"true|false|{_MONTH}(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\d{{1,4}}", re.IGNORECASE
)
_ISO_DAY = r"\d{4}-\d\d-\d\d"


def file_stem(name: str) -> str:
    """A name for a region's files, such as `kota-semarang-5f0c2a9e41`.

    The hash keeps apart the names that the slug does not, and makes it no Windows device name.
    """
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    slug = "-".join(re.findall(r"[a-z0-9]+", plain))[:40].rstrip("-") or "region"
    return f"{slug}-{hashlib.sha256(name.encode('utf-8', 'replace')).hexdigest()[:10]}"


def csv_text(frame: pd.DataFrame, float_format: str | None = None) -> str:
    """The frame as CSV, without its index.

    Text that a spreadsheet would take for a formula, a number or a date gets an apostrophe
    before it, so pass numbers as numbers and dates as dates.
    """
    guarded = _map_text(frame, guard).rename(columns=_guard_heading)
    return guarded.to_csv(index=False, float_format=float_format, lineterminator="\n")


def csv_bytes(text: str) -> bytes:
    """UTF-8, which Excel knows only by a byte-order mark. ASCII needs none, and gets none."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def read_csv_text(text: str) -> pd.DataFrame:
    """The inverse of `csv_text`. An empty cell is unknown, and ISO dates come back as dates."""
    frame = pd.read_csv(
        io.StringIO(text),
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
    )
    for name, column in frame.select_dtypes("str").items():
        if column.dropna().str.fullmatch(_ISO_DAY).all():
            frame[name] = column.astype("datetime64[s]")
    return _map_text(frame, unguard).rename(columns=unguard)


def read_csv_file(path: Path) -> pd.DataFrame:
    """A table that leptofit stored."""
    return read_csv_text(path.read_text(encoding="utf-8-sig"))


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _NOT_TEXT.fullmatch(cell) else cell


def guard(cell: str) -> str:
    return f"'{cell}" if _NOT_TEXT.fullmatch(cell) else cell


def _guard_heading(heading: object) -> object:
    """Programs find a column by its name, so one such as `E1` or `decay2` stays as it is."""
    if not isinstance(heading, str) or heading.startswith("'"):
        return heading
    is_name = heading.removesuffix("(0)").isidentifier()
    return heading if is_name and not _NAME_NOT_TEXT.fullmatch(heading) else guard(heading)


def _map_text(frame: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    frame = frame.copy()
    for name, column in frame.select_dtypes(["str", "object", "category"]).items():
        texts = (cell for cell in column.unique() if isinstance(cell, str))
        if changed := {cell: new for cell in texts if (new := change(cell)) != cell}:
            frame[name] = [changed.get(cell, cell) for cell in column]
    return frame
