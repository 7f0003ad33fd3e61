"""What every part of a file's check needs: reading names, units and formulas, with their faults."""

import re
from collections.abc import Mapping

from maskengine.errors import quote
from maskengine.expression import tree as syntax
from maskengine.expression.check import Type, check
from maskengine.expression.parser import parse
from maskengine.expression.tokens import KEYWORDS
from maskengine.rulefile import models
from maskengine.rulefile.source import Scalar, Source
from maskengine.rulefile.tree import Departure, Formula
from maskengine.units import find_unit, unit_hint

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._()+-]{0,99}")


def text(scalar: Scalar | None) -> str:
    """A scalar as plain text on one line."""
    return " ".join((scalar or "").split())


def is_id(word: str) -> bool:
    return bool(_ID.fullmatch(word))


class Context:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.report = source.report
        self.place = source.place
        self._written: dict[Formula, Scalar] = {}

    def name(self, key: Scalar) -> None:
        """Check the name of a constant, an input or a value."""
        if not _NAME.fullmatch(key):
            hint = "use Latin letters, digits and _, and start with a letter"
            self.report(key, f"{quote(key)} cannot be used as a name in formulas", hint)
        elif key.lower() in KEYWORDS or key in ("pi", "otherwise"):
            self.report(key, f"'{key}' is a word of the formula language", "choose another name")

    def id(self, word: Scalar) -> None:
        if not is_id(word):
            hint = "use up to 100 letters, digits and . _ - + ( ), with no space or slash"
            self.report(word, f"{quote(word)} cannot be part of a rule id", hint)

    def unit(self, word: Scalar | None) -> str:
        if word is not None and not find_unit(word):
            self.report(word, f"unknown unit {quote(word)}", unit_hint(word))
        return text(word)

    def formula(self, scalar: Scalar, owner: str) -> Formula:
        """Parse a formula. One that cannot be parsed is reported, and left out of later checks."""
        try:
            formula = Formula(str(scalar), parse(scalar), self.place(scalar))
        except syntax.ExpressionError as error:
            self.report(scalar, f"{error.message} in {owner}", error.hint, error.span)
            return Formula(str(scalar), syntax.Number(0.0), self.place(scalar))
        if not scalar.broken:
            self._written[formula] = scalar
        return formula

    def check(
        self,
        formula: Formula,
        types: Mapping[str, Type],
        wanted: Type,
        owner: str,
        hints: Mapping[str, str] | None = None,
    ) -> Type:
        """Check the names and types of a formula. `hints` replaces the hint for unknown names."""
        if formula not in self._written:
            return None
        found, errors = check(formula.node, types, wanted)
        for error in errors:
            hint = (hints or {}).get(formula.text[slice(*error.span)], error.hint)
            self.report(self._written[formula], f"{error.message} in {owner}", hint, error.span)
        return found

    def departures(self, entries: list[models.Departure]) -> tuple[Departure, ...]:
        return tuple(
            Departure(
                text(each.printed),
                text(each.encoded),
                text(each.reason),
                text(each.ref),
                self.place(each.printed),
            )
            for each in entries
        )
