"""A publisher's text as statements with expression trees."""

from pathlib import Path

from maskengine.sources.model import Box, Line, Place, Source, Statement
from maskengine.sources.reader import parse_formula, parse_pages, parse_text, read_source

__all__ = [
    "Box",
    "Line",
    "Place",
    "Source",
    "Statement",
    "crop_png",
    "parse_formula",
    "parse_pages",
    "parse_text",
    "read_source",
]


def crop_png(path: str | Path, place: Place) -> bytes:
    """A picture of a place in a PDF, or of its whole page if it has no box."""
    # The PDF library is slow to import.
    from maskengine.sources.pdf.document import crop

    return crop(Path(path), place)
