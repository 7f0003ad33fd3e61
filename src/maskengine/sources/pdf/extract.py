"""A page's glyphs and strokes, as PDFium reports them."""

import ctypes
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pypdfium2.raw as pdfium

from maskengine.sources.model import Box
from maskengine.sources.pdf.fonts import character_of
from maskengine.sources.pdf.marks import Mark, Stroke, turned
from maskengine.sources.symbols import UNKNOWN

MAX_SEGMENTS = 60_000
_MAX_NESTING = 12
# A longer path is a plotted curve or an outline of lettering.
_LONGEST_PATH = 80

Matrix = tuple[float, float, float, float, float, float]
_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)


@dataclass
class Drawing:
    """The straight `strokes` of a page, the boxes of its `curves`, `shades` and `pictures`."""

    strokes: list[Stroke] = field(default_factory=list)
    curves: list[Box] = field(default_factory=list)
    shades: list[Box] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    segments: int = 0


def glyphs_of(page: Any, shades: list[Box]) -> dict[int, list[Mark]]:
    """The visible glyphs, by the quarter turns that bring them upright, and turned so."""
    text = page.get_textpage()
    seen: dict[int, list[Mark]] = {}
    hidden: dict[int, list[Mark]] = {}
    last = None
    try:
        for index, code, character in _characters(text.raw):
            if not (found := _glyph(text.raw, index, character)):
                continue
            quarters, mark = found
            if last and (mark.left, mark.base, mark.ink.top) == (
                last.left,
                last.base,
                last.ink.top,
            ):
                _add_to_glyph(last, mark, code)
                continue
            last, written = mark, pdfium.FPDFText_GetTextObject(text.raw, index)
            mode = pdfium.FPDFTextObj_GetTextRenderMode(written)
            if mode == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE:
                hidden.setdefault(quarters, []).append(mark)
            elif not _is_white(text.raw, index) or _is_on(turned(mark.ink, -quarters), shades):
                seen.setdefault(quarters, []).append(mark)
    finally:
        text.close()
    # A scanned page has only the invisible text that OCR laid over it, and perhaps a stamp.
    return max(seen, hidden, key=lambda glyphs: sum(map(len, glyphs.values())))


def _add_to_glyph(glyph: Mark, more: Mark, code: int) -> None:
    """One glyph may stand for several characters, as a ligature does.

    Word gives each letter of an equation twice, and then often the wrong one.
    """
    if code > 0xFFFF:
        glyph.is_suspect = True
    elif more.text.isalpha() or more.text != glyph.text:
        glyph.text, glyph.boxes = glyph.text + more.text, glyph.boxes + more.boxes
        glyph.right = max(glyph.right, more.right)


def _characters(text: Any) -> Iterator[tuple[int, int, str]]:
    font = ctypes.create_string_buffer(128)
    for index in range(pdfium.FPDFText_CountChars(text)):
        code = pdfium.FPDFText_GetUnicode(text, index)
        if pdfium.FPDFText_IsGenerated(text, index) == 1 or 0xDC00 <= code < 0xE000:
            continue
        if 0xD800 <= code < 0xDC00:
            low = pdfium.FPDFText_GetUnicode(text, index + 1)
            code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF)
        elif code == 2 and pdfium.FPDFText_IsHyphen(text, index) == 1:
            code = ord("-")
        pdfium.FPDFText_GetFontInfo(text, index, font, len(font), None)
        is_mapped = pdfium.FPDFText_HasUnicodeMapError(text, index) != 1
        if character := character_of(code, font.value.decode("latin-1"), is_mapped):
            yield index, code, character


def _glyph(text: Any, index: int, character: str) -> tuple[int, Mark] | None:
    left, right, bottom, top, x, y = (ctypes.c_double() for _ in range(6))
    matrix, loose = pdfium.FS_MATRIX(), pdfium.FS_RECTF()
    pdfium.FPDFText_GetCharBox(text, index, left, right, bottom, top)
    pdfium.FPDFText_GetLooseCharBox(text, index, loose)
    pdfium.FPDFText_GetCharOrigin(text, index, x, y)
    pdfium.FPDFText_GetMatrix(text, index, matrix)
    along = math.hypot(matrix.a, matrix.b)
    has_ink = top.value - bottom.value > 0.02 and right.value - left.value > 0.02
    if not along or (not has_ink and character == UNKNOWN):
        return None
    across = abs(matrix.a * matrix.d - matrix.b * matrix.c) / along
    size = abs(pdfium.FPDFText_GetFontSize(text, index)) * across
    if not 0.5 < size < 1000:
        return None
    quarters = round(math.atan2(matrix.b, matrix.a) / (math.pi / 2)) % 4
    ink = turned(Box(left.value, bottom.value, right.value, top.value), quarters)
    room = turned(Box(loose.left, loose.bottom, loose.right, loose.top), quarters)
    origin = turned(Box(x.value, y.value, x.value, y.value), quarters)
    if not has_ink:
        # The font is not in the file, and its stand-in lacks this glyph.
        width = max(room.right - origin.left, 0.3 * size)
        ink = Box(
            origin.left, origin.bottom - 0.1 * size, origin.left + width, origin.top + size / 2
        )
    start = origin.left if abs(origin.left - ink.left) < size / 2 else ink.left
    end = room.right if abs(room.right - ink.right) < size / 2 else ink.right
    if character == UNKNOWN and ink.top - ink.bottom < size / 9 and ink.right - ink.left > size / 4:
        character = "-" if 0.12 < (ink.bottom - origin.bottom) / size < 0.4 else character
    return quarters, Mark(character, ink, [ink] * len(character), start, end, origin.bottom, size)


