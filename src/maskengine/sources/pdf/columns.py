"""Putting formulas that are printed side by side into reading order, one column after another."""

import re
from dataclasses import replace

from maskengine.sources import words
from maskengine.sources.model import enclosing
from maskengine.sources.pdf.marks import Mark

_SYMBOL = r"[^\W\d]\w{0,7}(?:_\{[^{}]*\})?"
_EQUATION = re.compile(rf"{_SYMBOL}(?: ?/ ?{_SYMBOL}| ?\([^()]{{1,12}}\))?\s*=")
_RELATION = re.compile("[=<>≤≥]")


def _any_of(*meanings: str) -> str:
    spellings = (word for meaning in meanings for word in words.spellings(words.KEYWORDS[meaning]))
    return "|".join(word for word in spellings if len(word) > 1 or not word.isascii())


_HEADING = re.compile(rf"(?i:{_any_of('if', 'for')})\b[^:]*:|(?i:{_any_of('where')})\b\s*:")
_RANGE = re.compile(rf"(?i:{_any_of('if', 'for', 'otherwise', 'and', 'or', 'where')})\b")
_UNFINISHED = re.compile(rf"(?:[-+*/=<>≤≥:,]|\b(?i:{_any_of('for', 'if', 'and', 'or')}))$")


def in_reading_order(rows: list[Mark]) -> list[Mark]:
    """The rows of a page, with each block of two columns cut at its gutter."""
    done: list[Mark] = []
    rows = list(rows)
    at = 0
    while at < len(rows):
        if not (gutter := _gutter(rows, at)):
            at += 1
            continue
        start, end = at, at + 1
        while end < len(rows) and (narrower := _through(rows[end], gutter)):
            gutter, end = narrower, end + 1
        while start > 0 and (narrower := _through(rows[start - 1], gutter)):
            gutter, start = narrower, start - 1
        halves = [_cut(row, sum(gutter) / 2) for row in rows[start:end]]
        # What lies wholly on the left below the block follows both columns.
        while len(halves) > 1 and not halves[-1][1] and not _continues(halves[-1][0]):
            halves.pop()
            end -= 1
        done += rows[:start]
        left, right = ([half for pair in halves if (half := pair[side])] for side in (0, 1))
        # A heading in the left column does not govern the right, unless that only defines names.
        for first in right[:1]:
            first.starts_column = any(_HEADING.match(row.text) for row in left) and any(
                re.search("[<>≤≥]", row.text) for row in right
            )
        done += left + right
        rows, at = rows[end:], 0
    return done + rows


def _continues(row: Mark | None) -> bool:
    return bool(row and (_RELATION.search(row.text) or _HEADING.match(row.text)))


def _gutter(rows: list[Mark], at: int) -> tuple[float, float] | None:
    """The gap between two statements or titles in a row, or in two rows that are level."""
    row = rows[at]
    for gap in re.finditer(r"\t", row.text):
        left, right = row.text[: gap.start()], row.text[gap.end() :]
        titles = {words.topic_of(left), words.topic_of(right)} == {"co-polar", "cross-polar"}
        starts = _EQUATION.match(right) or _HEADING.match(right)
        is_whole = bool(_HEADING.fullmatch(left) and _HEADING.match(right))
        is_whole = is_whole or ("=" in left and not _UNFINISHED.search(left))
        if titles or (starts and is_whole):
            edge = enclosing(row.boxes[: gap.start()]).right
            return edge, enclosing(row.boxes[gap.end() :]).left
    for other in rows[at + 1 : at + 2]:
        first, second = sorted((row, other), key=lambda mark: mark.left)
        level = other.ink.top > row.ink.bottom and first.ink.right < second.ink.left
        if level and _EQUATION.match(first.text) and _EQUATION.match(second.text):
            return first.ink.right, second.ink.left
    return None


def _through(row: Mark, gutter: tuple[float, float]) -> tuple[float, float] | None:
    """What is left of the gutter at this row, unless the row reads on across it."""
    low, high = gutter
    free = []
    inked = (box for box, char in zip(row.boxes, row.text, strict=True) if not char.isspace())
    for box in sorted(inked, key=lambda box: box.left):
        if box.left > low:
            free.append((low, min(box.left, high)))
        low = max(low, box.right)
    free.append((low, high))
    for start, end in reversed(free):
        if end - start < 1:
            continue
        left, right = _cut(row, (start + end) / 2)
        if not right:
            return start, end
        starts = _EQUATION.match(right.text) or _HEADING.match(right.text)
        if starts and not (left and _UNFINISHED.search(left.text) and left.text[-1] != ":"):
            if not left or row.text[len(left.text)] == "\t" or "=" in left.text:
                return start, end
        elif not left:
            if not _RANGE.match(right.text) or row.text[0].isupper():
                return start, end
        elif row.text[len(left.text)] == "\t" and not _RANGE.match(right.text):
            is_words = re.search(r"[^\W\d]{4}.* [^\W\d]{2}", right.text)
            inherits = right.text[0] == "=" and "=" in left.text
            if inherits or (is_words and not _RELATION.search(right.text)):
                return start, end
    return None


def _cut(row: Mark, x: float) -> tuple[Mark | None, Mark | None]:
    at = next((at for at, box in enumerate(row.boxes) if box.left > x), len(row.text))
    return part_of(row, 0, at), part_of(row, at, len(row.text))


def part_of(row: Mark, start: int, end: int) -> Mark | None:
    """Some characters of a row, without the spaces round them."""
    text = row.text[start:end]
    start += len(text) - len(text.lstrip())
    if not (text := text.strip()):
        return None
    boxes = row.boxes[start : start + len(text)]
    ink = enclosing(boxes)
    return replace(row, text=text, boxes=boxes, ink=ink, left=ink.left, right=ink.right)
