"""The check of one rule: its body, Notes, references and examples, then its names and types."""

import math
from collections import ChainMap
from collections.abc import Callable, Iterable
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter

from maskengine.errors import InputError, quote, suggest
from maskengine.expression import tree as syntax
from maskengine.expression.check import Type
from maskengine.rulefile import models, tree
from maskengine.rulefile.document import Draft, text
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.measurement import check_measurement
from maskengine.rulefile.points import check_table
from maskengine.rulefile.rows import RowBuilder
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Definition, Formula, Frozen, Input, Reference, Value
from maskengine.rulefile.unit_check import check_units
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import ASCII_MINUS
from maskengine.units import find_unit, linear_map

MAX_CHAIN = 50

# Finds the rule that a `rule:` key names, or reports why not and gives None.
Resolve = Callable[[Scalar], Definition | None]


class RuleBuilder:
    """Turns the model of one rule of a file into its checked tree."""

    def __init__(self, draft: Draft, key: Scalar, resolve: Resolve) -> None:
        self.draft, self.checker, self.document = draft, draft.checker, draft.document
        self.report, self.place = draft.source.report, draft.source.place
        self.key, self.entry, self.resolve = key, draft.model.rules[key], resolve
        # A fault in a shared value is the same in every rule, so its message names none.
        self.owner = self.document.id
        self.types = ChainMap({}, draft.types)
        self.inputs: dict[str, Input] = dict(self.document.inputs)
        self.hints: dict[str, str] = {}
        # The inputs whose declaration is itself at fault.
        self.unchecked = {name for name, kind in draft.types.items() if kind is None}
        self.wanted: dict[Formula, tuple[Type, str]] = {}
        self.values = {str(name): name for name in draft.shared[key] | self.entry.where}
        self.rows = RowBuilder(draft.source, self.formula)

    def build(self) -> Definition:
        entry, checker, shared = self.entry, self.checker, self.draft.shared[self.key]
        checker.id(self.key)
        for key in entry.where:
            if key in shared:
                self.report(key, f"'{key}' is already a shared value", "choose another name")
        where = {str(key): self.value(key, value) for key, value in shared.items()}
        self.owner += f"/{self.key}" + (f" ({text(entry.ref)})" if entry.ref else "")
        where |= {str(key): self.value(key, value) for key, value in entry.where.items()}
        if any(value is None for value in where.values()):
            # The missing rule may declare the inputs that the examples give.
            self.unchecked.update(name for example in entry.examples for name in example.given)
        rule = Definition(
            document=self.document,
            name=str(self.key),
            title=text(entry.title),
            about=text(entry.about),
            ref=text(entry.ref),
            kind=text(entry.kind),
            unit=checker.unit(entry.unit),
            inputs=Frozen(self.inputs),
            applies=tuple(map(self.condition, entry.applies)),
            requires=tuple(self.condition(need, need.message) for need in entry.requires),
            where=Frozen({name: value for name, value in where.items() if value}),
            body=self.body(entry, self.key),
            adjustments=tuple(map(self.adjustment, entry.adjustments)),
            tolerances=tuple(map(self.tolerance, entry.tolerances)),
            checked_with=tuple(map(self.companion, entry.checked_with)),
            examples=tuple(map(self.example, entry.examples)),
            departures=checker.departures(entry.departures),
            place=checker.place(self.key),
            axis=text(entry.axis),
            measurement=check_measurement(entry.measurement, entry.unit, self.draft.source),
        )
        self.check_formulas(rule)
        # After another fault, it is not known what the rule reads.
        if entry.axis is not None and not self.draft.source.faults:
            self.check_axis(entry.axis, rule)
        return check_units(rule, self.checker, entry.unit)

    def formula(self, scalar: Scalar, wanted: Type = "number") -> Formula:
        """Parse a formula now; it is checked once the type of every name is known."""
        formula = self.checker.formula(scalar, self.owner)
        self.wanted[formula] = wanted, self.owner
        return formula

    def optional(self, scalar: Scalar | None, wanted: Type = "number") -> Formula | None:
        return None if scalar is None else self.formula(scalar, wanted)

    def body(self, entry: models.Body, key: Scalar, wanted: Type = "number") -> tree.Body:
        self.rows.check_keys(entry)
        if entry.table is not None:
            return check_table(entry.table, self.draft.source, self.formula)
        if entry.formula is not None:
            return self.formula(entry.formula, wanted)
        return self.rows.segments(entry, key)

    def condition(
        self, entry: models.Scope | models.Requirement, message: Scalar | None = None
    ) -> tree.Condition:
        return tree.Condition(self.formula(entry.when, "boolean"), text(entry.ref), text(message))

    def adjustment(self, entry: models.Adjustment) -> tree.Adjustment:
        amount = entry.subtract if entry.add is None else entry.add
        assert amount is not None
        when = self.optional(entry.when, "boolean")
        return tree.Adjustment(text(entry.ref), when, self.formula(amount), entry.add is None)

    def tolerance(self, entry: models.Tolerance) -> tree.Tolerance:
        share = entry.angle_share if entry.peak_share is None else entry.peak_share
        assert share is not None
        if share.number is not None and not 0 <= share.number <= 100:
            self.report(share, "a share is a percentage", "write a number from 0 to 100")
        if entry.peak_share is None and entry.excess is None:
            self.report(share, "a share of angles needs an 'excess'", "add excess: in dB")
        for excess in (entry.excess, entry.spillover):
            if excess is not None and (excess.number or 0) < 0:
                self.report(excess, "an excess cannot be negative", "drop the sign")
        if entry.from_ is not None and entry.to is not None:
            start, end = entry.from_.number, entry.to.number
            if start is not None and end is not None and start >= end:
                hint = "give the smaller angle as 'from'; the range holds on both sides of the axis"
                self.report(entry.to, "no angle is in this range", hint)
        return tree.Tolerance(
            ref=text(entry.ref),
            kind="angles" if entry.peak_share is None else "peaks",
            share=self.formula(share),
            when=self.optional(entry.when, "boolean"),
            excess=self.optional(entry.excess),
            start=self.optional(entry.from_),
            end=self.optional(entry.to),
            each_side=entry.sides == "each",
            spillover=self.optional(entry.spillover),
            excludes_spillover=bool(entry.excludes_spillover and entry.excludes_spillover.truth),
            place=self.place(entry.ref),
        )

    def companion(self, entry: models.Companion) -> tree.Companion:
        others = [name for name in self.draft.masks if name != self.key]
        if entry.rule not in others:
            message = f"{self.document.id} has no other limit or pattern {quote(entry.rule)}"
            self.report(entry.rule, message, suggest(entry.rule, others, "rules"))
        when = self.optional(entry.when, "boolean")
        return tree.Companion(str(entry.rule), when, text(entry.ref))

    def example(self, entry: models.Example) -> tree.Example:
        for key, value in entry.given.items():
            if key in self.unchecked:
                continue
            if key not in self.inputs:
                hint = suggest(key, self.inputs, "inputs")
                self.report(key, f"the example gives an unknown input {quote(key)}", hint)
                continue
            try:
                accept(self.inputs[key], str(value))
            except InputError as error:
                self.report(value, f"bad example: {error}", "give a value that the input allows")
        if entry.of is not None and entry.of not in self.values and entry.of not in self.inputs:
            hint = suggest(entry.of, [*self.values, *self.inputs])
            self.report(entry.of, f"the example is of an unknown name {quote(entry.of)}", hint)
        expect, tolerance = self.expected(entry.expect)
        if entry.tolerance is not None:
            tolerance = entry.tolerance.number or 0.0
            if tolerance < 0:
                self.report(entry.tolerance, "a tolerance cannot be negative", "drop the sign")
        return tree.Example(
            given=Frozen({key: str(value) for key, value in entry.given.items()}),
            expect=expect,
            text=str(entry.expect),
            tolerance=tolerance,
            of=text(entry.of),
            ref=text(entry.ref),
            place=self.place(entry.expect),
        )

    def expected(self, written: Scalar) -> tuple[float | None, float]:
        """The figure, and half a unit of its last digit."""
        plain = written.translate(ASCII_MINUS)
        if plain in ("-inf", "-.inf"):
            return -math.inf, 0.0
        if written.number is None or len(plain) > 30:
            if not written.is_null:
                hint = "write a number with a decimal point and no unit, or null for not specified"
                self.report(written, f"'expect' must be a number, not {quote(written)}", hint)
            return None, 0.0
        try:
            last_digit = Decimal(plain).as_tuple().exponent
        except ArithmeticError:
            last_digit = 0
        return written.number, float(f"0.5e{last_digit}")

    def value(self, key: Scalar, entry: Scalar | models.Value) -> Value | None:
        self.checker.name(key)
        if key in self.document.inputs or key in self.document.constants:
            what = "an input" if key in self.document.inputs else "a constant"
            self.report(key, f"'{key}' is already {what}", "choose another name")
        self.types[str(key)] = None
        full = models.Value(formula=entry) if isinstance(entry, Scalar) else entry
        body: tree.Body | Reference | None
        if full.rule is not None:
            self.rows.check_keys(full)
            body = self.reference(full.rule, full.with_ or {}, full.unit)
        else:
            if full.with_ is not None:
                self.report(key, "'with' goes with 'rule' only", "remove it")
            body = self.body(full, key, wanted=None)
        if body is None:
            return None
        about = text(full.about or full.title)
        unit = self.checker.unit(full.unit)
        return Value(str(key), body, text(full.ref), about, self.place(key), unit)

    def reference(
        self, name: Scalar, written: dict[Scalar, Scalar], unit: Scalar | None
    ) -> Reference | None:
        target = self.resolve(name)
        overrides = {}
        for key, scalar in written.items():
            declared = target.inputs.get(key) if target else None
            if target and not declared:
                hint = suggest(key, target.inputs, "inputs")
                self.report(key, f"{target.id} has no input {quote(key)}", hint)
            if declared and scalar in declared.choices and scalar not in self.document.inputs:
                word = syntax.String(str(scalar), span=(0, len(scalar)))
                overrides[str(key)] = Formula(str(scalar), word, self.place(scalar))
            else:
                wanted = declared.expression_type if declared else None
                overrides[str(key)] = self.formula(scalar, wanted)
        if target is None:
            return None
        for theirs in target.inputs.values():
            if theirs.name not in overrides:
                self.pass_on(theirs, target, name)
        own = {*self.values, *self.document.constants}.intersection(target.inputs)
        own.difference_update(overrides)
        for clash in sorted(own and own & inputs_read(target)):
            what = "a named value" if clash in self.values else "a constant"
            message = f"'{clash}' is {what} here, and so is not passed on to {target.id}"
            hint = f"to set that input add with: {{{clash}: {clash}}}; otherwise rename yours"
            self.report(name, message, hint)
        wanted_unit, own_unit = find_unit(text(unit)), find_unit(target.unit)
        if unit and wanted_unit and own_unit and wanted_unit.kind != own_unit.kind:
            message = f"{target.id} is in {target.unit}, which cannot be converted to {unit}"
            self.report(unit, message, f"give a unit of {own_unit.kind}")
        return Reference(target, Frozen(overrides), self.place(name), text(unit))

    def pass_on(self, theirs: Input, target: Definition, at: Scalar) -> None:
        """Take over an input of a rule that is used, or check that ours can be passed to it."""
        name = theirs.name
        ours = self.inputs.setdefault(name, theirs)
        if name not in self.types:
            # A default that is a formula belongs to the other document's names and units.
            if tree.default_names(ours):
                self.hints[name] = f"declare it under 'inputs' to use this input of {target.id}"
            else:
                self.types[name] = ours.expression_type
        if ours is theirs or name in self.unchecked:
            return
        problem = ""
        both_known = all(unit and find_unit(unit) for unit in (ours.unit, theirs.unit))
        numbers = ours.expression_type == theirs.expression_type == "number"
        if not numbers and ours.type != theirs.type:
            problem = f"is of type {ours.type} here but {theirs.type} in {target.id}"
        elif both_known and not linear_map(ours.unit, theirs.unit):
            problem = f"is in {ours.unit} here but in {theirs.unit} in {target.id}"
        if problem:
            hint = f"declare it alike, or set it: with: {{{name}: ...}}"
            self.report(at, f"the input '{name}' {problem}", hint)

    def check_axis(self, axis: Scalar, rule: Definition) -> None:
        read = inputs_read(rule)
        numbers = [n for n, x in rule.inputs.items() if n in read and x.expression_type == "number"]
        if axis not in numbers:
            message = f"the axis {quote(axis)} is no numeric input that {rule.id} reads"
            self.report(axis, message, suggest(axis, numbers, "inputs"))

    def check_formulas(self, rule: Definition) -> None:
        needs = {
            name: [read for read in tree.names_in(value.body) if read in rule.where]
            for name, value in rule.where.items()
        }
        chain: dict[str, int] = {}
        for name in self.in_order(needs):
            chain[name] = 1 + max((chain[other] for other in needs[name]), default=0)
            if chain[name] == MAX_CHAIN + 1:
                message = f"'{name}' rests on a chain of more than the limit of {MAX_CHAIN} values"
                self.report(self.values[name], message, "merge some of them")
            body = rule.where[name].body
            self.types[name] = self.check(body) if isinstance(body, Formula) else "number"
        for formula in list(self.wanted):
            self.check(formula)

    def check(self, formula: Formula) -> Type:
        wanted, owner = self.wanted.pop(formula)
        return self.checker.check(formula, self.types, wanted, owner, self.hints)

    def in_order(self, needs: dict[str, list[str]]) -> Iterable[str]:
        """The values with each after those it reads. Each cycle is reported, then cut."""
        while True:
            try:
                return list(TopologicalSorter(needs).static_order())
            except CycleError as error:
                cycle = error.args[1][::-1]
                message = f"a cycle of values: {' -> '.join(cycle[:20])}"
                self.report(self.values[cycle[0]], message, "define one without the others")
                needs[cycle[0]] = []
