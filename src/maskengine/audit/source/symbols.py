"""Printed formulas and ranges as values, under a map from their symbols to the file's names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from itertools import islice

import numpy as np

from maskengine.analysis.formula_samples import EVERYWHERE, Array, Samples, agree, evaluate, select
from maskengine.audit.source.items import Item
from maskengine.audit.source.sentences import is_worded
from maskengine.audit.source.text import Table, Text, is_figure
from maskengine.audit.source.trees import Link, links_in, rewritten
from maskengine.expression import tree as syntax
from maskengine.expression.tree import Node
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import written_range
from maskengine.sources.model import Statement
from maskengine.units import linear_map

_MOST_READINGS, _DEEPEST = 150, 5
_ATTENUATION = re.compile(r"attenuat|suppress|dB below", re.IGNORECASE)


@dataclass(frozen=True)
class Trial:
    """What a reading assumes: `names` for symbols that had none, and printed definitions `used`."""

    names: Mapping[str, Node] = field(default_factory=dict)
    used: tuple[Statement, ...] = ()


Reading = tuple[Array, Trial]
NOTHING = Trial()


@dataclass(frozen=True)
class Fit:
    """How far an item agrees with a statement.

    `links` are the item's comparisons that are printed there, and `lacking` the printed ones that
    the item does not have. It `conflicts` if the statement's heading rules the item out.
    """

    statement: Statement
    value: bool
    links: tuple[Link, ...]
    lacking: tuple[Link, ...]
    conflicts: bool
    used: tuple[Statement, ...]

    @property
    def is_whole(self) -> bool:
        return self.value and not self.lacking and not self.conflicts

    @property
    def score(self) -> float:
        in_range = bool(self.links) and not self.lacking
        return self.is_whole + self.value + 1.1 * in_range + 0.2 * len(self.links) - self.conflicts


class Symbols:
    """The meaning of the source's symbols within one rule.

    A symbol is read as the part of the file that `names` gives it, or through any definition that
    the source prints. `choices` are what a symbol without a name may be tried as.
    """

    def __init__(self, text: Text, samples: Samples, names: Mapping[str, Node] | None = None):
        self.text, self.samples, self.names = text, samples, dict(names or {})
        self._readings: dict[object, list[Reading]] = {}
        self._links: dict[object, Trial | None] = {}
        self._masks: dict[Item, list[Array]] = {}
        scope = (*samples.rule.applies, *samples.rule.requires) if samples.rule else ()
        self._scope = [link for test in scope for link in links_in(test.when.node)]

    def bind(self, names: Mapping[str, Node]) -> None:
        if not names:
            return
        self.names |= names
        self._readings.clear()
        self._links.clear()

    def symbols_for(self, name: str) -> list[str]:
        return [symbol for symbol, node in self.names.items() if node == syntax.Name(name)]

    def readings(
        self,
        node: Node,
        trial: Trial = NOTHING,
        choices: Sequence[Node] = (),
        units: tuple[tuple[str, str], ...] = (),
    ) -> list[Reading]:
        """Each set of values that a printed formula may have. `units` are those of its symbols."""
        key = (node, units, tuple(trial.names.items()), tuple(choices))
        if key not in self._readings:
            start = Trial(trial.names)
            found = self._read(node, start, choices, dict(units), ())
            self._readings[key] = list(islice(found, _MOST_READINGS))
        return self._readings[key]

    def _read(
        self,
        node: Node,
        trial: Trial,
        choices: Sequence[Node],
        units: Mapping[str, str],
        inside: tuple[str, ...],
    ) -> Iterator[Reading]:
        forms, symbols = _prepared(node)

        def assign(
            left: Sequence[str], known: dict[str, Array], so_far: Trial
        ) -> Iterator[Reading]:
            if not left:
                yield from ((evaluate(form, known.__getitem__), so_far) for form in forms)
                return
            for values, more in self._meanings(left[0], so_far, choices, units, inside):
                yield from assign(left[1:], {**known, left[0]: values}, more)

        return assign(symbols, {}, trial)

    def _meanings(
        self,
        symbol: str,
        trial: Trial,
        choices: Sequence[Node],
        units: Mapping[str, str],
        inside: tuple[str, ...],
    ) -> Iterator[Reading]:
        def of(target: Node) -> Array:
            if not (theirs := units.get(symbol)) or (ours := self.samples.unit(target)) in (
                "",
                theirs,
            ):
                return self.samples.of(target)
            mapping = linear_map(ours, theirs)
            return self.samples.of(target) * (mapping[0] if mapping else np.nan)

        seen = []
        if target := trial.names.get(symbol) or self.names.get(symbol):
            seen.append(of(target))
            yield seen[0], trial
            for values in () if symbol in units else self._in_printed_units(symbol, target):
                if not any(agree(values, other) for other in seen):
                    seen.append(values)
                    yield values, trial
        if symbol not in inside and len(inside) < _DEEPEST and not (target and choices):
            is_input = isinstance(target, syntax.Name) and target.name in self.samples.inputs
            for values, used in self._defined(symbol, trial, (*inside, symbol)):
                if is_input and is_figure(used[:1]):
                    continue
                if not any(agree(values, other) for other in seen):
                    seen.append(values)
                    yield values, replace(trial, used=trial.used + used)
        for choice in () if target else choices:
            if choice not in trial.names.values():
                yield of(choice), replace(trial, names={**trial.names, symbol: choice})

    def _in_printed_units(self, symbol: str, target: Node) -> Iterator[Array]:
        """A file may convert a name to the unit that a legend gives its symbol."""
        ours = self.samples.unit(target)
        for theirs in dict.fromkeys(x.unit.text for x in self.text.legends.get(symbol, ())):
            if ours and (mapping := linear_map(ours, theirs)) and mapping != (1, 0):
                yield self.samples.of(target) * mapping[0] + mapping[1]

    def _defined(
        self, symbol: str, trial: Trial, inside: tuple[str, ...]
    ) -> list[tuple[Array, Table]]:
        if symbol not in self.text.definitions:
            return []
        key = (symbol, tuple(trial.names.items()), inside)
        if key not in self._readings:
            found = []
            for cases in self.text.definitions.get(symbol, ()):
                for values, more in islice(self._cases(cases, Trial(trial.names), inside), 3):
                    found.append((values, Trial(used=(*cases, *more.used))))
            self._readings[key] = found
        return [(values, more.used) for values, more in self._readings[key]]

    def _cases(self, cases: Table, trial: Trial, inside: tuple[str, ...]) -> Iterator[Reading]:
        if len(cases) == 1 and cases[0].formula:
            yield from self._read(cases[0].formula, trial, (), {}, inside)
            return
        masks, values = [], []
        for case in cases:
            tests = [s.condition for s in (case, *case.headings) if s.condition]
            test = syntax.Operation((syntax.Boolean(True), *tests), "and")
            mask = next(self._read(test, trial, (), dict(case.condition_units), inside), None)
            value = case.formula and next(self._read(case.formula, trial, (), {}, inside), None)
            if mask and value:
                masks.append(mask[0])
                values.append(value[0])
                trial = replace(trial, used=value[1].used)
        if masks:
            yield select(masks, values), trial

    def holds(self, statement: Statement) -> Array | None:
        """The samples that meet a statement's own condition, if its symbols are known."""
        test, units = statement.condition, statement.condition_units
        found = self.readings(test, units=units) if test else [(EVERYWHERE, NOTHING)]
        return found[0][0] if found else None

    def table_values(self, table: Table) -> Array | None:
        return next((values for values, _ in self._cases(table, NOTHING, ())), None)

    def formula_trials(
        self, item: Item, statement: Statement, choices: Sequence[Node] = ()
    ) -> Iterator[Trial]:
        """Each reading under which the two have the same values wherever the item counts."""
        if item.formula is None or statement.formula is None:
            return
        ours = self.samples.of(item.formula)
        masks = [item.where, *self._unswitched(item, item.where)]
        for form in self._forms(item, statement):
            for theirs, trial in self.readings(form, NOTHING, choices):
                if agree(ours, theirs, *masks):
                    yield trial

    def _unswitched(self, item: Item, mask: Array) -> list[Array]:
        """A file may switch a term on or off in a case that the source gives in words."""
        where = self.samples.where
        has_cases = any(isinstance(where[n].body, tree.Segments) for n in item.names if n in where)
        return [mask & self.samples.plain_cases] if has_cases else []

    def _range_masks(self, item: Item | None) -> list[Array]:
        """The samples in which an item's range must be the printed one."""
        if item is None or not item.cases:
            return []
        if item not in self._masks:
            above = reduce(np.logical_and, (case.where for case in item.cases[:-1]), EVERYWHERE)
            self._masks[item] = [above & self.samples.in_scope, *self._unswitched(item, above)]
        return self._masks[item]

    def _forms(self, item: Item, statement: Statement) -> Iterator[Node]:
        """The printed formula, as it is and as its table's cap or its sentence make it."""
        assert item.formula and statement.formula
        yield statement.formula
        if not statement.place.page:
            # Text that was copied out of a page has lost the height of its exponents.
            if "10(" in statement.text:
                yield rewritten(statement.formula, _as_power)
            if re.search("(?:sin|cos|tan)2", statement.text):
                yield rewritten(statement.formula, _as_square)
        for cap, printed in self.text.caps.items():
            if printed.name == statement.name and isinstance(cap.formula, syntax.Call):
                yield replace(cap.formula, operands=(statement.formula, cap.formula.operands[1]))
        if item.numbers and item.numbers[0] < 0 and is_attenuation(self.text, statement.lines):
            yield syntax.Operation((statement.formula,), "neg")

    def link_trials(
        self,
        ours: Link,
        theirs: Link,
        statement: Statement,
        trial: Trial = NOTHING,
        choices: Sequence[Node] = (),
        item: Item | None = None,
    ) -> Iterator[Trial]:
        """Each reading under which two comparisons have one boundary and hold on one side of it."""
        low, high = self.samples.of(ours.low), self.samples.of(ours.high)
        if low.dtype.kind == "U" or ours.is_equality != theirs.is_equality:
            return
        units = statement.condition_units
        for their_low, first in self.readings(theirs.low, trial, choices, units):
            for their_high, second in self.readings(theirs.high, first, choices, units):
                masks = self._range_masks(item)
                if _same_boundary(low, high, their_low, their_high, ours.is_equality) or (
                    masks and agree(low, their_low, *masks) and agree(high, their_high, *masks)
                ):
                    yield replace(second, used=trial.used + first.used + second.used)

    def same_link(self, item: Item, ours: Link, theirs: Link, statement: Statement) -> Trial | None:
        """The reading under which only their signs could still differ, if there is one."""
        key = (ours, theirs, statement.condition_units, item.cases[:-1])
        if key not in self._links:
            self._links[key] = next(self.link_trials(ours, theirs, statement, item=item), None)
        return self._links[key]

    def same_side(self, ours: Node, theirs: Node, statement: Statement) -> bool:
        readings = self.readings(theirs, units=statement.condition_units)
        return any(agree(self.samples.of(ours), values) for values, _ in readings)

    def satisfies(self, equation: Statement, choices: Sequence[Node]) -> bool:
        """Whether a printed equation holds in these samples, with each symbol read by its name."""
        sides = equation.condition.children if equation.condition else ()
        if equation.formula:
            sides = (syntax.Name(equation.name), equation.formula)
        return len(sides) == 2 and any(
            agree(left, right) and not (first.used or second.used)
            for left, first in self.readings(sides[0], NOTHING, choices)
            for right, second in self.readings(sides[1], first, choices)
        )

    def is_natural(self, link: Link, printed: bool = False) -> bool:
        """Whether a comparison only states the end of its input's range, as `0 <= phi` does."""
        if not (bound := link.bound) or link.is_equality:
            return False
        subject, number, is_upper = bound
        if printed and isinstance(subject, syntax.Name):
            subject = self.names.get(subject.name, subject)
        declared = isinstance(subject, syntax.Name) and self.samples.inputs.get(subject.name)
        low, high = written_range(declared) if declared else (-np.inf, np.inf)
        if is_upper:
            return number >= high or (number == 180 and high == np.inf)
        return number <= low or (number == 0 and low == -np.inf and not _is_signed(declared))

    def fit(self, item: Item, statement: Statement) -> Fit:
        trial = next(self.formula_trials(item, statement), None)
        used = list(trial.used if trial else ())
        written = [link for case in item.cases for link in case.links]
        unwritten = [link for case in item.cases for link in case.implied] + self._scope
        links, lacking = [], []
        for theirs in self.text.links[statement]:
            twins = [ours for ours in written if self.same_link(item, ours, theirs, statement)]
            exact = [o for o in twins if o.sign == theirs.sign or is_worded(statement)]
            twins = twins or [o for o in unwritten if self.same_link(item, o, theirs, statement)]
            if exact or (twins and twins[0] not in written):
                links += exact or twins[:1]
                used += (self.same_link(item, links[-1], theirs, statement) or NOTHING).used
            elif twins or not self._may_go_unsaid(item, theirs, statement):
                lacking.append(theirs)
        context = self.context(item, links)
        masks = (self.holds(heading) for heading in statement.headings)
        conflicts = context.any() and any(m is not None and not (m & context).any() for m in masks)
        return Fit(statement, bool(trial), tuple(links), tuple(lacking), conflicts, tuple(used))

    def _may_go_unsaid(self, item: Item, theirs: Link, statement: Statement) -> bool:
        """The end of an input's range may be left out, but not given as another number."""
        if not theirs.bound or not self.is_natural(theirs, printed=True):
            return False
        subject, number, is_upper = theirs.bound
        ends = (link.bound for link in item.links if link.bound and self.is_natural(link))
        return not any(
            upper == is_upper and end != number and self.same_side(ours, subject, statement)
            for ours, end, upper in ends
        )

    def context(self, item: Item, printed: Sequence[Link]) -> Array:
        """The samples that the item is for, leaving aside those of its comparisons."""
        where = EVERYWHERE
        for case in item.cases:
            if not any(link in printed for link in (*case.links, *case.implied)):
                where = where & case.where
            else:
                for link in (link for link in case.links if link not in printed):
                    where = where & self.samples.of(link.node)
        return where


