"""The unit of a formula from the units of its names, with a warning where two of them clash.

None stands for a unit that is not known, and clashes with nothing.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import assert_never

from maskengine.errors import Fault
from maskengine.expression import tree as syntax
from maskengine.expression.functions import CALLABLE, OPERATIONS
from maskengine.rulefile.document import Checker
from maskengine.rulefile.tree import Formula
from maskengine.rulefile.unit_check.dimensions import (
    BARE,
    Inferred,
    agree,
    bare_number,
    can_add_up_to,
    clash,
    declared_unit,
    is_comparable,
    same_kind,
    unit_of_power,
)
from maskengine.rulefile.unit_check.hints import fix_text, unit_text
from maskengine.rulefile.unit_check.number_slips import (
    degrees_among_radians,
    flat_powers,
    looks_like_degrees,
)
from maskengine.rulefile.unit_check.terms import Term, is_written_out, summands, tenth_of

Offsets = tuple[float, ...]

# Decibels that may turn a level into any other, such as 10 * log10(bandwidth / reference).
_ANY_CONVERSION = Inferred(frozenset({("unknown", 1)}), decibel=True, from_log=True)
_PI = bare_number(math.pi)
_PLAIN_DB = Inferred(decibel=True)


class Inference:
    """Infers the units of formulas that read the same `names`.

    It collects `warnings`, and in `uses` the units in which each name is used. Of two units that
    clash, the one that is not the `preferred` unit is blamed.
    """

    def __init__(
        self, checker: Checker, names: dict[str, Inferred | None], preferred: str = ""
    ) -> None:
        self.checker, self.names, self.preferred = checker, names, declared_unit(preferred)
        self.warnings: list[Fault] = []
        self.uses: dict[str, list[Inferred]] = {}

    def read(self, formula: Formula) -> Term:
        """A whole formula with its unit."""
        if written := self.checker.written.get(formula):
            for slip in flat_powers(formula.text):
                self.warnings.append(self.checker.source.warn(written, "power-of-ten", *slip))
        return self._term(formula, formula.node)

    def expect(self, term: Term, wanted: Inferred, demand: str) -> bool:
        """Whether a term can be in the unit wanted. If not, warn, starting with `demand`."""
        found = term.unit
        if not wanted.sources:
            return True
        if found is None or not found.sources or not clash(found, wanted):
            if isinstance(term.node, syntax.Name) and wanted.exact:
                self.uses.setdefault(term.node.name, []).append(wanted)
            return True
        message = f"{demand}, but {term.text} is in {unit_text(found, wanted)}"
        self._warn(term, message, fix_text(term, found, wanted))
        return False

    def shared_unit(self, terms: Sequence[Term]) -> Inferred | None:
        """The unit of terms that must share one: those compared or added, or the rows of a body."""
        known = [(term, term.unit) for term in terms if term.unit and term.unit.sources]
        if not known:
            return BARE if all(term.unit and not term.unit.numbers for term in terms) else None
        if any(unit.dimensions and not unit.decibel for _, unit in known):
            # The number in 100 * wavelength / diameter gives it whatever unit fits.
            known = [(term, unit) for term, unit in known if not _is_scaled_ratio(unit)]
        first, unit = min(known, key=lambda pair: self._rank(pair[1]))
        holds = True
        for term in terms:
            if term is first:
                continue
            other = term.unit if term.unit and term.unit.sources else None
            if other and unit.dimensions and _is_scaled_ratio(other):
                continue
            if other is None or is_comparable(other, unit):
                demand = f"{first.text} is in {unit_text(unit, other)}" if other else ""
                holds &= self.expect(term, unit, demand)
            else:
                holds = False
        exact = all(term.unit and term.unit.exact for term in terms)
        return replace(unit, exact=exact) if holds else None

    def unit_of_sum(self, terms: Sequence[Term]) -> Inferred | None:
        """The unit of a sum."""
        values = [t.sign * t.unit.value for t in terms if t.unit and t.unit.value is not None]
        if len(values) == len(terms):
            return bare_number(sum(values))
        if any(term.unit and term.unit.decibel for term in terms):
            return self._sum_in_decibels(terms, tuple(filter(None, values)))
        known = [term.unit for term in terms if term.unit and term.unit.sources]
        if len(known) > 1 and all(unit.converted().numbers for unit in known):
            # In a fitted formula each coefficient has a unit of its own.
            return known[0] if all(agree(unit, known[0]) for unit in known) else None
        return self.shared_unit(terms)

    def _sum_in_decibels(self, terms: Sequence[Term], offsets: Offsets) -> Inferred | None:
        levels = [(term, term.unit) for term in terms if term.unit and term.unit.decibel]
        for term in terms:
            if term.unit and term.unit.exact and same_kind(term.unit, declared_unit("W")):
                message = (
                    f"{term.text} is in {term.unit.name}, but {levels[0][0].text} is in decibels"
                )
                self._warn(term, message, f"write 10 * log10({term.shown})")
                return None
        absolute = any(unit.dimensions and not unit.is_relative for _, unit in levels)
        exact = len(levels) == len(terms)
        # Plain dB may change the kind of a level, as a spreading loss does.
        keeps_kind = all(unit.dimensions for _, unit in levels)
        total = Inferred(decibel=True, numbers=offsets, exact=exact and keeps_kind)
        for term, unit in levels:
            if absolute and unit.is_relative:
                unit = replace(unit, dimensions=frozenset(), size=0.0)
            total = total.times(unit.to_power(term.sign))
        net: Counter[object] = Counter()
        for term, unit in levels:
            net[unit.dimensions, unit.size] += term.sign
        # A difference of two levels in one unit is plain dB, whatever else is in the sum.
        firsts: dict[object, tuple[Term, Inferred]] = {}
        for term, unit in sorted(levels, key=lambda pair: self._rank(pair[1])):
            if unit.dimensions and not unit.from_log and net[unit.dimensions, unit.size]:
                first, wanted = firsts.setdefault(unit.dimensions, (term, unit))
                gap = unit.size - wanted.size
                if not any(can_add_up_to(total.numbers, gap * s) for s in (term.sign, -first.sign)):
                    message = f"{first.text} is in {unit_text(wanted)}, but {term.text} is in "
                    fix = fix_text(term, unit, wanted, bracket=term.sign < 0)
                    self._warn(term, message + unit_text(unit), fix)
                    return None
        if total.from_log and offsets:
            return _ANY_CONVERSION  # As in 92.45 + 20 * log10(f), the number holds the units.
        if total.from_log and exact and not total.dimensions and not agree(total, _PLAIN_DB):
            last = next(term for term, unit in reversed(levels) if unit.from_log)
            self._warn(last, _not_cancelled(total), f"write {total.size:+.4g} after it")
            return None
        return total if total.dimensions else replace(total, size=0.0)

    def _rank(self, unit: Inferred) -> tuple[bool, bool]:
        is_preferred = same_kind(unit, self.preferred) and unit.size == self.preferred.size
        return bool(unit.numbers), not is_preferred

    def _warn(self, term: Term, message: str, hint: str) -> None:
        if written := self.checker.written.get(term.formula):
            warn = self.checker.source.warn
            self.warnings.append(warn(written, "unit", message, hint, term.node.span))

    def _warn_of_degrees(self, terms: Iterable[Term]) -> None:
        for term in terms:
            message = f"{term.text} is read as radians here, but looks like degrees"
            self._warn(term, message, f"write radians({term.text})")

    def _numbers_in(self, total: Term) -> list[Term]:
        """The terms of a sum that are a number, or the name of one."""
        parts = [part for part in summands(total.node) if is_written_out(part[0])]
        terms = [self._term(total.formula, *part) for part in parts]
        return [term for term in terms if term.unit and term.unit.value is not None]

    def _term(
        self, formula: Formula, node: syntax.Node, sign: int = 1, added: Offsets = ()
    ) -> Term:
        """A part with its unit. `added` are the bare numbers of the sum that it is a term of."""
        return self._ratio_checked(Term(formula, node, self._unit(formula, node, added), sign))

    def _ratio_checked(self, term: Term) -> Term:
        """Check a ratio at the end of its product, where its conversions have all been seen."""
        unit = term.unit
        if unit is None:
            return term
        if unit.dimensions and (inner := _ratio_within(term.node, unit)) and not agree(inner, BARE):
            self._warn(term, _not_cancelled(inner), fix_text(term, inner, BARE))
            return term._replace(unit=None)
        if not unit.cancelled:
            return term
        unit = replace(unit, cancelled=False)
        if unit.dimensions:
            return term._replace(unit=unit)
        ratio = unit.converted()
        if agree(ratio, BARE):
            return term._replace(unit=ratio if abs(ratio.size) < 1e-6 else BARE)
        # The numbers may convert and make a percentage in one, as in kHz / MHz / 10.
        gap = ratio.size - declared_unit("%").size
        if abs(gap) < 1e-6 or not can_add_up_to(ratio.numbers, gap):
            self._warn(term, _not_cancelled(unit), fix_text(term, unit, BARE))
        return term._replace(unit=None)

    def _unit(self, formula: Formula, node: syntax.Node, added: Offsets = ()) -> Inferred | None:
        match node:
            case syntax.Number(value):
                return bare_number(value)
            case syntax.Name(name):
                return _PI if name == "pi" else self.names.get(name)
            case syntax.Operation(_, "+" | "-"):
                return self._sum(formula, node)
            case syntax.Operation(_, "*" | "/"):
                return self._product(formula, node, added)
            case syntax.Operation((base, exponent), "^"):
                return self._power(formula, base, exponent)
            case syntax.Operation():
                return self._negation_or_logic(formula, node)
            case syntax.Call():
                return self._call(formula, node)
            case syntax.Comparison():
                terms = [self._term(formula, operand) for operand in node.operands]
                self._warn_of_degrees(degrees_among_radians(terms))
                self.shared_unit(terms)
                return None
            case syntax.Boolean() | syntax.String() | syntax.Membership():
                return None
            case _:
                assert_never(node)

    def _sum(self, formula: Formula, node: syntax.Operation) -> Inferred | None:
        numbers = self._numbers_in(Term(formula, node, None))
        offsets = [term.sign * (term.unit.value or 0) for term in numbers if term.unit]
        terms = [
            self._term(formula, part, sign, tuple(sign * offset for offset in offsets))
            for part, sign in summands(node)
        ]
        return self.unit_of_sum(terms)

    def _negation_or_logic(self, formula: Formula, node: syntax.Operation) -> Inferred | None:
        units = [self._term(formula, operand).unit for operand in node.operands]
        if node.operator != "neg" or (unit := units[0]) is None:
            return None
        if unit.value is not None:
            return replace(unit, value=-unit.value)
        return unit.to_power(-1) if unit.decibel else unit

    def _product(self, formula: Formula, node: syntax.Operation, added: Offsets) -> Inferred | None:
        for factor, other in (node.operands, node.operands[::-1]):
            if (
                node.operator == "*"
                and isinstance(other, syntax.Call)
                and other.function == "log10"
            ):
                weight = self._term(formula, factor).unit
                inner = Term(formula, other.operands[0], self._unit(formula, other.operands[0]))
                if _is_converted_after(weight, inner.unit, added):
                    return _PLAIN_DB
                return _logarithm(weight, self._ratio_checked(inner).unit)
        left, right = (self._unit(formula, operand) for operand in node.operands)
        if left is None or right is None or left.decibel or right.decibel:
            # No more is known of the whole, so a ratio in it is checked as it stands.
            for operand, unit in zip(node.operands, (left, right), strict=True):
                self._ratio_checked(Term(formula, operand, unit))
            return None
        product = left.times(right if node.operator == "*" else right.to_power(-1))
        if left.value is not None and right.value is not None:
            value = OPERATIONS[node.operator](left.value, right.value)
            return replace(product, value=value) if math.isfinite(value) else None
        if left.dimensions and not product.dimensions:
            return replace(product, cancelled=bool(product.numbers or abs(product.size) > 1e-6))
        return product

    def _power(self, formula: Formula, base: syntax.Node, exponent: syntax.Node) -> Inferred | None:
        unit = self._term(formula, base).unit
        if unit and unit.value == 10 and (tenth := tenth_of(exponent)):
            level = self._term(formula, tenth).unit
            if level and level.value is not None:
                return bare_number(OPERATIONS["^"](10.0, level.value / 10))
            if level and level.decibel and level.dimensions and not level.is_relative:
                return replace(level, decibel=False)
            return BARE if level and level.decibel else None
        power = self._term(formula, exponent).unit
        return unit_of_power(unit, power.value if power else None)

    def _call(self, formula: Formula, node: syntax.Call) -> Inferred | None:
        takes, gives = CALLABLE[node.function].units
        terms = [self._term(formula, operand) for operand in node.operands]
        unit = self.shared_unit(terms) if takes == "alike" else terms[0].unit
        if takes in ("deg", "rad") and not (gives == "bare" and unit and _is_phase(unit)):
            wanted = replace(declared_unit(takes), exact=gives != "bare")
            demand = f"{node.function}() takes {'radians' if takes == 'rad' else 'degrees'}"
            if (
                unit
                and unit.sources
                and unit.converted().usual_name == gives
                and clash(unit, wanted)
            ):
                message = f"{demand}, but {terms[0].text} is in {gives} already"
                self._warn(terms[0], message, f"leave {node.function}() out")
                return None
            if not self.expect(terms[0], wanted, demand):
                return None
            if gives == "bare" and unit and (unit.value is not None or unit.usual_name == "rad"):
                self._warn_of_degrees(filter(looks_like_degrees, self._numbers_in(terms[0])))
        match gives:
            case "deg" | "rad":
                return declared_unit(gives, f"{node.function}()")
            case "root":
                return unit_of_power(unit, 0.5)
            case "same":
                return unit and replace(unit, value=None)
            case "bare":
                return BARE
            case "unknown":
                if node.function == "log10" and unit and unit.value is not None:
                    return bare_number(OPERATIONS["log10"](unit.value))
                return None
            case _:
                assert_never(gives)


def _is_converted_after(weight: Inferred | None, ratio: Inferred | None, offsets: Offsets) -> bool:
    """Whether an offset cancels the units in a logarithm, as in 20 * log10(km / m) + 60."""
    if not (weight and weight.value and ratio and ratio.cancelled and not ratio.dimensions):
        return False
    gap = ratio.converted().size * weight.value / 10
    return abs(gap) > 1 and can_add_up_to(offsets, gap)


def _not_cancelled(ratio: Inferred) -> str:
    units = ", ".join(f"{name} is in {text}" for name, text in ratio.sources)
    return f"the units do not cancel: {units}"


def _is_scaled_ratio(unit: Inferred) -> bool:
    return bool(unit.numbers) and not (unit.dimensions or unit.decibel)


def _ratio_within(node: syntax.Node, unit: Inferred) -> Inferred | None:
    """The unit of a / b in a product such as `diameter * phi / wavelength`, if it is one."""
    is_product = isinstance(node, syntax.Operation) and node.operator in ("*", "/")
    if len(unit.sources) != 3 or not is_product:
        return None
    for source in unit.sources:
        pair = tuple(other for other in unit.sources if other != source)
        third, first, second = (declared_unit(text) for _, text in (source, *pair))
        is_ratio = first.dimensions and same_kind(first, second) and first.size != second.size
        if is_ratio and same_kind(third, unit) and not same_kind(third, first):
            ratio = replace(unit.times(third.to_power(-1)), sources=pair)
            return ratio if abs(abs(ratio.size) - abs(first.size - second.size)) < 1e-6 else None
    return None


def _logarithm(weight: Inferred | None, unit: Inferred | None) -> Inferred | None:
    """The unit of `weight * log10(x)`, where x is in `unit`."""
    if weight is None or weight.value is None:
        return None
    if unit and unit.value is not None:
        return bare_number(weight.value * OPERATIONS["log10"](unit.value))
    if abs(weight.value) not in (10, 20) or (unit and (unit.decibel or unit.has("angle"))):
        return None
    if unit and unit.dimensions:
        level = unit.to_power(weight.value / 10)
        return replace(level, decibel=True, exact=False, from_log=True)
    hertz = declared_unit("Hz")
    may_convert = (
        unit is None
        or unit.numbers
        or any(same_kind(declared_unit(text), hertz) for _, text in unit.sources)
    )
    return _ANY_CONVERSION if may_convert and abs(weight.value) == 10 else _PLAIN_DB


def _is_phase(unit: Inferred) -> bool:
    """Whether an angle in degrees is divided by a bare one, as in cos(pi * phi / 7)."""
    if unit.size or not unit.numbers or unit.converted() is not unit:
        return False
    return sum(unit.numbers) < -7 or (_PI.numbers[0] in unit.numbers and min(unit.numbers) < 0)
