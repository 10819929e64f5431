"""Bytes from disk, and text from bytes however they were saved."""

import hashlib
import os
import re
import stat
import unicodedata
from pathlib import Path

from rockspec.errors import InputError, suggestion
from rockspec.files.encodings import decoded
from rockspec.model.case import InputFile

MEGABYTE = 1_000_000
LARGEST_FILE = 100 * MEGABYTE
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the file has {size / MEGABYTE:,.0f} MB; the limit is {limit // MEGABYTE:,} MB")


def read_file(path: str | Path, limit: int = LARGEST_FILE) -> tuple[bytes, InputFile]:
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError("this is a folder, not a file" if stat.S_ISDIR(status.st_mode) else "this is not a file")
        check_size(status.st_size, limit)
        data = Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError(f"no such file{_near_miss(Path(path))}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    return data, InputFile(os.path.abspath(path), hashlib.sha256(data).hexdigest())


def _near_miss(path: Path) -> str:
    try:
        hint = suggestion(path.name, os.listdir(path.parent))
    except OSError:
        return ", nor its folder"
    return f"; {hint}" if hint.endswith("?") else ""


def decode(data: bytes) -> str:
    """Text with plain line ends and no byte-order mark."""
    if data.startswith(OLD_OFFICE):
        raise InputError("this is an old or protected Excel file; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a workbook, a document or an archive; save it as CSV or plain text")
    text = decoded(data).rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("this is not a text file")
    if not text.strip("\ufeff \t\r\n"):
        raise InputError("the file is empty")
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def plain_signs(text: str) -> str:
    """With the usual digits, letters, brackets and minus signs in place of typographic ones. `10³` becomes `10^3`."""
    if text.isascii():
        return text
    raised = _SUPERSCRIPTS.sub(lambda power: "^" + power[0], text)
    return unicodedata.normalize("NFKC", raised).replace("−", "-").replace("–", "-")


def one_line(cell: str) -> str:
    """With a plain space for each line break, tab or no-break space."""
    return " ".join(filter(None, (part.strip() for part in re.split(r"[\n\r\t\u00a0\u202f]", cell))))
