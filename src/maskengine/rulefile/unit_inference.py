"""The unit of a formula from the units of its names, with a warning where two of them clash.

None stands for a unit that is not known, and clashes with nothing.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, assert_never

from maskengine.errors import Fault
from maskengine.expression import tree as syntax
from maskengine.expression.functions import OPERATIONS
from maskengine.rulefile.dimensions import (
    BARE,
    Inferred,
    agree,
    bridges,
    declared,
    number,
    same_kind,
)
from maskengine.rulefile.document import Checker
from maskengine.rulefile.tree import Formula
from maskengine.rulefile.unit_hints import Term, fix_text, unit_text, usual_name
from maskengine.text.numbers import MINUS_SIGNS


class _Function(NamedTuple):
    """What a function does to units.

    It `takes` a unit, `any` unit, or arguments that are `alike`. It `gives` a unit, that of its
    arguments (`same`), the `root` of that, or a `bare` number.
    """

    takes: Literal["any", "alike", "deg", "rad"]
    gives: Literal["same", "root", "bare", "unknown", "deg", "rad"]


FUNCTION_UNITS = {
    **dict.fromkeys(("sin", "cos", "tan", "sinc"), _Function("rad", "bare")),
    **dict.fromkeys(("asin", "acos", "atan"), _Function("any", "rad")),
    **dict.fromkeys(("min", "max", "mod"), _Function("alike", "same")),
    **dict.fromkeys(("abs", "floor", "ceil", "round"), _Function("any", "same")),
    **dict.fromkeys(("exp", "cosh", "acosh", "j0", "j1", "sign"), _Function("any", "bare")),
    **dict.fromkeys(("log10", "ln"), _Function("any", "unknown")),
    "atan2": _Function("alike", "rad"),
    "radians": _Function("deg", "rad"),
    "degrees": _Function("rad", "deg"),
    "sqrt": _Function("any", "root"),
}

# Decibels that may turn a level into any other, such as 10 * log10(bandwidth / reference).
_ANY_CONVERSION = Inferred(frozenset({("unknown", 1)}), decibel=True, from_log=True)
# A power of ten whose raised exponent was pasted onto the line: 2.5 * 10-3, or 2.5 × 10 – 3.
_FLAT_POWER = re.compile(
    rf"(?:[*×·⋅∙∗/] *(?=10 ?-[0-9])|\.[0-9]+ *× *)(10 ?[-{MINUS_SIGNS}] ?([0-9]{{1,2}}))(?![0-9.])"
)
_PI = number(math.pi)
_PLAIN_DB = Inferred(decibel=True)


class Inference:
    """Infers the units of formulas that read the same `names`.

    It collects `warnings`, and in `uses` the units in which each name is used. Of two units that
    clash, the one that is not the `preferred` unit is blamed.
    """

    def __init__(
        self, checker: Checker, names: dict[str, Inferred | None], preferred: str = ""
    ) -> None:
        self.checker, self.names, self.preferred = checker, names, declared(preferred)
        self.warnings: list[Fault] = []
        self.uses: dict[str, list[Inferred]] = {}

    def read(self, formula: Formula) -> Term:
        """A whole formula with its unit."""
        if written := self.checker.written.get(formula):
            for power in _FLAT_POWER.finditer(formula.text):
                message = f"'{power[1]}' is read as a subtraction, but may be a power of ten"
                hint = f"write 10^-{power[2]}, or to subtract put brackets round what comes before"
                warn = self.checker.source.warn
                self.warnings.append(warn(written, "power-of-ten", message, hint, power.span(1)))
        return self._term(formula, formula.node)

    def expect(self, term: Term, wanted: Inferred, demand: str) -> bool:
        """Whether a term can be in the unit wanted. If not, warn, starting with `demand`."""
        found = term.unit
        if not wanted.sources:
            return True
        if found is None or not found.sources or not _clash(found, wanted):
            if isinstance(term.node, syntax.Name) and wanted.exact:
                self.uses.setdefault(term.node.name, []).append(wanted)
            return True
        message = f"{demand}, but {term.text} is in {unit_text(found, wanted)}"
        self._warn(term, message, fix_text(term, found, wanted))
        return False

    def alike(self, terms: Sequence[Term]) -> Inferred | None:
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
            if other is None or _is_comparable(other, unit):
                demand = f"{first.text} is in {unit_text(unit, other)}" if other else ""
                holds &= self.expect(term, unit, demand)
            else:
                holds = False
        exact = all(term.unit and term.unit.exact for term in terms)
        return replace(unit, exact=exact) if holds else None

    def total(self, terms: Sequence[Term]) -> Inferred | None:
        """The unit of a sum."""
        values = [t.sign * t.unit.value for t in terms if t.unit and t.unit.value is not None]
        if len(values) == len(terms):
            return number(sum(values))
        if any(term.unit and term.unit.decibel for term in terms):
            return self._total_in_decibels(terms, tuple(filter(None, values)))
        known = [term.unit for term in terms if term.unit and term.unit.sources]
        if len(known) > 1 and all(unit.converted().numbers for unit in known):
            # In a fitted formula each coefficient has a unit of its own.
            return known[0] if all(agree(unit, known[0]) for unit in known) else None
        return self.alike(terms)

    def _total_in_decibels(
        self, terms: Sequence[Term], offsets: tuple[float, ...]
    ) -> Inferred | None:
        levels = [(term, term.unit) for term in terms if term.unit and term.unit.decibel]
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
                if not any(bridges(total.numbers, gap * s) for s in (term.sign, -first.sign)):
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

    def _term(self, formula: Formula, node: syntax.Node, sign: int = 1) -> Term:
        return self._settled(Term(formula, node, self._unit(formula, node), sign))

    def _settled(self, term: Term) -> Term:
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
        gap = ratio.size - declared("%").size
        if abs(gap) < 1e-6 or not bridges(ratio.numbers, gap):
            self._warn(term, _not_cancelled(unit), fix_text(term, unit, BARE))
        return term._replace(unit=None)

    def _unit(self, formula: Formula, node: syntax.Node) -> Inferred | None:
        match node:
            case syntax.Number(value):
                return number(value)
            case syntax.Name(name):
                return _PI if name == "pi" else self.names.get(name)
            case syntax.Operation():
                return self._operation(formula, node)
            case syntax.Call():
                return self._call(formula, node)
            case syntax.Comparison():
                self.alike([self._term(formula, operand) for operand in node.operands])
                return None
            case syntax.Boolean() | syntax.String() | syntax.Membership():
                return None
            case _:
                assert_never(node)

    def _operation(self, formula: Formula, node: syntax.Operation) -> Inferred | None:
        if node.operator in ("+", "-"):
            terms: list[Term] = []
            rest: syntax.Node = node
            while isinstance(rest, syntax.Operation) and rest.operator in ("+", "-"):
                sign = -1 if rest.operator == "-" else 1
                rest, last = rest.operands
                terms.append(self._term(formula, last, sign))
            return self.total([self._term(formula, rest), *reversed(terms)])
        if node.operator in ("*", "/"):
            return self._product(formula, node)
        if node.operator == "^":
            return self._power(formula, *node.operands)
        units = [self._term(formula, operand).unit for operand in node.operands]
        if node.operator != "neg" or (unit := units[0]) is None:
            return None
        if unit.value is not None:
            return replace(unit, value=-unit.value)
        return unit.to_power(-1) if unit.decibel else unit

    def _product(self, formula: Formula, node: syntax.Operation) -> Inferred | None:
        for factor, other in (node.operands, node.operands[::-1]):
            if (
                node.operator == "*"
                and isinstance(other, syntax.Call)
                and other.function == "log10"
            ):
                weight = self._term(formula, factor).unit
                return _logarithm(weight, self._term(formula, other.operands[0]).unit)
        left, right = (self._unit(formula, operand) for operand in node.operands)
        if left is None or right is None or left.decibel or right.decibel:
            # No more is known of the whole, so a ratio in it is checked as it stands.
            for operand, unit in zip(node.operands, (left, right), strict=True):
                self._settled(Term(formula, operand, unit))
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
        if unit and unit.value == 10 and (tenth := _tenth_of(exponent)):
            level = self._term(formula, tenth).unit
            if level and level.value is not None:
                return number(OPERATIONS["^"](10.0, level.value / 10))
            if level and level.decibel and level.dimensions and not level.is_relative:
                return replace(level, decibel=False)
            return BARE if level and level.decibel else None
        power = self._term(formula, exponent).unit
        return _raised(unit, power.value if power else None)

    def _call(self, formula: Formula, node: syntax.Call) -> Inferred | None:
        takes, gives = FUNCTION_UNITS[node.function]
        terms = [self._term(formula, operand) for operand in node.operands]
        unit = self.alike(terms) if takes == "alike" else terms[0].unit
        if takes in ("deg", "rad") and not (gives == "bare" and unit and _is_phase(unit)):
            wanted = replace(declared(takes), exact=gives != "bare")
            demand = f"{node.function}() takes {'radians' if takes == 'rad' else 'degrees'}"
            if (
                unit
                and unit.sources
                and usual_name(unit.converted()) == gives
                and _clash(unit, wanted)
            ):
                message = f"{demand}, but {terms[0].text} is in {gives} already"
                self._warn(terms[0], message, f"leave {node.function}() out")
                return None
            if not self.expect(terms[0], wanted, demand):
                return None
        match gives:
            case "deg" | "rad":
                return declared(gives, f"{node.function}()")
            case "root":
                return _raised(unit, 0.5)
            case "same":
                return unit and replace(unit, value=None)
            case "bare":
                return BARE
            case "unknown":
                if node.function == "log10" and unit and unit.value is not None:
                    return number(OPERATIONS["log10"](unit.value))
                return None
            case _:
                assert_never(gives)


def _not_cancelled(ratio: Inferred) -> str:
    units = ", ".join(f"{name} is in {text}" for name, text in ratio.sources)
    return f"the units do not cancel: {units}"


def _is_scaled_ratio(unit: Inferred) -> bool:
    return bool(unit.numbers) and not (unit.dimensions or unit.decibel)


def _ratio_within(node: syntax.Node, unit: Inferred) -> Inferred | None:
    """The unit of a / b in a product such as `diameter * phi / wavelength`, if it is one."""
    if len(unit.sources) != 3 or getattr(node, "operator", "") not in ("*", "/"):
        return None
    for source in unit.sources:
        pair = tuple(other for other in unit.sources if other != source)
        third, first, second = (declared(text) for _, text in (source, *pair))
        is_ratio = first.dimensions and same_kind(first, second) and first.size != second.size
        if is_ratio and same_kind(third, unit) and not same_kind(third, first):
            ratio = replace(unit.times(third.to_power(-1)), sources=pair)
            return ratio if abs(abs(ratio.size) - abs(first.size - second.size)) < 1e-6 else None
    return None


def _tenth_of(node: syntax.Node) -> syntax.Node | None:
    """The x of `x / 10` or `0.1 * x`."""
    match node:
        case syntax.Operation((part, syntax.Number(10)), "/") | syntax.Operation(
            (syntax.Number(0.1), part) | (part, syntax.Number(0.1)), "*"
        ):
            return part
    return None


def _raised(unit: Inferred | None, exponent: float | None) -> Inferred | None:
    if unit is None or unit.decibel:
        return None
    if exponent is None or not 0 < abs(exponent) < 100:
        return None if unit.dimensions or unit.size else BARE
    if unit.value is not None:
        return number(OPERATIONS["^"](unit.value, exponent))
    return unit.to_power(exponent)


def _logarithm(weight: Inferred | None, unit: Inferred | None) -> Inferred | None:
    """The unit of `weight * log10(x)`, where x is in `unit`."""
    if weight is None or weight.value is None:
        return None
    if unit and unit.value is not None:
        return number(weight.value * OPERATIONS["log10"](unit.value))
    if abs(weight.value) not in (10, 20) or (unit and (unit.decibel or unit.has("angle"))):
        return None
    if unit and unit.dimensions:
        level = unit.to_power(weight.value / 10)
        return replace(level, decibel=True, exact=False, from_log=True)
    hertz = declared("Hz")
    may_convert = (
        unit is None
        or unit.numbers
        or any(same_kind(declared(text), hertz) for _, text in unit.sources)
    )
    return _ANY_CONVERSION if may_convert and abs(weight.value) == 10 else _PLAIN_DB


def _is_phase(unit: Inferred) -> bool:
    """Whether an angle in degrees is divided by a bare one, as in cos(pi * phi / 7)."""
    if unit.size or not unit.numbers or unit.converted() is not unit:
        return False
    return sum(unit.numbers) < -7 or (_PI.numbers[0] in unit.numbers and min(unit.numbers) < 0)


def _is_comparable(first: Inferred, second: Inferred) -> bool:
    """Whether two units are of one kind, or are both levels."""
    return (
        first.dimensions == second.dimensions
        or (first.has("power") and second.has("power"))
        or (first.is_below_carrier and second.is_below_carrier)
    )


def _clash(found: Inferred, wanted: Inferred) -> bool:
    if same_kind(found, wanted):
        return not agree(found, wanted)
    if found.is_below_carrier and wanted.is_below_carrier:
        return found.exact and wanted.exact
    # A bare number could have changed the kind, and ratios go by many names.
    return all(
        unit.exact and unit.dimensions and not unit.is_relative and unit.name
        for unit in (found, wanted)
    )
