"""The pictures of the print that an audit's matches were compared with."""

import base64
from collections.abc import Callable
from typing import NamedTuple

from maskengine.audit import Audit, Match
from maskengine.sources import Place, crop_png

_PIXELS_PER_POINT = 1.6


class Crop(NamedTuple):
    """A part of a page as the `src` of an img, with its width in pixels."""

    src: str
    place: Place
    width: int


def crop(file: str, place: Place) -> Crop:
    """A place in a PDF, or its whole page if it has no box."""
    png = base64.b64encode(crop_png(file, place)).decode()
    points = place.box.right - place.box.left + 8 if place.box else 595
    width = round(points * _PIXELS_PER_POINT)
    return Crop(f"data:image/png;base64,{png}", place, width)


def crops_of(
    result: Audit, progress: Callable[[float], None] = lambda _: None
) -> dict[Match, list[Crop]]:
    """For each match, the pictures of its print. `progress` is given the share that is done."""
    if not result.source:
        return {}
    matches = result.source.matches
    # A page is rendered once if its places are cut out together.
    places = sorted({p for m in matches for p in m._shown if p.page}, key=lambda p: p.page or 0)
    pictures = {}
    for done, place in enumerate(places):
        progress(done / len(places))
        pictures[place] = crop(result.source.file, place)
    return {m: [pictures[p] for p in m._shown if p in pictures] for m in matches}
