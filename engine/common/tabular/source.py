"""From a file to the UTF-8 text of its table: packing, workbooks and encodings are undone here."""

import bz2
import codecs
import datetime
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from engine.common.errors import InputError
from engine.common.files import DATA_FILE_LIMIT_BYTES, reason
from engine.common.text import find_encoding

HEAD_BYTES = 400_000
_PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open, b"]\0\0": lzma.open}
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")
_PLAIN_FORMS = {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\ufeff": "", "\u200b": ""}


def read_content(path: Path, head: bool = False) -> bytes:
    """The file's text in UTF-8; a workbook's fullest sheet is given with tabs. `head` asks for the start only."""
    try:
        with path.open("rb") as file:
            start = file.read(8)
            file.seek(0)
            if start.startswith(b"7z\xbc\xaf"):
                raise InputError(f"{path.name} is a 7-Zip archive. Unpack it, and open the file inside.")
            if start.startswith(b"\xd0\xcf\x11\xe0"):
                return _workbook_text(path)
            if start.startswith(b"PK\x03\x04"):
                return _zip_content(path, head)
            unpack = next((opener for magic, opener in _PACKINGS.items() if start.startswith(magic)), None)
            if unpack is None and path.stat().st_size > DATA_FILE_LIMIT_BYTES:
                raise _too_large(path)
            return _text(unpack(file) if unpack else file, path, head, packed=unpack is not None)
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{path.name} is packed, but damaged or cut off. Copy it again from its source.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {reason(error)}. Check the path and the file.") from error


def _too_large(path: Path) -> InputError:
    return InputError(f"{path.name} holds more than the limit of 4 GB. Split it, or keep fewer columns.")


def _text(stream: IO[bytes], path: Path, head: bool, packed: bool) -> bytes:
    if head:
        raw = stream.read(HEAD_BYTES)
        content = _as_utf8(raw, path)
        return content[: max(content.rfind(b"\n"), content.rfind(b"\r")) + 1] if len(raw) == HEAD_BYTES else content
    if not packed:
        return _as_utf8(stream.read(), path)
    unpacked = io.BytesIO()
    while chunk := stream.read(2**24):
        unpacked.write(chunk)
        if unpacked.tell() > DATA_FILE_LIMIT_BYTES:
            raise _too_large(path)
    return _as_utf8(unpacked.getvalue(), path)


def _as_utf8(raw: bytes, path: Path) -> bytes:
    encoding = find_encoding(raw)
    if not encoding.startswith("utf-8"):
        raw = raw.decode(encoding, errors="replace").encode()
    raw = raw.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if b"\0" in raw[:12] or len(_CONTROL.findall(raw[:2000])) > 4:  # a stray one may pad a text
        raise InputError(f"{path.name} is not a text file or a workbook. Export it as a table of text.")
    if raw.isascii():
        return raw
    for fancy, plain in _PLAIN_FORMS.items():
        raw = raw.replace(fancy.encode(), plain.encode())
    return raw


def _zip_content(path: Path, head: bool) -> bytes:
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if sum(member.file_size for member in members) > DATA_FILE_LIMIT_BYTES:
            raise _too_large(path)
        if any(member.filename in ("[Content_Types].xml", "mimetype") for member in members):
            return _workbook_text(path)
        if len(members) != 1 or members[0].flag_bits & 1:
            raise InputError(f"{path.name} is an archive of several files, or has a password. Unpack it first.")
        with archive.open(members[0]) as stream:
            return _text(stream, path, head, packed=True)


def _workbook_text(path: Path) -> bytes:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        rows = max(sheets, key=lambda sheet: sheet.height * sheet.width).to_python(skip_empty_area=False)
    except (CalamineError, ValueError) as error:
        raise InputError(f"{path.name} cannot be read as a workbook ({error}). Save it again, or as CSV.") from error
    return _as_utf8("".join("\t".join(map(_cell_text, row)) + "\n" for row in rows).encode(), path)


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        # Sheets count in days, so 00:10:00 may be stored as 00:09:59.999.
        nearest = (cell + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
        return str(nearest if abs(nearest - cell) <= datetime.timedelta(milliseconds=1) else cell)
    return " ".join(str(cell).replace('"', "'").split())
