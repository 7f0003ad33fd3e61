"""The characters of a PDF's pages, with their positions."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTContainer, LTItem
from pdfminer.pdfdocument import PDFEncryptionError
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage

from maskengine.audit.source.baselines import Glyph, page_lines
from maskengine.audit.source.lines import Line
from maskengine.audit.source.notation import from_symbol_font
from maskengine.text.decoding import UnreadableFile

MAX_PAGES = 500

# The pieces that tall brackets are built from.
_PIECES = re.compile("[\u239b-\u23b7\uf0e6-\uf0fe\uf8e5-\uf8fe]")

# Without a handler, pdfminer's remarks on odd fonts and colours would go to standard error.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def read_pdf(path: Path, data: bytes) -> list[Line]:
    try:
        pages = _glyphs_by_page(data)
    except PDFEncryptionError:
        raise UnreadableFile(path, "this PDF is locked", "save it without a password") from None
    except Exception:
        # pdfminer answers a damaged file with almost any exception.
        pages = []
    if pages is None:
        problem = f"this PDF has more than the limit of {MAX_PAGES} pages"
        raise UnreadableFile(path, problem, "save the pages that hold the document")
    if not pages:
        raise UnreadableFile(path, "this PDF is damaged", "download or save it again")
    lines = [
        [Line(text, f"page {number}", True, stacked) for text, stacked in page_lines(glyphs)]
        for number, glyphs in enumerate(pages, 1)
    ]
    return _with_margins(lines)


def _glyphs_by_page(data: bytes) -> list[list[Glyph]] | None:
    pages = list(islice(PDFPage.get_pages(io.BytesIO(data)), MAX_PAGES + 1))
    if len(pages) > MAX_PAGES:
        return None
    resources = PDFResourceManager()
    device = PDFPageAggregator(resources)
    interpreter = PDFPageInterpreter(resources, device)
    found = []
    for page in pages:
        interpreter.process_page(page)
        found.append(list(_glyphs(device.get_result())))
    return found


def _glyphs(item: LTItem) -> Iterator[Glyph]:
    if isinstance(item, LTContainer):
        for child in item:
            yield from _glyphs(child)
    elif isinstance(item, LTChar) and item.upright and item.size > 0:
        text = item.get_text()
        if text.strip() and not text.startswith("(cid:") and not _PIECES.match(text):
            if "\uf020" <= text <= "\uf0ff":
                text = from_symbol_font(text)
            yield Glyph(text, item.x0, item.x1, item.matrix[5], item.size)


def _with_margins(pages: list[list[Line]]) -> list[Line]:
    """A first or last line that other pages repeat, page number aside, is a running header."""

    def wording(line: Line) -> str:
        return re.sub(r"^\d+\s|\s\d+$|^\d+$|\s", "", line.text)

    edges = [{page[0], page[-1]} if page else set() for page in pages]
    seen = Counter(wording(line) for lines in edges for line in lines)
    return [
        replace(line, margin=True)
        if line in edge and seen[wording(line)] > 1 and not re.search("[<>≤≥=]", line.text)
        else line
        for page, edge in zip(pages, edges, strict=True)
        for line in page
    ]
