"""Numbers that stand on their own in prose or in a table, with their units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from maskengine.audit.source.statements import Statement
from maskengine.units import find_unit, linear_map

# The unit of a named value, which the file does not declare.
ANY_UNIT = "*"

# "One" is too common a word to be taken for a number.
_COUNTS = {"zero": 0, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "ten": 10}
_COUNTS |= {"seven": 7, "eight": 8, "nine": 9}
_LONGEST_LIST = 40
_WORDED = re.compile(
    r"(?:(?P<before>equal to or )?(?:(?P<more>greater|more|larger|higher)|less|smaller|lower) than"
    r"(?P<after> or equal to)?|at (?:(?P<least>least)|(?P<most>most))"
    r"|\b(?P<above>above)|\b(?P<below>below))$"
)


@dataclass(frozen=True, eq=False)
class Quantity:
    """`at` is its token. `paired` says that it and the quantity before it make a range.

    `goes_up` is for words such as "at least" before it: whether the number itself belongs with the
    values above it. It is the same for a phrase and for its denial, which prose uses freely.
    """

    value: float
    unit: str
    line: int
    at: int
    paired: bool = False
    goes_up: bool | None = None


def quantities_in(statement: Statement, line: int, words_before: str) -> Iterator[Quantity]:
    """`words_before` ends the line above, where a phrase may have begun."""
    token = statement.token
    in_formulas = {
        at
        for each in statement.expressions
        if each.shape.functions or any(t.role != "a term" for t in each.shape.terms)
        if not _is_prose(statement, each.start, each.end)
        for at in range(each.start, each.end)
    }
    for at, number in enumerate(statement.tokens):
        if number.kind == "word" and number.text in _COUNTS:
            yield Quantity(_COUNTS[number.text], _unit(statement, at), line, at)
        if number.kind != "number" or at in in_formulas or token(at - 1).text == "^":
            continue
        dash = token(at - 1).text == "-"
        after_number = token(at - 2).kind == "number" or (
            token(at - 2).kind == "unit" and token(at - 3).kind == "number"
        )
        paired = dash and after_number and token(at - 1).spaced == number.spaced
        paired |= after_number and token(at - 1).text == "to"
        hyphen = token(at - 2).text[-1:].isascii() and token(at - 2).kind == "word"
        negative = dash and not paired and not (hyphen and not token(at - 1).spaced)
        words = " ".join(
            [words_before, *(each.text for each in statement.tokens[max(0, at - 6) : at])]
        )
        value = -number.value if negative else number.value
        yield Quantity(value, _unit(statement, at), line, at, paired, _goes_up(words.strip()))


def _is_prose(statement: Statement, start: int, end: int) -> bool:
    """Whether only brackets and letters touch the numbers, as in `(12 192 m)` or `3 a`."""
    tokens = statement.tokens[start:end]
    return all(each.kind not in ("function", "operator") for each in tokens) and not any(
        each.kind == "symbol" and not each.text.isascii() for each in tokens
    )


def _unit(statement: Statement, at: int) -> str:
    """The unit after the number, after the list of ranges that it is in, or before it."""
    token = statement.token
    if token(at).degrees or token(at + 1).kind == "unit":
        return statement.unit_after(at + 1)
    other = at
    while token(other + 1).text in ("-", "to", "and", "or", ",") and other - at < _LONGEST_LIST:
        other += 2 + (token(other + 2).kind == "sign")
        if token(other).kind != "number":
            break
        if unit := statement.unit_after(other + 1):
            return unit
    first = at - 2 if token(at - 1).text == "-" and token(at - 2).kind == "number" else at
    before = token(first - 1)
    is_unit = before.kind == "unit" or before.text in ("km", "cm")
    return before.text if is_unit and token(first - 2).kind != "number" else ""


def _goes_up(words: str) -> bool | None:
    if not (found := _WORDED.search(words)):
        return None
    if any(found[word] for word in ("least", "most", "above", "below")):
        return bool(found["least"] or found["below"])
    return bool(found["more"]) == bool(found["before"] or found["after"])


@lru_cache(maxsize=1024)
def factor_between(printed: str, ours: str) -> float | None:
    """What turns a printed number into our unit; None when they measure different things."""
    if ours == ANY_UNIT:
        return 1.0
    if printed.startswith("dB") or ours.startswith("dB"):
        return 1.0 if printed[:2] == ours[:2] else None
    if "%" in (printed, ours) or not (find_unit(printed) and find_unit(ours)):
        return 1.0 if printed == ours else None
    mapping = linear_map(printed, ours)
    return mapping[0] if mapping else None
