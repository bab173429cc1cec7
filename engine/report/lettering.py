"""A sheet whose texts go straight into its SVG. Matplotlib spends half of a plot's time on measuring them."""

import io
import math
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from engine.report.canvas import LINE_PT, TEXT_PT, Sheet
from engine.report.fonts import Fonts, printable, text_width_pt
from engine.results.palette import shade

_ASCENT, _DESCENT = 0.74, 0.22  # of the font's size
_SHARES = {"left": 0.0, "bottom": 0.0, "center": 0.5, "right": 1.0, "top": 1.0}
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


class LetteredSheet(Sheet):
    def __init__(self, width: float, height: float) -> None:
        super().__init__(width, height)
        self._height = height
        self._letters: list[str] = []

    def write(self, text: str, x: float, y: float, **style: Any) -> None:
        if text and math.isfinite(x + y):
            self._letters.append(_element(printable(text), x, self._height - y, style))

    def svg(self, fonts: Fonts, image_dpi: int) -> bytes:
        file = io.BytesIO()
        self.figure.savefig(file, format="svg", dpi=image_dpi, metadata={"Date": None})
        families = quoteattr(", ".join(f"'{name}'" for name in fonts.families))
        letters = f'<g font-family={families} font-size="{TEXT_PT}" xml:space="preserve">{"".join(self._letters)}</g>'
        return file.getvalue().rstrip().removesuffix(b"</svg>") + letters.encode() + b"</svg>"


def _element(text: str, x: float, y: float, style: dict[str, Any]) -> str:
    """The style is that of Matplotlib's Text, as far as figures use it. y runs downwards."""
    lines, angle = text.split("\n"), style.get("rotation", 0)
    size, across, up = style.get("size", TEXT_PT), style.get("ha", "left"), style.get("va", "baseline")
    pitch = LINE_PT * size / TEXT_PT
    width, height = text_width_pt(text, size), (_ASCENT + _DESCENT) * size + pitch * (len(lines) - 1)
    along, above = _SHARES[across], _SHARES.get(up, _DESCENT * size / height)
    if angle == 90 and style.get("rotation_mode") != "anchor":  # it is aligned after it is turned
        along, above = above, 1 - along
    left, top = -along * width, (above - 1) * height
    align = style.get("ma", across)
    look = f'fill="{style.get("color", shade("ink"))}" text-anchor="{_ANCHORS[align]}" font-size="{size}"'
    look += f' font-style="{style.get("style", "normal")}"'
    parts = [
        f'<text x="{left + _SHARES[align] * width:.2f}" y="{top + _ASCENT * size + pitch * place:.2f}" {look}>'
        f"{escape(line)}</text>"
        for place, line in enumerate(lines)
    ]
    if backing := style.get("bbox"):
        pad = backing["pad"]
        box = f'x="{left - pad:.2f}" y="{top - pad:.2f}" width="{width + 2 * pad:.2f}" height="{height + 2 * pad:.2f}"'
        parts.insert(0, f'<rect {box} fill="{backing["facecolor"]}" fill-opacity="{backing["alpha"]}"/>')
    return f'<g transform="translate({x:.2f} {y:.2f}) rotate({-angle:.2f})">{"".join(parts)}</g>'
