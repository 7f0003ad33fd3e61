"""The marks on a page: glyphs and straight strokes."""

from collections.abc import Sequence
from dataclasses import dataclass

from maskengine.sources.model import Box, enclosing


@dataclass(eq=False, slots=True)
class Mark:
    """A glyph, or several that were folded into one fraction, root or bracket.

    `ink` is what it covers, and `boxes` has one box for each character of `text`. It takes up the
    line from `left` to `right`, on the baseline `base`, in type of `size` points. `kind` is
    `glyph`, `tall` for a bracket that is higher than the type, or `group`. `is_suspect` says
    that the PDF may name the wrong letter.
    """

    text: str
    ink: Box
    boxes: list[Box]
    left: float
    right: float
    base: float
    size: float
    kind: str = "glyph"
    is_suspect: bool = False
    starts_column: bool = False

    @property
    def x(self) -> float:
        return (self.ink.left + self.ink.right) / 2

    @property
    def y(self) -> float:
        return (self.ink.bottom + self.ink.top) / 2

    @property
    def height(self) -> float:
        return self.ink.top - self.ink.bottom


@dataclass(frozen=True, slots=True)
class Stroke:
    """A straight line. It starts at its left end, or at its lower end if it is nearer upright."""

    x0: float
    y0: float
    x1: float
    y1: float

    @property
    def is_level(self) -> bool:
        return abs(self.y1 - self.y0) < 0.3 < self.x1 - self.x0

    @property
    def is_upright(self) -> bool:
        return abs(self.x1 - self.x0) < 0.3 < self.y1 - self.y0

    @property
    def box(self) -> Box:
        xs, ys = sorted((self.x0, self.x1)), sorted((self.y0, self.y1))
        return Box(xs[0], ys[0], xs[1], ys[1])


# Fraction bars and the middles of brackets lie this share of the type size above the baseline.
AXIS = 0.27


def joined(parts: Sequence[Mark | str], base: float, size: float, *drawn: Box) -> Mark:
    """One group of marks, with the notation that stands between them and any strokes drawn."""
    marks = [part for part in parts if isinstance(part, Mark)]
    ink = enclosing([*(mark.ink for mark in marks), *drawn])
    text, boxes = "", list[Box]()
    for part in parts:
        if isinstance(part, Mark):
            text, boxes = text + part.text, boxes + part.boxes
        else:
            # A space takes no room, and a brace stands for the whole of what it groups.
            box = ink if drawn else boxes[-1] if boxes else marks[0].ink
            text, boxes = text + part, boxes + [box] * len(part)
    left = min([*(mark.left for mark in marks), *(box.left for box in drawn)])
    right = max([*(mark.right for mark in marks), *(box.right for box in drawn)])
    return Mark(text, ink, boxes, left, right, base, size, "group")


def turned(box: Box, quarters: int) -> Box:
    """The box after clockwise quarter turns of the page about its origin."""
    for _ in range(quarters % 4):
        box = Box(box.bottom, -box.right, box.top, -box.left)
    return box
