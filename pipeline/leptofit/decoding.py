"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from leptofit.errors import Answer, Finding, Flag, LeptofitError

MAX_BYTES = 200_000_000
WESTERN = "cp1252"
"""What Windows writes in Indonesian, English, Portuguese and Spanish."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WINDOWS = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_SAVE = "Save it as UTF-8 text (in Excel: 'CSV UTF-8')."


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))[0]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            raw = b"" if (large := path.stat().st_size > MAX_BYTES) else stream.read(MAX_BYTES + 1)
    except OSError as error:
        remedy = "Check the path, and close any program that holds the file."
        finding = Finding(f"cannot be read ({error.strerror}).", remedy, str(path))
        raise LeptofitError(finding) from None
    if large or len(raw) > MAX_BYTES:
        message = f"is larger than the limit of {MAX_BYTES // 10**6} MB."
        raise LeptofitError(Finding(message, "Keep only the part that you need.", str(path)))
    return raw


def decode(raw: bytes, file: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, with `\\n` for every line end, and its encoding. `encoding` names a code page."""
    encoding = _evident_encoding(raw) or encoding or _code_page(raw, file)
    try:
        text = raw.decode(encoding)
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"has a byte that is not {encoding.upper().removesuffix('-SIG')} text."
        raise LeptofitError(Finding(message, _SAVE, file, line=line)) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise LeptofitError(Finding("is not text: it holds a NUL byte.", _SAVE, file, line=line))
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff"), encoding


def _evident_encoding(raw: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if raw.startswith(mark)), None):
        return marked
    for name, high_bytes in (("utf-16-le", raw[1:400:2]), ("utf-16-be", raw[:400:2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return name
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(raw: bytes, file: str) -> str:
    """Western text has an accent here and there; other scripts have whole words of high bytes."""
    if re.search(rb"[\0-\x7f](\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf])[\0-\x7f]|\0", raw):
        return "utf-8"  # damaged, or not text at all, and decoding will say where
    if not re.search(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", raw):
        return WESTERN
    from charset_normalizer import from_bytes

    likely = from_bytes(raw[:200_000], cp_isolation=_WINDOWS).best()
    is_stray = len(re.findall(rb"[\x80-\xff]", raw[:200_000])) < len(raw[:200_000]) / 200
    pages = ["latin-1"] if is_stray else []
    if likely:
        pages.append(likely.encoding)
    remedy = f"{_SAVE} For a table, --encoding {next(iter(pages), 'NAME')} may do."
    answers = tuple(Answer((Flag("encoding", page),)) for page in pages)
    message = "is neither UTF-8 nor Western Windows text."
    raise LeptofitError(Finding(message, remedy, file, answers=answers))
