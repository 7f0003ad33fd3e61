"""A PDF's pages as lines, and pictures of places on them."""

import io
import math
import re
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from PIL import Image

from maskengine.sources.model import MAX_BYTES, Box, Line, Place
from maskengine.sources.pdf.brackets import Look, with_tall_brackets
from maskengine.sources.pdf.columns import in_reading_order, part_of
from maskengine.sources.pdf.extract import Drawing, drawing_of, glyphs_of
from maskengine.sources.pdf.folding import fold
from maskengine.sources.pdf.fonts import OVERLINE
from maskengine.sources.pdf.lookalikes import lookalike
from maskengine.sources.pdf.marks import AXIS, Mark, Stroke, turned
from maskengine.sources.pdf.sweep import rows_of
from maskengine.sources.symbols import UNKNOWN
from maskengine.text.decoding import UnreadableFile, read_bytes

MAX_PAGES = 500
MAX_GLYPHS = 30_000
MAX_PIXELS = 4000

_CROP_SCALE, _CROP_MARGIN = 2.5, 4.0
_SHAPE_SCALE = 5.0
_MAX_UNKNOWN = 600
_BRACES = str.maketrans("❴❵", "()")
# PDFium must not be entered by two threads at once.
_LOCK = threading.RLock()


@contextmanager
def _opened(path: Path, data: bytes) -> Iterator[Any]:
    with _LOCK:
        try:
            with pypdfium2.PdfDocument(data) as document:
                yield document
        except pypdfium2.PdfiumError as error:
            locked = (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)
            if error.err_code in locked:
                problem, hint = "this PDF is locked", "save it without a password"
            else:
                problem, hint = "this PDF is damaged", "download or save it again"
            raise UnreadableFile(path, problem, hint) from None


def read_pdf(path: Path, data: bytes, pages: tuple[int, int] | None) -> tuple[list[Line], int]:
    """The lines of some or all pages, and the number of pages in the file."""
    with _opened(path, data) as document:
        count = len(document)
        first, last = pages or (1, count)
        if not 1 <= first <= last <= count:
            problem = f"this PDF has no page {last if last > count else first}"
            raise UnreadableFile(path, problem, f"give pages from 1 to {count}")
        if last - first >= MAX_PAGES:
            problem = f"this PDF has more than the limit of {MAX_PAGES} pages"
            raise UnreadableFile(path, problem, "give the pages that hold the document")
        found = []
        for number in range(first, last + 1):
            page = document[number - 1]
            found.append(_page_lines(path, page, number))
            page.close()
    return _with_margins(found), count


def _page_lines(path: Path, page: Any, number: int) -> list[Line]:
    if pypdfium2.raw.FPDFPage_CountObjects(page.raw) > 10 * MAX_GLYPHS:
        raise _crowded(path, number)
    drawing = drawing_of(page)
    by_turn = glyphs_of(page, drawing.shades + drawing.pictures)
    if sum(map(len, by_turn.values())) > MAX_GLYPHS:
        raise _crowded(path, number)
    picture = cache(lambda: _Picture(page, _SHAPE_SCALE))
    lines = []
    for quarters, marks in sorted(by_turn.items(), key=lambda turn: -len(turn[1])):

        def look(box: Box, quarters: int = quarters) -> NDArray[np.bool_]:
            part = picture().part(turned(box, -quarters), 0).convert("L")
            return np.rot90(np.asarray(part) < 150, -quarters)

        for row in _rows(marks, drawing, quarters, look):
            place = Place(f"page {number}", number, turned(row.ink, -quarters))
            boxes = tuple(turned(box, -quarters) for box in row.boxes)
            lines.append(Line(row.text.translate(_BRACES), place, False, boxes, row.starts_column))
    return lines


def _crowded(path: Path, number: int) -> UnreadableFile:
    problem = f"page {number} has more than the limit of {MAX_GLYPHS} characters"
    return UnreadableFile(path, problem, "give the pages that hold the document")


