"""Text and numbers as people save, type and read them."""

import codecs
import math
import re
from collections.abc import Sequence

from engine.common.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 2**16
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def find_encoding(data: bytes) -> str:
    """The encoding that a byte-order mark declares, or else the one that the bytes fit."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, others, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and 0 not in others:
            return encoding
    if data.isascii():
        return "utf-8"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)  # a sample may end inside a character
    except UnicodeDecodeError:
        return _legacy_encoding(data[:_SAMPLE_BYTES])
    return "utf-8"


def _legacy_encoding(sample: bytes) -> str:
    # Lone accents and degree signs among ASCII are Western text; detectors guess wildly on so little.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best else "cp1252"


def decode_text(data: bytes) -> str:
    """The text of a file in any usual encoding, with \\n for every line end."""
    return data.decode(find_encoding(data), errors="replace").replace("\r\n", "\n").replace("\r", "\n")


def listed(names: Sequence[str], at_most: int = 5) -> str:
    """A few names in a sentence, and the number of the others."""
    more = f" and {len(names) - at_most:,} more" if len(names) > at_most else ""
    return ", ".join(names[:at_most]) + more


def parse_number(text: str, decimal_mark: str = ".") -> float:
    """A number as typed or pasted, with a decimal point or comma, and perhaps with its thousands marked.

    decimal_mark: the one that the user's system writes, or "" if it is not known. Only "1,500" and "1.500" need it:
    with any other mark they are refused.
    """
    plain = re.sub(r"(?<=\d)[\s'’](?=\d{3}(\D|$))", "", text.strip()).replace("−", "-")
    if grouped := re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", plain):
        if grouped[1] != decimal_mark:
            as_decimal, as_whole = float(plain.replace(",", ".")), plain.replace(grouped[1], "")
            written = f"{as_decimal:g}" if plain.endswith("0") else f"{as_decimal:.4f}"
            raise InputError(f'"{text.strip()}" can be read two ways. Type {written} or {as_whole}.')
    elif grouped := re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", plain):
        plain = plain.replace(grouped[1], "")
    plain = plain.replace(",", ".")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise InputError(f'"{text.strip()}" is not a number. Type one such as 1.5 or 2e6, without its unit.')
    return float(plain)
