"""The units that a text gives its symbols in words, as in `D: diameter (cm)` or `f is in MHz`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from maskengine.audit.source.figures import DECIBEL
from maskengine.sources.tokens import Token, tokenize
from maskengine.units import Unit, find_unit

_UNIT = rf"{DECIBEL}|[^\W\d_]{{1,12}}|°"
_STATED = re.compile(
    rf"[(\[](?:(?:in|en|в) )?({_UNIT})[)\]]|\b(?:in|en|в) (?=({_UNIT})(?![\w/^]))"
    rf"|[,\t] *({_UNIT})[ .;]*$"
)
# What stands between a symbol and the words that describe it.
_OPENS = re.compile(
    r" *(?::|\t|[=-] +(?=[^\W\d_]{3})|[(\[]"
    r"|,? (?:is|are|being|denotes|expressed|est|sont|es|son|in|en|в)\b)"
)
_ENDS = re.compile(r";|[.,] +(?:and|where)\b|\.(?: |$)|[=<>≤≥]|(?<![\w{])\d")
_LONGEST_LINE = 1000


@dataclass(frozen=True)
class Legend:
    """The `unit` that the line with this index gives a symbol."""

    unit: Unit
    line: int


def legends_in(lines: Sequence[str]) -> dict[str, list[Legend]]:
    found: dict[str, list[Legend]] = {}
    for at, line in enumerate(lines):
        if any(_units(line)):
            for symbol, unit in _described(line[:_LONGEST_LINE]):
                found.setdefault(symbol, []).append(Legend(unit, at))
    return found


def printed_unit(spelled: str) -> Unit | None:
    """The unit that a text spells so, in any of its languages."""
    tokens = tokenize(spelled)
    word = tokens[0].text if [token.kind for token in tokens] == ["unit"] else spelled
    word = re.sub(r"^(c|m|k)(?:enti|illi|ilo)met(?:re|er)s?$", r"\1m", word)
    return find_unit(re.sub(r"[{}]| (?=[(^])", "", word))


def _units(words: str) -> Iterator[Unit]:
    for found in _STATED.finditer(words):
        spelled = found[1] or found[2] or found[3]
        # One letter in brackets is more often a label, an argument or a symbol.
        is_plain = len(spelled) > 1 or spelled in "mм°"
        if is_plain and spelled not in ("in", "min") and (unit := printed_unit(spelled)):
            yield unit


def _described(line: str) -> Iterator[tuple[str, Unit]]:
    """Each symbol with the first unit in the words between it and the next that is described."""
    tokens = tokenize(line)
    starts = [
        (at, opening)
        for at, token in enumerate(tokens)
        if _stands_alone(tokens, at) and (opening := _OPENS.match(line, token.end))
    ]
    for number, (at, opening) in enumerate(starts, 1):
        end = tokens[starts[number][0]].start if number < len(starts) else len(line)
        words = line[opening.start() : end].lstrip(" =")
        stop = _ENDS.search(re.sub(DECIBEL, lambda unit: "#" * len(unit[0]), words))
        if unit := next(_units(words[: stop.start()] if stop else words), None):
            yield tokens[at].text, unit
            if at > 1 and tokens[at - 1].text == "and" and _stands_alone(tokens, at - 2):
                yield tokens[at - 2].text, unit


def _stands_alone(tokens: Sequence[Token], at: int) -> bool:
    """Whether a token is a symbol, and neither the end of a formula nor the article."""
    before = tokens[at - 1] if at else None
    is_bullet = at == 1 and tokens[0].text in "-*"
    is_free = not before or before.kind in ("word", "keyword", "cell", "comma", "stop", "label")
    return tokens[at].kind == "name" and (is_free or is_bullet)
