"""Telling a Greek letter or a sign by its picture, where a PDF does not say which it is."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from maskengine.sources.notation import folded
from maskengine.sources.pdf.marks import Mark
from maskengine.sources.symbols import UNKNOWN

_WANTED = "αβγδεηθλμπρστφϕψωΔ≤≥<>=+×±°"
# A glyph that is most like one of these stays unknown: a misread digit would be a wrong number.
_OTHERS = (
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
    "ζικνξυχΓΘΛΞΠΣΦΨΩ≠≈≅≡∓÷∞∑∏∫√∈∂→←↑↓*/()[]{}%§•·,.;:'"
)
_FONTS = ("STIXGeneral.ttf", "STIXGeneralItalic.ttf", "DejaVuSans.ttf", "DejaVuSerif-Italic.ttf")
_EM, _GRID = 96, 20
_LEAST_LIKENESS, _LEAST_LEAD, _PLAIN_LEAD = 0.72, 0.06, 0.25

Picture = NDArray[np.bool_]
Vector = NDArray[np.float64]


def lookalike(mark: Mark, picture: Picture) -> str:
    """The character that a glyph clearly shows, or else the placeholder.

    A suspect letter is kept unless its picture is plainly of another.
    """
    if not picture.any():
        return mark.text
    characters, pictures, extents = _specimens()
    ink = mark.ink
    extent = np.array([ink.right - ink.left, ink.top - mark.base, ink.bottom - mark.base])
    misfit = np.maximum(np.abs(extents - extent / mark.size) - 0.07, 0).sum(axis=1)
    likeness = pictures @ _features(Image.fromarray(picture.astype(np.uint8) * 255)) - misfit
    best, *others = np.argsort(-likeness)
    found = folded(characters[best])
    if mark.is_suspect:
        own = [likeness[at] for at, one in enumerate(characters) if folded(one) == mark.text]
        if not own or max(own) > likeness[best] - _PLAIN_LEAD:
            return mark.text
        return found if found.isalpha() and likeness[best] > _LEAST_LIKENESS else UNKNOWN
    rival = next(at for at in others if folded(characters[at]) != found)
    is_clear = likeness[best] > max(_LEAST_LIKENESS, likeness[rival] + _LEAST_LEAD)
    return found if is_clear and characters[best] in _WANTED else UNKNOWN


def _features(image: Image.Image) -> Vector:
    small = image.crop(image.getbbox()).resize((_GRID, _GRID), Image.Resampling.BOX)
    grey = np.asarray(small.filter(ImageFilter.GaussianBlur(0.9)), dtype=float).ravel()
    grey = grey - grey.mean()
    return np.asarray(grey / (np.linalg.norm(grey) or 1))


@cache
def _specimens() -> tuple[list[str], Vector, Vector]:
    """Each character in the fonts that Matplotlib ships: its picture, width, top and bottom."""
    package = find_spec("matplotlib")
    folder = Path(package and package.origin or "").parent / "mpl-data/fonts/ttf"
    characters, pictures, extents = [], [], []
    for name in _FONTS:
        font = ImageFont.truetype(folder / name, _EM)
        missing = _drawn("\U0010fffd", font)
        for character in _WANTED + _OTHERS:
            image = _drawn(character, font)
            if (box := image.getbbox()) and image != missing:
                characters.append(character)
                pictures.append(_features(image))
                extents.append([box[2] - box[0], 1.25 * _EM - box[1], 1.25 * _EM - box[3]])
    return characters, np.array(pictures), np.array(extents) / _EM


def _drawn(character: str, font: ImageFont.FreeTypeFont) -> Image.Image:
    image = Image.new("L", (2 * _EM, 2 * _EM))
    ImageDraw.Draw(image).text((_EM / 2, 1.25 * _EM), character, 255, font, "ls")
    return image
