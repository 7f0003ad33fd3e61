"""Characters scattered on a page, put back into lines.

A PDF holds a formula's characters in any order, so only their positions count. Distances are in
ems, the size of the type.
"""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import groupby, pairwise

from maskengine.audit.source.notation import RIGHT_TO_LEFT

_SPACE, _CELL = 0.16, 0.9
_SAME_LINE = 0.3
# A numerator or denominator is nearer than this to its line, and the next line is farther.
_STACKED = 0.95
_COMPARISON = re.compile("[<>≤≥⩽⩾]")
_EXPONENT = re.compile(r"[-−–\d.,/]+")
_PROSE = re.compile(r"(?:[^\W\d_]{3,}\W+){4}")


@dataclass
class Glyph:
    """One character or, once joined, one word. A raised or lowered one has a `host`."""

    text: str
    left: float
    right: float
    y: float
    size: float
    host: "Glyph | None" = None
    raised: bool = False
    lowered: bool = False

    @property
    def baseline(self) -> float:
        return self.host.y if self.host else self.y


Level = list[Glyph]


def page_lines(glyphs: list[Glyph]) -> list[tuple[str, bool]]:
    """Each line from the top down, and whether it is stacked."""
    words = [word for level in _levels(glyphs, 0.06) for word in _words(level)]
    _attach_scripts(words)
    words = _with_raised_fractions(words)
    bands = _bands(_levels(words, _SAME_LINE))
    lines: list[tuple[str, bool]] = []
    for above, band in zip([None, *bands], bands, strict=False):
        text = _written(_in_order(band))
        close = above and above[0][0].baseline - band[0][0].baseline < 1.6 * _usual_size(band[0])
        if close and (fractions := _fractions(lines[-1][0], text)):
            lines[-1] = fractions, False
        else:
            lines.append((text, len(band) > 1))
    return lines


def _fractions(upper: str, lower: str) -> str:
    """In a table, cells of figures just above as many cells of symbols are fractions."""
    tops, bottoms = upper.split("\t"), lower.split("\t")
    figures = sum(bool(re.fullmatch(r"[\d.]+", each)) for each in tops)
    symbols = all(re.fullmatch(r"(?:(?:sin|cos|tan|log) ?)?[^\W\d]", each) for each in bottoms)
    if len(tops) != len(bottoms) or figures < 2 or not symbols:
        return ""
    return "\t".join(f"{top}/({bottom})" for top, bottom in zip(tops, bottoms, strict=True))


def _levels(glyphs: list[Glyph], tolerance: float) -> list[Level]:
    levels: list[Level] = []
    for glyph in sorted(glyphs, key=lambda each: -each.baseline):
        first = levels[-1][0] if levels else None
        if first and first.baseline - glyph.baseline <= tolerance * min(first.size, glyph.size):
            levels[-1].append(glyph)
        else:
            levels.append([glyph])
    return [sorted(level, key=lambda each: each.left) for level in levels]


def _words(level: Level) -> Level:
    words: Level = []
    for before, glyph in zip([None, *level], level, strict=False):
        if before and before.text == glyph.text and glyph.left - before.left < 0.1 * glyph.size:
            continue  # Bold type is sometimes one character printed twice.
        last = words[-1] if words else None
        if (
            last
            and glyph.left - last.right < _SPACE * glyph.size
            and abs(glyph.size - last.size) < 0.05 * glyph.size
        ):
            last.text, last.right = last.text + glyph.text, glyph.right
        else:
            words.append(Glyph(glyph.text, glyph.left, glyph.right, glyph.y, glyph.size))
    return words


def _attach_scripts(words: list[Glyph]) -> None:
    """Smaller type just after a word and off its baseline is its exponent or its index."""
    by_height = sorted(words, key=lambda word: word.y)
    heights = [word.y for word in by_height]
    for word in sorted(words, key=lambda word: word.left):
        reach = 1.1 * word.size
        near = by_height[
            bisect_left(heights, word.y - reach) : bisect_right(heights, word.y + reach)
        ]
        before = [
            each
            for each in near
            if each.left < word.left and -0.4 < (word.left - each.right) / word.size < 0.6
        ]
        for last in sorted(before, key=lambda each: -each.right):
            host = last.host or last
            rise = (word.y - host.y) / host.size
            inner = last.raised and word.size < 0.95 * last.size and word.y < last.y
            if word.size < 0.93 * host.size and (
                inner or 0.12 < rise < 0.8 or -0.45 < rise < -0.07
            ):
                word.host, word.raised, word.lowered = host, inner or rise > 0, inner or rise < 0
                break


