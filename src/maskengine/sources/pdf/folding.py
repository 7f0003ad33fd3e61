"""Folding fractions, roots, tall brackets and cases into single marks, the narrowest first."""

import re
from collections.abc import Callable
from functools import partial

from maskengine.sources.model import Box, enclosing
from maskengine.sources.pdf.brackets import CLOSING, OPENING
from maskengine.sources.pdf.marks import AXIS, Mark, Stroke, joined
from maskengine.sources.pdf.sweep import as_one, rows_of
from maskengine.sources.symbols import UNKNOWN

# Above this, the strokes are a chart's, and only those among the type are looked at.
MAX_STROKES = 1500
_TOUCH = 1.2


def fold(marks: list[Mark], strokes: list[Stroke]) -> tuple[list[Mark], list[Stroke]]:
    """The marks after folding, and the upright rules that part cells."""
    page = _Page(marks, strokes)
    jobs: list[tuple[float, Callable[[], None]]] = []
    jobs += [(bar.x1 - bar.x0, partial(page.fold_bar, bar)) for bar in page.bars]
    for left, right in _pairs([mark for mark in page.marks if mark.text in f"{OPENING}{CLOSING}|"]):
        if "tall" in (left.kind, right.kind):
            jobs.append((right.x - left.x, partial(page.fold_brackets, left, right)))
    for _, job in sorted(jobs, key=lambda job: job[0]):
        job()
    for mark in [mark for mark in page.marks if mark.kind == "tall"]:
        page.fold_lone(mark)
    for mark in page.marks:
        if mark.text == "√":
            # Without its bar, nothing tells how far the root reaches.
            mark.text, mark.boxes = f"√{UNKNOWN}", mark.boxes * 2
    return page.marks, page.rules


def _merged(strokes: list[Stroke]) -> list[Stroke]:
    """Level strokes, with those that continue or double one another as one."""
    merged: list[Stroke] = []
    for stroke in sorted(strokes, key=lambda stroke: stroke.x0):
        for at in range(len(merged) - 1, max(len(merged) - 200, -1), -1):
            other = merged[at]
            if abs(other.y0 - stroke.y0) < 0.9 and stroke.x0 < other.x1 + 0.3:
                merged[at] = Stroke(other.x0, other.y0, max(other.x1, stroke.x1), other.y0)
                break
        else:
            merged.append(stroke)
    return merged


def _pairs(brackets: list[Mark]) -> list[tuple[Mark, Mark]]:
    pairs = []
    waiting: list[Mark] = []
    for mark in sorted(brackets, key=lambda mark: mark.x):
        for other in reversed(waiting):
            slack = max(1.5, 0.12 * mark.height)
            level = abs(other.y - mark.y) < slack and abs(other.height - mark.height) < 2 * slack
            fits = other.text in OPENING if mark.text in CLOSING else other.text == mark.text == "|"
            if level and fits and (mark.text != "|" or mark.kind == other.kind):
                waiting.remove(other)
                pairs.append((other, mark))
                break
        else:
            waiting += [] if mark.text in CLOSING else [mark]
    return pairs