def _rows(marks: list[Mark], drawing: Drawing, quarters: int, look: Look) -> list[Mark]:
    strokes = drawing.strokes
    if quarters:
        boxes = (turned(one.box, quarters) for one in strokes if one.is_level or one.is_upright)
        strokes = [Stroke(box.left, box.bottom, box.right, box.top) for box in boxes]
    curves = [turned(box, quarters) for box in drawing.curves[:500]]
    # Older texts build the bar of a root from glyphs.
    bars = [mark for mark in marks if mark.text == OVERLINE]
    strokes = [*strokes, *(Stroke(bar.ink.left, bar.y, bar.ink.right, bar.y) for bar in bars)]
    marks = with_tall_brackets([mark for mark in marks if mark.text != OVERLINE], curves, look)
    for mark in [mark for mark in marks if mark.text == UNKNOWN or mark.is_suspect][:_MAX_UNKNOWN]:
        mark.text = lookalike(mark, look(mark.ink))
    marks += _pictures_in_text(marks, [turned(box, quarters) for box in drawing.pictures[:200]])
    rows: list[Mark] = []
    for row in rows_of(*fold(marks, strokes)):
        parts = (part_of(row, *line.span()) for line in re.finditer(".+", row.text))
        rows += filter(None, parts)
    return in_reading_order(rows)


def _pictures_in_text(marks: list[Mark], pictures: list[Box]) -> list[Mark]:
    """A small picture in a line of type is a formula or a symbol that cannot be read."""
    found = []
    for box in pictures:
        level = [mark for mark in marks if box.bottom < mark.y < box.top]
        covers = any(box.left < mark.x < box.right for mark in level)
        if box.top - box.bottom < 45 and not covers and any(mark.text in "=<≤" for mark in level):
            size = level[0].size
            base = (box.top + box.bottom) / 2 - AXIS * size
            found.append(Mark(UNKNOWN, box, [box], box.left, box.right, base, size, "group"))
    return found


def _with_margins(pages: list[list[Line]]) -> list[Line]:
    """A first or last line that other pages repeat, page number aside, is a running header."""

    def wording(line: Line) -> str:
        return re.sub(r"^\d+\s|\s\d+$|^\d+$|\s", "", line.text)

    edges = [{0, len(page) - 1} if page else set() for page in pages]
    seen = Counter(
        wording(page[at]) for page, edge in zip(pages, edges, strict=True) for at in edge
    )
    return [
        replace(line, margin=True)
        if at in edge and seen[wording(line)] > 1 and not re.search("[<>≤≥=]", line.text)
        else line
        for page, edge in zip(pages, edges, strict=True)
        for at, line in enumerate(page)
    ]


class _Picture:
    """A rendered page, in the page's own coordinates whichever way it is turned for display."""

    def __init__(self, page: Any, scale: float) -> None:
        self.rotation = page.get_rotation()
        self.left, _, _, self.top = page.get_bbox()
        self.scale = min(scale, MAX_PIXELS / max(*page.get_size(), 1))
        self.image = page.render(self.scale, rotation=-self.rotation % 360).to_pil().convert("RGB")

    def part(self, box: Box, margin: float) -> Any:
        left = math.floor((box.left - margin - self.left) * self.scale)
        top = math.floor((self.top - box.top - margin) * self.scale)
        right = math.ceil((box.right + margin - self.left) * self.scale)
        bottom = math.ceil((self.top - box.bottom + margin) * self.scale)
        size = min(max(right - left, 1), MAX_PIXELS), min(max(bottom - top, 1), MAX_PIXELS)
        # What lies off the page is white.
        part = Image.new("RGB", size, "white")
        if max(abs(left), abs(top)) < 2 * MAX_PIXELS:
            part.paste(self.image, (-left, -top))
        return part


def crop(path: Path, place: Place) -> bytes:
    """A place on a page as a PNG."""
    if place.page is None:
        raise UnreadableFile(path, f"{place.label} is not on a page", "give a place in a PDF")
    stamp = path.stat().st_mtime_ns if path.exists() else 0
    picture = _rendered(path, stamp, place.page)
    image = picture.part(place.box, _CROP_MARGIN) if place.box else picture.image
    stream = io.BytesIO()
    image.rotate(-picture.rotation, expand=True).save(stream, "PNG")
    return stream.getvalue()


@lru_cache(maxsize=4)
def _rendered(path: Path, _stamp: int, number: int) -> _Picture:
    with _opened(path, read_bytes(path, MAX_BYTES)) as document:
        if not 1 <= number <= len(document):
            raise UnreadableFile(path, f"this PDF has no page {number}", "read the file again")
        return _Picture(document[number - 1], _CROP_SCALE)
