"""What the file's departures declare. Each covers the numbers that it names, and no others."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from functools import lru_cache

from maskengine.audit.source.differences import Difference
from maskengine.audit.source.encoded import Limit, shape_of_text
from maskengine.audit.source.notation import plain
from maskengine.audit.source.quantities import quantities_in
from maskengine.audit.source.shapes import Shape, same
from maskengine.audit.source.statements import Bound, Statement
from maskengine.audit.source.tokens import symbol_key, tokenize
from maskengine.rulefile.tree import Departure

_ABOUT_ENDS = re.compile(r"[<>≤≥]|\b(?:includ|exclud|open|closed|edges?\b|ends?\b|bound)", re.I)


class _Words:
    """The numbers, formulas and inequalities in one field of a departure."""

    def __init__(self, text: str) -> None:
        self.text = plain(text)
        statement = Statement(tokenize(self.text))
        self.ranges = statement.ranges
        self.words = {symbol_key(each.text) for each in statement.tokens}
        self.sizes = [each.value for each in statement.tokens if each.kind == "number"]
        self.bare = [
            each
            for each in quantities_in(statement, 0, "")
            if not any(span.start <= each.at < span.end for span in statement.ranges)
        ]
        shapes = [each.shape for each in statement.expressions]
        self.formulas = [each.spelling for each in shapes if _is_formula(each)]

    def names(self, value: float) -> bool:
        return any(same(abs(value), size) for size in self.sizes)


_words = lru_cache(maxsize=1024)(_Words)


def _is_formula(shape: Shape) -> bool:
    return any(each.kind in ("operator", "function") for each in shape.tokens) or (
        shape.number is None and any(each.kind == "sign" for each in shape.tokens[1:])
    )


class Declarations:
    """Each method gives the reason of the departure that covers something, or None."""

    def __init__(self, departures: Sequence[Departure], inputs: Iterable[str] = ()) -> None:
        self._inputs = {symbol_key(name) for name in inputs}
        self._all = [
            (_words(each.printed), _words(each.encoded), each.reason) for each in departures
        ]

    def naming(self, names: Iterable[str]) -> "Declarations":
        """Only the departures that speak of one of these names."""
        keys, kept = set(map(symbol_key, names)), copy(self)
        kept._all = [each for each in self._all if keys & (each[0].words | each[1].words)]
        return kept

    def formula(self, ours: Shape, found: Difference) -> str | None:
        """A formula is covered by being quoted, whole or in the parts that differ.

        A lone number is covered by being named, if the number that it replaces is named too.
        """
        quotes = [(_quoted(ours, encoded), reason) for _, encoded, reason in self._all]
        quoted = set().union(*(places for places, _ in quotes))
        for places, reason in quotes:
            if places and len(places) == len(ours.tokens):
                return reason
        unquoted = [term for term in found.extra if term.at not in quoted]
        for (printed, encoded, reason), (places, _) in zip(self._all, quotes, strict=True):
            named = [any(same(t.written, each.value) for each in encoded.bare) for t in unquoted]
            # Numbers alone cannot excuse a formula that differs in more than its numbers.
            alone = not found.remarks or not (found.shared or found.lacking)
            speaks = bool(places or (alone and (unquoted or found.lacking)))
            speaks &= found.dropped <= printed.words
            # With nothing printed to go by, a formula is quoted or named, but not half of each.
            speaks &= bool(found.shared or not (quoted and unquoted))
            if speaks and all(named) and all(printed.names(t.value) for t in found.lacking):
                return reason
        return None

    def limit(self, ours: Limit, differing: Sequence[Bound]) -> str | None:
        """Bounds are covered by an inequality that holds them, and agrees with the whole limit."""
        others = self._inputs - {key for key, _ in shape_of_text(ours.variable).symbols}
        for _, encoded, reason in self._all:
            for quoted in (each for each in encoded.ranges if each.variable not in others):
                agrees = all(_among(bound, ours.bounds) for bound in quoted.bounds)
                agrees &= _sizes(quoted.subject) == _sizes(ours.subject)
                if agrees and all(_among(bound, quoted.bounds) for bound in differing):
                    return reason
        return None

    def input_bound(self, name: str, value: float) -> str | None:
        for _, encoded, reason in self._all:
            ranges = (each for each in encoded.ranges if each.variable == symbol_key(name))
            if any(bound.shape.number == value for each in ranges for bound in each.bounds):
                return reason
        return None

    def contradicts(self, ours: Limit) -> bool:
        """Whether a departure compares the same two things with another sign."""
        spelled = [each.shape.spelling for each in ours.bounds]
        return any(
            quoted.variable == symbol_key(ours.variable)
            and [each.shape.spelling for each in quoted.bounds] == spelled
            for _, encoded, _ in self._all
            for quoted in encoded.ranges
        )

    def strictness(self, bound: Bound) -> str | None:
        """Words such as "both rows include 5 deg" cover the choice between < and <= there."""
        sizes = [term.value for term in bound.shape.terms]
        for printed, encoded, reason in self._all:
            named = sizes and all(printed.names(each) or encoded.names(each) for each in sizes)
            if named and not encoded.ranges and _ABOUT_ENDS.search(printed.text + encoded.text):
                return reason
        return None

    def numbers(self, ours: Limit, values: Sequence[float]) -> str | None:
        """Numbers that one departure names on their own, with or without their unit."""
        for _, encoded, reason in self._all:
            named = [q.value * ((q.unit and ours.scale(q.unit)) or 1) for q in encoded.bare]
            if all(any(same(value, each) for each in named) for value in values):
                return reason
        return None

    def unit(self, printed_unit: str, our_unit: str) -> str | None:
        for printed, encoded, reason in self._all:
            if _spells(printed, printed_unit) and _spells(encoded, our_unit):
                return reason
        return None

    def omission(self, values: Sequence[float]) -> str | None:
        """Something printed and left out is covered when all its numbers are named."""
        for printed, _, reason in self._all:
            # One number alone could be about anything.
            is_specific = len(values) > 1 or (values and printed.ranges)
            if is_specific and all(printed.names(value) for value in values):
                return reason
        return None


def _sizes(shape: Shape) -> list[float]:
    return [term.value for term in shape.terms]


def _spells(words: _Words, unit: str) -> bool:
    return re.sub(r"[\s()]", "", unit) in re.sub(r"[\s()]", "", words.text)


def _among(bound: Bound, others: Sequence[Bound]) -> bool:
    return any(
        (bound.upper, bound.closed) == (other.upper, other.closed)
        and bound.shape.spelling == other.shape.spelling
        for other in others
    )


@lru_cache(maxsize=20_000)
def _quoted(ours: Shape, words: _Words) -> set[int]:
    """The tokens of the formula that the departure quotes."""
    spelling = ours.spelling
    return {
        at
        for quote in words.formulas
        for start in range(len(spelling))
        if spelling[start : start + len(quote)] == quote and spelling[:start] != ("-",)
        for at in range(start, start + len(quote))
    }