def _with_raised_fractions(words: list[Glyph]) -> list[Glyph]:
    """A small number right above an exponent is the numerator of that exponent."""
    numerators = []
    for lower in (each for each in words if each.raised and each.text.isdigit()):
        for upper in words:
            above = (
                0.8 < (upper.y - lower.y) / lower.size < 1.8 and abs(upper.size - lower.size) < 0.1
            )
            if above and not upper.host and upper.left < lower.right and lower.left < upper.right:
                lower.text = f"{upper.text}/{lower.text}"
                numerators.append(id(upper))
    return [each for each in words if id(each) not in numerators]


def _bands(levels: list[Level]) -> list[list[Level]]:
    """Levels joined where they make one formula, the closest first. Two rows are never joined."""
    texts = [" ".join(word.text for word in level) + " " for level in levels]
    gaps = [_gap(upper, lower) for upper, lower in pairwise(levels)]
    band_of = [[at] for at in range(len(levels))]
    for at in sorted(range(len(gaps)), key=gaps.__getitem__):
        joined = band_of[at] + band_of[at + 1]
        if gaps[at] < _STACKED and all(
            sum(bool(mark.search(texts[each])) for each in joined) < 2
            for mark in (_COMPARISON, _PROSE)
        ):
            for each in joined:
                band_of[each] = joined
    bands = []
    for band, _ in groupby(band_of):
        if any("=" in texts[each] or _COMPARISON.search(texts[each]) for each in band):
            bands.append([levels[each] for each in band])
        else:
            bands += [[levels[each]] for each in band]
    return bands


def _gap(upper: Level, lower: Level) -> float:
    """The exponent of a tall bracket stands as high as a line of its own, but in smaller type."""
    size = _usual_size(lower)
    exponents = all(word.size < 0.93 * size and _EXPONENT.fullmatch(word.text) for word in upper)
    gap = (upper[0].baseline - lower[0].baseline) / max(_usual_size(upper), size)
    return 0.65 * gap if exponents else gap


def _usual_size(level: Level) -> float:
    sizes = sorted((word.host or word).size for word in level)
    return sizes[len(sizes) // 2]


def _in_order(band: list[Level]) -> Level:
    """From left to right, but a numerator whole and then its denominator."""
    runs: list[Level] = []
    for level in band:
        for before, word in zip([None, *level], level, strict=False):
            if before and word.left - before.right < 0.5 * word.size:
                runs[-1].append(word)
            else:
                runs.append([word])
    return [word for run in sorted(runs, key=lambda run: run[0].left) for word in run]


def _written(words: Level) -> str:
    pieces = []
    right, baseline, raised = words[0].left, words[0].baseline, False
    for word in words:
        gap = (word.left - right) / (word.host or word).size
        moved = abs(word.baseline - baseline) > _SAME_LINE * word.size
        space = "\t" if gap > _CELL else " " if gap > _SPACE or moved else ""
        if word.raised != raised:
            space = "^{" if word.raised else "}" + space
        pieces += [space, f"_{{{word.text}}}" if word.lowered else word.text]
        right, baseline, raised = max(right, word.right), word.baseline, word.raised
    text = "".join(pieces) + "}" * raised
    return _in_reading_order(re.sub(r" _\{", "_{", text).replace("}_{", ""))


def _in_reading_order(text: str) -> str:
    """Arabic or Hebrew is drawn from the left like all else, and so comes out backwards."""
    if not RIGHT_TO_LEFT.search(text):
        return text
    pieces = re.split(f"({RIGHT_TO_LEFT.pattern}+|\t)", text)
    turned = [piece[::-1] if RIGHT_TO_LEFT.match(piece) else piece.strip(" ") for piece in pieces]
    return " ".join(filter(None, reversed(turned)))