def is_attenuation(text: Text, lines: Sequence[int]) -> bool:
    """Whether a level is printed as how far it lies below another, and so without its minus."""
    above = list(range(max(0, lines[0] - 12), lines[0] + 1))
    return any(_ATTENUATION.search(text.lines[at]) for at in above)


def _is_signed(declared: tree.Input | None | bool) -> bool:
    return isinstance(declared, tree.Input) and declared.max is not None and declared.max <= 90


def _same_boundary(
    low: Array, high: Array, other_low: Array, other_high: Array, equal: bool
) -> bool:
    """`x/a < b` is `x < a*b`, and `x - a < b` is `x < a + b`."""
    ours, theirs = (
        np.subtract(high, low, dtype=float),
        np.subtract(other_high, other_low, dtype=float),
    )
    ratio = ours / theirs
    known = ratio[np.isfinite(ratio)]
    if not known.size or not (equal or known.min() > 0):
        return False
    return agree(ours, theirs * known[0]) or agree(low * other_high, high * other_low)


@lru_cache(maxsize=4096)
def _prepared(node: Node) -> tuple[tuple[Node, ...], tuple[str, ...]]:
    return tuple(dict.fromkeys((node, rewritten(node, _in_degrees)))), syntax.names(node)


def _as_power(node: Node) -> Node | None:
    match node:
        case syntax.Operation((syntax.Number(10), _), "*"):
            return replace(node, operator="^")
    return None


def _as_square(node: Node) -> Node | None:
    match node:
        case syntax.Call((syntax.Operation((syntax.Number(2) as power, angle), "*"),)):
            return syntax.Operation((replace(node, operands=(angle,)), power), "^")
    return None


def _in_degrees(node: Node) -> Node | None:
    """A printed angle is in degrees unless π says otherwise, and a file's must be in radians."""
    if isinstance(node, syntax.Call) and node.function in ("sin", "cos", "tan"):
        if syntax.Name("pi") not in syntax.walk(node):
            inner = rewritten(node.operands[0], _in_degrees)
            return replace(node, operands=(syntax.Call((inner,), "radians"),))
    elif isinstance(node, syntax.Call) and node.function in ("asin", "acos", "atan"):
        inner = rewritten(node.operands[0], _in_degrees)
        return syntax.Call((replace(node, operands=(inner,)),), "degrees")
    return None
