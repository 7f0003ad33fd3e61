"""Finding the brackets that are taller than the type, whether built, stretched or drawn."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from maskengine.sources.model import Box, enclosing
from maskengine.sources.pdf.marks import AXIS, Mark
from maskengine.sources.symbols import UNKNOWN

# Gives the ink inside a box, top row first.
Look = Callable[[Box], NDArray[np.bool_]]

OPENING, CLOSING = "([❴⌊⌈", ")]❵⌋⌉"
_REACH = 120.0
_PIECES = {
    piece: bracket
    for pieces, bracket in zip(
        ("⎛⎜⎝", "⎞⎟⎠", "⎡⎢⎣", "⎤⎥⎦", "⎧⎨⎩", "⎫⎬⎭", "⎪|"), "()[]❴❵|", strict=True
    )
    for piece in pieces
}


def with_tall_brackets(marks: list[Mark], curves: list[Box], look: Look) -> list[Mark]:
    """The marks with each tall bracket as one mark of the kind `tall`."""
    marks = _with_whole_brackets(marks, look)
    pieces = [mark for mark in marks if _may_be_piece(mark)]
    found = [mark for mark in marks if not _may_be_piece(mark)]
    letters = [mark for mark in found if mark.text.isalnum()]
    for stack in _stacks(pieces):
        ink = enclosing(piece.ink for piece in stack)
        known = {_PIECES.get(piece.text, UNKNOWN) for piece in stack}
        known = known - {"|"} or known
        text = known.pop() if len(known) == 1 else UNKNOWN
        if text == UNKNOWN and ink.top - ink.bottom > 0.8 * stack[0].size:
            text = _shape(look(ink))
        found += stack if text == UNKNOWN else [_bracket(text, ink, stack[0].size)]
    for ink in curves:
        height = ink.top - ink.bottom
        is_narrow = 9 < height < 200 and ink.right - ink.left < min(height / 2.5, 14)
        if is_narrow and (text := _shape(look(ink))) != UNKNOWN:
            found.append(_bracket(text, ink, 10))
    for mark in found:
        size = _size_beside(mark, letters) if mark.text in OPENING + CLOSING + "|" else 0
        is_tall = mark.height > 1.1 * min(size, mark.size) or mark.size > 1.12 * size
        if size and (mark.kind == "tall" or is_tall):
            mark.kind, mark.size, mark.base = "tall", size, mark.y - AXIS * size
    return found


def _with_whole_brackets(marks: list[Mark], look: Look) -> list[Mark]:
    """A PDF may name one piece of a built bracket for the whole. It sits on its baseline."""
    gone: set[Mark] = set()
    brackets = [mark for mark in marks if mark.text in OPENING + CLOSING + "|"]
    for mark in brackets:
        ink = mark.ink
        if mark in gone or ink.bottom < mark.base - 0.05 * mark.size or mark.height < mark.size / 2:
            continue
        low, high = _inked(look, ink, -_REACH), _inked(look, ink, _REACH)
        if high - low > mark.size / 2:
            mark.ink = Box(ink.left, ink.bottom + low, ink.right, ink.top + high)
            mark.boxes, mark.kind = [mark.ink], "tall"
            level = (one for one in marks if mark.ink.bottom < one.y < mark.ink.top)
            pieces = (one for one in level if one.text == mark.text or _may_be_piece(one))
            gone |= {one for one in pieces if abs(one.left - mark.left) < 1 and one is not mark}
    return [mark for mark in marks if mark not in gone]


def _inked(look: Look, ink: Box, reach: float) -> float:
    """How far ink goes on without a break above a box, or below it if `reach` is negative."""
    edge = ink.top if reach > 0 else ink.bottom
    low, high = sorted((edge, edge + reach))
    picture = look(Box(ink.left - 4, low, ink.right + 1, high))
    inked = np.append(picture[:: -1 if reach > 0 else 1].any(axis=1), False)
    return reach * float(np.argmin(inked)) / len(picture)


def _may_be_piece(mark: Mark) -> bool:
    narrow = mark.ink.right - mark.ink.left < 0.62 * mark.height
    return mark.text in _PIECES or (mark.text == UNKNOWN and narrow)


def _bracket(text: str, ink: Box, size: float) -> Mark:
    mark = Mark(text, ink, [ink], ink.left, ink.right, 0, size, "tall")
    return replace(mark, base=mark.y - AXIS * size)


def _stacks(pieces: list[Mark]) -> list[list[Mark]]:
    """Pieces of one bracket touch, and share an edge."""
    stacks: list[list[Mark]] = []
    for piece in sorted(pieces, key=lambda mark: -mark.ink.top):
        for stack in reversed(stacks[-40:]):
            last = stack[-1]
            touches = piece.ink.top > last.ink.bottom - 0.08 * piece.size
            ended = last.text in "⎝⎠⎣⎦⎩⎭" and piece.text in "⎛⎞⎡⎤⎧⎫"
            overlap = min(piece.ink.right, last.ink.right) - max(piece.ink.left, last.ink.left)
            if touches and overlap > 0 and abs(piece.left - last.left) < 1 and not ended:
                stack.append(piece)
                break
        else:
            stacks.append([piece])
    return stacks


def _size_beside(bracket: Mark, letters: list[Mark]) -> float:
    """The size of the type just inside a bracket."""
    ink, reach = bracket.ink, max(bracket.height, 12) * 1.5
    low = ink.left - reach * (bracket.text not in OPENING)
    high = ink.right + reach * (bracket.text not in CLOSING)
    near = (mark for mark in letters if ink.bottom < mark.ink.top and mark.ink.bottom < ink.top)
    return max((mark.size for mark in near if low < mark.x < high), default=0)


def _shape(ink: NDArray[np.bool_]) -> str:
    """The bracket that a picture shows: it is the same upside down, and bulges to one side."""
    rows = ink[ink.any(axis=1)]
    if len(rows) < 8 or len(rows) < 0.9 * len(ink):
        return UNKNOWN
    width = ink.shape[1]
    centres = (rows * (np.arange(width) + 0.5)).sum(axis=1) / rows.sum(axis=1) / width
    top, bottom = float(centres[:2].mean()), float(centres[-2:].mean())
    upper, middle, lower = (float(centres[int(len(rows) * at)]) for at in (0.27, 0.5, 0.73))
    if width < len(rows) / 9 and rows.mean() > 0.5:
        return "|"
    body = rows[len(rows) // 5 : -len(rows) // 5]
    solid = (np.diff(body.astype(int), axis=1, prepend=0) == 1).sum(axis=1).mean() < 1.2
    if abs(top - bottom) > 0.25 or abs(upper - lower) > 0.15 or not solid:
        return UNKNOWN
    bulge = (top + bottom) / 2 - middle
    if abs(bulge) < 0.2:
        return UNKNOWN
    is_brace = abs(upper - middle) > 0.2 and 0.3 < upper < 0.7
    return ("❴❵" if is_brace else "()")[bulge < 0]