def _is_white(text: Any, index: int) -> bool:
    colour = [ctypes.c_uint() for _ in range(4)]
    found = pdfium.FPDFText_GetFillColor(text, index, *colour)
    return bool(found) and min(part.value for part in colour[:3]) > 250


def _is_on(ink: Box, shades: list[Box]) -> bool:
    return any(
        shade.left <= ink.left <= shade.right and shade.bottom <= ink.bottom <= shade.top
        for shade in shades[:500]
    )


def drawing_of(page: Any) -> Drawing:
    """What is drawn on a page, as against written."""
    drawing = Drawing()
    for index in range(pdfium.FPDFPage_CountObjects(page.raw)):
        _add(drawing, pdfium.FPDFPage_GetObject(page.raw, index), _IDENTITY, 0)
    return drawing


def _add(drawing: Drawing, thing: Any, outer: Matrix, depth: int) -> None:
    kind = pdfium.FPDFPageObj_GetType(thing)
    if kind == pdfium.FPDF_PAGEOBJ_TEXT or depth > _MAX_NESTING or drawing.segments > MAX_SEGMENTS:
        return
    own = pdfium.FS_MATRIX()
    pdfium.FPDFPageObj_GetMatrix(thing, own)
    linear = (*outer[:4], 0, 0)
    matrix = (
        *_apply(linear, own.a, own.b),
        *_apply(linear, own.c, own.d),
        *_apply(outer, own.e, own.f),
    )
    drawing.segments += 1
    if kind == pdfium.FPDF_PAGEOBJ_FORM:
        for index in range(pdfium.FPDFFormObj_CountObjects(thing)):
            _add(drawing, pdfium.FPDFFormObj_GetObject(thing, index), matrix, depth + 1)
    elif kind == pdfium.FPDF_PAGEOBJ_PATH:
        _add_path(drawing, thing, matrix)
    elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
        box = _bounds([_apply(matrix, 0, 0), _apply(matrix, 1, 1)])
        if box.top - box.bottom < 1.3:
            # Some printer drivers draw a rule as a picture one pixel high.
            middle = (box.top + box.bottom) / 2
            drawing.strokes.append(Stroke(box.left, middle, box.right, middle))
        else:
            drawing.pictures.append(box)


def _apply(matrix: Matrix, x: float, y: float) -> tuple[float, float]:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def _bounds(points: list[tuple[float, float]]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _shows(read_colour: Any, path: Any) -> bool:
    colour = [ctypes.c_uint() for _ in range(4)]
    if not read_colour(path, *colour):
        return True
    return colour[3].value > 0 and min(part.value for part in colour[:3]) < 250


def _add_path(drawing: Drawing, path: Any, matrix: Matrix) -> None:
    fill, stroke = ctypes.c_int(), ctypes.c_int()
    pdfium.FPDFPath_GetDrawMode(path, fill, stroke)
    filled = bool(fill.value) and _shows(pdfium.FPDFPageObj_GetFillColor, path)
    if not filled and not (stroke.value and _shows(pdfium.FPDFPageObj_GetStrokeColor, path)):
        return
    count = min(pdfium.FPDFPath_CountSegments(path), MAX_SEGMENTS)
    drawing.segments += count
    figures: list[list[tuple[float, float]]] = [[]]
    curved = set()
    x, y = ctypes.c_float(), ctypes.c_float()
    for index in range(count):
        segment = pdfium.FPDFPath_GetPathSegment(path, index)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        kind = pdfium.FPDFPathSegment_GetType(segment)
        if kind == pdfium.FPDF_SEGMENT_MOVETO:
            figures.append([])
        elif kind == pdfium.FPDF_SEGMENT_BEZIERTO:
            curved.add(len(figures) - 1)
        figures[-1].append(_apply(matrix, x.value, y.value))
    for number, points in enumerate(figures):
        if 1 < len(points) <= _LONGEST_PATH and all(map(math.isfinite, map(sum, points))):
            _add_figure(drawing, points, filled, number in curved)


def _add_figure(
    drawing: Drawing, points: list[tuple[float, float]], filled: bool, curved: bool
) -> None:
    box = _bounds(points)
    width, height = box.right - box.left, box.top - box.bottom
    x, y = box.left + width / 2, box.bottom + height / 2
    if height < 1.6 and width > height:
        drawing.strokes.append(Stroke(box.left, y, box.right, y))
    elif width < 1.6 and not curved:
        drawing.strokes.append(Stroke(x, box.bottom, x, box.top))
    elif curved:
        drawing.curves.append(box)
    elif filled and len(points) in (4, 5) and len({round(x, 1) for x, _ in points}) == 2:
        drawing.shades.append(box)
    else:
        for start, end in zip(points, points[1:], strict=False):
            steep = abs(end[1] - start[1]) > abs(end[0] - start[0])
            first, last = sorted((start, end), key=lambda point: point[steep])
            drawing.strokes.append(Stroke(*first, *last))
