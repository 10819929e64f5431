"""From a path to records: one file, the matches of a pattern, or the members of a zip archive."""

import fnmatch
import glob
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rockspec.errors import InputError, display_path, listing, reading
from rockspec.files.records.channel import NotAccelerationError, Settings
from rockspec.files.records.record import Record, has_header, read_record
from rockspec.files.tables import NoTableError
from rockspec.files.text import LARGEST_FILE, MEGABYTE, check_size, read_file
from rockspec.files.workbooks import is_workbook
from rockspec.model.case import InputFile

LARGEST_ARCHIVE = 1000 * MEGABYTE  # packed or unpacked
MOST_MEMBERS = 10_000
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


class Source(NamedTuple):
    """A file on disk and, if it is an archive, a pattern for the members to take."""

    path: str
    members: str = "*"


class Contents(NamedTuple):
    file: InputFile
    records: list[Record]
    warnings: list[str]


def find(path: str) -> list[Source]:
    """The part of a path that exists is taken literally, so brackets in a folder's name are no pattern."""
    existing = next(part for part in (Path(path), *Path(path).parents) if os.path.exists(part) or part == part.parent)
    rest = Path(path).relative_to(existing).as_posix()
    if existing.is_file() and rest != ".":
        return [Source(str(existing), rest)]
    if not any(mark in rest for mark in "*?["):
        return [Source(path)]
    # Letter case is ignored, so that a pattern finds the same files on every system.
    pattern = (
        rest
        if "[" in rest
        else "".join(f"[{c.lower()}{c.upper()}]" if c.isascii() and c.isalpha() else c for c in rest)
    )
    matches = sorted(glob.glob(pattern, root_dir=existing, recursive=True))
    sources = [Source(str(existing / match)) for match in matches if (existing / match).is_file()]
    if not sources:
        raise InputError(f"{display_path(path)}: no file matches")
    return sources


def read_source(source: Source, settings: Settings) -> Contents:
    with reading(source.path):
        archive = os.path.isfile(source.path) and zipfile.is_zipfile(source.path)
        data, file = read_file(source.path, LARGEST_ARCHIVE if archive else LARGEST_FILE)
        if archive and not is_workbook(data):
            return Contents(file, *_read_archive(data, source.members, settings))
        if source.members != "*" or (data.startswith(b"PK\x03\x04") and not archive):
            raise InputError("this is not a whole zip archive")
        return Contents(file, [read_record(data, Path(source.path).name, settings)], [])


def _members(data: bytes, pattern: str) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist():
                raise InputError("this is a document, or a workbook that is not xlsx; save the record as xlsx or CSV")
            members = [
                member
                for member in archive.infolist()
                if not any(part.startswith((".", "__MACOSX")) for part in member.filename.split("/"))
                and not member.filename.endswith(("/", "_SearchResults.csv"))
                and fnmatch.fnmatchcase(member.filename.lower(), pattern.lower())
            ]
            if len(members) > MOST_MEMBERS:
                raise InputError(f"the archive has {len(members):,} files; the limit is {MOST_MEMBERS:,}")
            check_size(sum(member.file_size for member in members), LARGEST_ARCHIVE)
            for member in members:
                with reading(member.filename):
                    check_size(member.file_size, LARGEST_FILE)
            for member in sorted(members, key=lambda member: member.filename):
                with archive.open(member) as stream:
                    yield member.filename, stream.read(member.file_size + 1)
    except InputError:
        raise
    except _ZIP_ERRORS as error:
        raise InputError(f"the archive cannot be unpacked: {error}") from None


def _read_archive(data: bytes, pattern: str, settings: Settings) -> tuple[list[Record], list[str]]:
    """Velocities, displacements and spectra are passed over, and so are uncorrected records beside corrected ones.

    Plain text is read only if no member has an agency's header.
    """
    formatted = any(has_header(content) for _, content in _members(data, pattern))
    records, unread = [], []
    for name, content in _members(data, pattern):
        if (formatted and not has_header(content)) or name.lower().endswith((".pdf", ".png", ".jpg", ".zip", ".docx")):
            unread.append(name)
            continue
        with reading(name):
            try:
                records.append(read_record(content, name, settings))
            except NoTableError:
                unread.append(name)
            except NotAccelerationError:
                pass
    if corrected := [record for record in records if not record.components[0].uncorrected]:
        unread += [record.name for record in records if record.components[0].uncorrected]
        records = corrected
    if not records:
        raise InputError("the archive holds no accelerogram" + ("" if pattern == "*" else f" that matches {pattern}"))
    return records, [f"not read as records: {listing(unread)}"] if unread else []