class _Page:
    def __init__(self, marks: list[Mark], strokes: list[Stroke]) -> None:
        self.marks = list(marks)
        strokes = list(dict.fromkeys(strokes))
        if len(strokes) > MAX_STROKES:
            cells = {(mark.x // 20, mark.y // 20) for mark in marks}
            near = {(x + dx, y + dy) for x, y in cells for dx in (-1, 0, 1) for dy in (-1, 0, 1)}
            strokes = [one for one in strokes if (one.x1 // 20, one.y1 // 20) in near]
            strokes = strokes[: 4 * MAX_STROKES]
        self.bars = _merged([one for one in strokes if one.is_level and one.x1 - one.x0 > 1.5])
        self.slants = [one for one in strokes if not one.is_level and not one.is_upright]
        self.rules: list[Stroke] = []
        for stroke in (one for one in strokes if one.is_upright and one.y1 - one.y0 > 4):
            if stroke.y1 - stroke.y0 > 70 or any(_meet(bar, stroke) for bar in self.bars):
                self.rules.append(stroke)
            elif size := self.size_near(stroke):
                ink = Box(stroke.x0 - 0.3, stroke.y0, stroke.x0 + 0.3, stroke.y1)
                base = (stroke.y0 + stroke.y1) / 2 - AXIS * size
                self.marks.append(Mark("|", ink, [ink], ink.left, ink.right, base, size, "tall"))

    def size_near(self, stroke: Stroke) -> float:
        beside = (mark for mark in self.marks if stroke.y0 < mark.y < stroke.y1)
        sizes = (mark.size for mark in beside if abs(mark.x - stroke.x0) < mark.size * 1.5)
        return max(sizes, default=0)

    def swap(self, old: list[Mark], *new: Mark) -> None:
        gone = set(old)
        self.marks = [*(mark for mark in self.marks if mark not in gone), *new]

    def fold_bar(self, bar: Stroke) -> None:
        near = [
            mark
            for mark in self.marks
            if mark.ink.bottom - 70 < bar.y0 < mark.ink.top + 70
            and bar.x0 - 3 < mark.ink.right
            and mark.ink.left < bar.x1
        ]
        if not near or self.fold_root(bar, near):
            return
        if not any(_meet(bar, rule) for rule in self.rules):
            self.fold_fraction(bar, [mark for mark in near if bar.x0 < mark.x < bar.x1])

    def fold_root(self, bar: Stroke, near: list[Mark]) -> bool:
        signs = [
            mark
            for mark in near
            if mark.text in ("√", UNKNOWN)
            and abs(mark.ink.right - bar.x0) < 2.5
            and abs(mark.ink.top - bar.y0) < 2.5
        ]
        drawn = [
            slant.box
            for slant in [*self.slants, *self.rules]
            if abs(slant.x1 - bar.x0) < _TOUCH
            and abs(slant.y1 - bar.y0) < _TOUCH
            and slant.y1 - slant.y0 > 4
            and (slant.x1 - slant.x0 > 0.3 or self.ticks(slant.box))
        ]
        if not signs and not drawn:
            return False
        sign = enclosing([*(mark.ink for mark in signs), *drawn])
        under = [mark for mark in near if bar.x0 < mark.x < bar.x1 and mark not in signs]
        under = [mark for mark in under if sign.bottom < mark.y < bar.y0]
        if not under:
            return False
        inside = as_one(under)
        boxes = [sign, bar.box, *([] if signs else self.ticks(sign))]
        root = joined(["√{", inside, "}"], inside.base, inside.size, *boxes)
        index = [
            mark
            for mark in self.marks
            if root.left < mark.x < bar.x0 and root.y < mark.y < bar.y0 + 2 and mark not in signs
            if mark.size < 0.8 * inside.size and mark.ink.left > root.left - 1
        ]
        if index:
            parts: list[Mark | str] = ["{{", inside, "}^{1/", as_one(index), "}}"]
            root = joined(parts, inside.base, inside.size, *boxes)
        # The downstroke of a tall sign is steep enough to have been taken for a bar.
        downstrokes = [
            mark
            for mark in self.marks
            if mark.text == "|" and sign.left - 3 < mark.x < bar.x0
            if abs(mark.ink.bottom - sign.bottom) < _TOUCH and mark.height < 0.7 * root.height
        ]
        self.swap([*signs, *under, *index, *downstrokes], root)
        return True

    def ticks(self, sign: Box) -> list[Box]:
        """The short strokes that start a root sign at its foot."""
        return [
            slant.box
            for slant in self.slants
            if abs(slant.x0 - sign.left) < _TOUCH and abs(slant.y0 - sign.bottom) < _TOUCH
        ]

    def fold_fraction(self, bar: Stroke, near: list[Mark]) -> None:
        above = _tier([mark for mark in near if mark.y > bar.y0], bar.y0, 1)
        below = _tier([mark for mark in near if mark.y < bar.y0], bar.y0, -1)
        if not above or not below:
            return
        top, bottom = as_one(above), as_one(below)
        size = max(top.size, bottom.size)
        middle, width = (bar.x0 + bar.x1) / 2, bar.x1 - bar.x0
        widest = max(part.right - part.left for part in (top, bottom))
        if not -0.6 * size < width - widest < 1.3 * size:
            return
        if any(abs((part.left + part.right) / 2 - middle) > 0.6 * size for part in (top, bottom)):
            return
        # An underline is this close to its letters, and the next line of prose runs on past it.
        if top.base - bar.y0 < 0.2 * size and (
            self.runs_on(bottom) or re.search(r"[^\W\d]{5}", top.text)
        ):
            return
        parts: list[Mark | str] = ["{{", top, "}/{", bottom, "}}"]
        self.swap([*above, *below], joined(parts, bar.y0 - AXIS * size, size, bar.box))

    def runs_on(self, part: Mark) -> bool:
        return any(
            abs(mark.base - part.base) < 0.05 * part.size
            and mark.text.isalpha()
            and min(abs(mark.left - part.right), abs(part.left - mark.right)) < 0.1 * part.size
            for mark in self.marks
        )

    def fold_brackets(self, left: Mark, right: Mark) -> None:
        if left not in self.marks or right not in self.marks:
            return
        ink = enclosing([left.ink, right.ink])
        between = [mark for mark in self.marks if left.x < mark.x < right.x]
        if held := [mark for mark in between if ink.bottom < mark.y < ink.top]:
            # An exponent may stand above the brackets, level with a part of it that does not.
            levels = {(mark.base, mark.size) for mark in held}
            held = [mark for mark in between if mark in held or (mark.base, mark.size) in levels]
            inside = as_one(held)
            group = joined([left, inside, right], inside.base, inside.size)
            self.swap([left, right, *held], group)

    def fold_lone(self, brace: Mark) -> None:
        """A brace after an equals sign holds cases. Any other with no partner only groups words."""
        if brace.text not in "❴❵" or brace.height < 1.6 * brace.size:
            return
        level = [mark for mark in self.marks if brace.ink.bottom < mark.y < brace.ink.top]
        before = [mark for mark in level if 0 < brace.x - mark.x < 3 * brace.size]
        held = [mark for mark in level if mark.x > brace.x]
        equals = next((mark for mark in before if mark.text == "="), None)
        if not equals or not held or brace.text == "❵":
            self.swap([brace])
            return
        parts: list[Mark | str] = []
        for row in rows_of(held, []):
            if parts and re.fullmatch(r"\(\w{1,4}\)", row.text):
                parts += ["\t", row]
            else:
                parts += ["\n", joined(["= ", row], row.base, row.size)] if parts else [row]
        cases = joined(parts, equals.base, equals.size)
        cases.left = equals.right + 0.3 * equals.size
        self.swap([brace, *held], cases)


def _meet(bar: Stroke, upright: Stroke) -> bool:
    crosses = bar.x0 - 0.6 < upright.x0 < bar.x1 + 0.6
    at_end = min(abs(bar.y0 - upright.y0), abs(bar.y0 - upright.y1)) < 0.8
    return crosses and (
        at_end or (upright.y1 - upright.y0 > 70 and upright.y0 < bar.y0 < upright.y1)
    )


def _tier(marks: list[Mark], level: float, side: int) -> list[Mark]:
    """The marks next to a bar on one side: the nearest, and all that are level with them."""

    def reach(mark: Mark) -> list[float]:
        return sorted((side * (mark.ink.bottom - level), side * (mark.ink.top - level)))

    tier: list[Mark] = []
    far = size = 0.0
    for mark in sorted(marks, key=reach):
        near, end = reach(mark)
        sizes = sorted((size, mark.size))
        slack = (0.2 if sizes[0] < 0.85 * sizes[1] else -0.05) * sizes[1]
        if near > (far + slack if tier else 0.85 * mark.size):
            break
        tier.append(mark)
        far, size = max(far, end), max(size, mark.size)
    return tier
