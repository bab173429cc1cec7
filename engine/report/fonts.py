"""The typefaces of reports and pictures. Two come with the program; the machine's own fill in for other scripts."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import font_source_sans_pro
import matplotlib
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_SOURCE_SANS = Path(font_source_sans_pro.font_directory)
_DEJAVU = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_OWN_FAMILIES = ("Source Sans Pro", "DejaVu Sans")
_OWN_FILES = (
    *(_SOURCE_SANS / f"SourceSansPro-{face}.ttf" for face in ("Regular", "It", "Semibold", "Bold")),
    _DEJAVU / "DejaVuSans.ttf",
)
_CONTROL_CODES = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Fonts:
    """What it takes to set one text."""

    families: tuple[str, ...]
    """In the order in which to try them."""
    folders: tuple[Path, ...]
    missing: str
    """The characters that no font has."""

    def notes(self) -> list[str]:
        if not self.missing:
            return []
        codes = ", ".join(f"U+{ord(character):04X}" for character in self.missing[:12])
        more = f" and {len(self.missing) - 12} more" if len(self.missing) > 12 else ""
        return [
            f"No font on this machine has the characters {codes}{more}, so boxes stand in their place. "
            "Install a font for that script, such as Noto Sans, and write the file again."
        ]


def printable(text: str) -> str:
    """A text without the control codes that SVG and PDF cannot hold."""
    return _CONTROL_CODES.sub("\ufffd", text.replace("\t", " ").replace("\r\n", "\n"))


def fonts_for(text: str) -> Fonts:
    own = _own_widths()
    return _fonts_with("".join(sorted(one for one in set(printable(text)) if one not in own and not one.isspace())))


def text_width_pt(text: str, size_pt: float) -> float:
    """The width of a text's longest line, without kerning. A character of another font counts as a square."""
    widths = _own_widths()
    return size_pt * max(sum(widths.get(character, 1.0) for character in line) for line in text.split("\n"))


def wrapped(text: str, width_pt: float, size_pt: float) -> str:
    """A text with line breaks between its words wherever it would pass a width."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if text_width_pt(f"{lines[-1]} {word}", size_pt) <= width_pt:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return "\n".join(lines)


@cache
def _own_widths() -> dict[str, float]:
    """Every character of the program's own fonts, with its width as a share of the font's size."""
    widths: dict[str, float] = {}
    for path in (_OWN_FILES[-1], _OWN_FILES[0]):
        with TTFont(path) as font:
            metrics, units = font["hmtx"], font["head"].unitsPerEm
            widths |= {chr(code): metrics[glyph][0] / units for code, glyph in font.getBestCmap().items()}
    return widths


@lru_cache(maxsize=64)
def _fonts_with(foreign: str) -> Fonts:
    families, folders = list(_OWN_FAMILIES), [_SOURCE_SANS, _DEJAVU]
    for path in _OWN_FILES:
        _register(path)
    for path in _system_fonts() if foreign else ():
        try:
            font = FT2Font(str(path))
            rest = "".join(one for one in foreign if not font.get_char_index(ord(one)))
            if rest == foreign or not font.scalable:
                continue
            _register(path)
        except (OSError, RuntimeError):  # a damaged font, or one of bitmaps
            continue
        families.append(font.family_name)
        folders.append(path.parent)
        foreign = rest
        if not foreign:
            break
    return Fonts(tuple(families), tuple(dict.fromkeys(folders)), foreign)


@cache
def _register(path: Path) -> None:
    font_manager.fontManager.addfont(path)


def _system_fonts() -> list[Path]:
    """Upright sans-serif faces first. A last-resort font has nothing but boxes."""
    paths = [Path(path) for path in font_manager.findSystemFonts() if "lastresort" not in path.lower()]
    unusual = re.compile("bold|italic|oblique|light|thin|black|mono|fallback", re.IGNORECASE)
    return sorted(paths, key=lambda path: (bool(unusual.search(path.name)), "sans" not in path.name.lower(), path))
