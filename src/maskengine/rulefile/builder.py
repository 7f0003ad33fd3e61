"""The check of one rule: its references, then the names, types and cycles of its formulas."""

from collections import ChainMap
from collections.abc import Callable, Iterable
from graphlib import CycleError, TopologicalSorter

from maskengine.errors import quote, suggest
from maskengine.expression import tree as syntax
from maskengine.expression.check import Type
from maskengine.rulefile import models, tree
from maskengine.rulefile.bodies import BodyBuilder
from maskengine.rulefile.context import Context, text
from maskengine.rulefile.examples import build_example
from maskengine.rulefile.references import conversion, results
from maskengine.rulefile.sharing import Where
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Definition, Formula, Frozen, Input, Reference, Value
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import read_number
from maskengine.units import find_unit, linear_map

MAX_CHAIN = 50

# Finds the rule that a `rule:` key names, or reports why not and gives None.
Resolve = Callable[[Scalar], Definition | None]


class RuleBuilder:
    def __init__(
        self,
        context: Context,
        document: tree.Document,
        types: dict[str, Type],
        key: Scalar,
        entry: models.Rule,
        resolve: Resolve,
        siblings: Iterable[str],
    ) -> None:
        self.context, self.document, self.resolve = context, document, resolve
        self.key, self.entry, self.siblings = key, entry, siblings
        self.owner = f"{document.id}/{key}" + (f" ({text(entry.ref)})" if entry.ref else "")
        self.types = ChainMap({}, types)
        self.inputs: dict[str, Input] = dict(document.inputs)
        self.hints: dict[str, str] = {}
        self.unchecked = {name for name, kind in types.items() if kind is None}
        self.wanted: dict[Formula, tuple[Type, str]] = {}
        self.values: set[str] = set()
        self.bodies = BodyBuilder(context, self.formula)

    def build(self, shared: Where) -> Definition:
        """`shared` holds the values of the top-level `where` that the rule reads."""
        entry, context = self.entry, self.context
        context.id(self.key)
        self.values.update(shared, entry.where)
        for key in entry.where:
            if key in shared:
                context.report(key, f"'{key}' is already a shared value", "choose another name")
        # A fault in a shared value is the same in every rule, so its message names none.
        own, self.owner = self.owner, self.document.id
        where = {str(key): self.value(key, value) for key, value in shared.items()}
        self.owner = own
        where |= {str(key): self.value(key, value) for key, value in entry.where.items()}
        if any(value is None for value in where.values()):
            # The missing rule may declare the inputs that the examples give.
            self.unchecked.update(name for each in entry.examples for name in each.given)
        rule = Definition(
            document=self.document,
            name=str(self.key),
            title=text(entry.title),
            about=text(entry.about),
            ref=text(entry.ref),
            kind=text(entry.kind),
            unit=context.unit(entry.unit),
            inputs=Frozen(self.inputs),
            applies=tuple(
                tree.Condition(self.formula(each.when, "boolean"), text(each.ref))
                for each in entry.applies
            ),
            requires=tuple(
                tree.Condition(
                    self.formula(each.when, "boolean"), text(each.ref), text(each.message)
                )
                for each in entry.requires
            ),
            where=Frozen({name: value for name, value in where.items() if value}),
            body=self.bodies.body(entry, self.key),
            adjustments=tuple(self.adjustment(each) for each in entry.adjustments),
            tolerances=tuple(self.tolerance(each) for each in entry.tolerances),
            checked_with=tuple(self.companion(each) for each in entry.checked_with),
            examples=tuple(
                build_example(context, each, self.inputs, where, self.unchecked)
                for each in entry.examples
            ),
            departures=context.departures(entry.departures),
            place=context.place(self.key),
        )
        self.check_formulas(rule, {str(key): key for key in shared | entry.where})
        self.check_unit(rule)
        return rule

    def formula(self, scalar: Scalar, wanted: Type) -> Formula:
        """Parse a formula now; it is checked once the type of every name is known."""
        formula = self.context.formula(scalar, self.owner)
        self.wanted[formula] = wanted, self.owner
        return formula

    def optional(self, scalar: Scalar | None, wanted: Type = "number") -> Formula | None:
        return None if scalar is None else self.formula(scalar, wanted)

    def adjustment(self, entry: models.Adjustment) -> tree.Adjustment:
        amount = entry.subtract if entry.add is None else entry.add
        assert amount is not None
        when = self.optional(entry.when, "boolean")
        return tree.Adjustment(
            text(entry.ref), when, self.formula(amount, "number"), entry.add is None
        )

    def tolerance(self, entry: models.Tolerance) -> tree.Tolerance:
        share = entry.angle_share if entry.peak_share is None else entry.peak_share
        assert share is not None
        if share.number is not None and not 0 <= share.number <= 100:
            self.context.report(share, "a share is a percentage", "write a number from 0 to 100")
        if entry.peak_share is None and entry.excess is None:
            self.context.report(share, "a share of angles needs an 'excess'", "add excess: in dB")
        for excess in (entry.excess, entry.spillover):
            if excess is not None and (excess.number or 0) < 0:
                self.context.report(excess, "an excess cannot be negative", "drop the sign")
        if entry.from_ is not None and entry.to is not None:
            start, end = entry.from_.number, entry.to.number
            if start is not None and end is not None and start >= end:
                hint = "give the smaller angle as 'from'; the range holds on both sides of the axis"
                self.context.report(entry.to, "no angle is in this range", hint)
        return tree.Tolerance(
            ref=text(entry.ref),
            kind="angles" if entry.peak_share is None else "peaks",
            share=self.formula(share, "number"),
            when=self.optional(entry.when, "boolean"),
            excess=self.optional(entry.excess),
            start=self.optional(entry.from_),
            end=self.optional(entry.to),
            each_side=entry.sides == "each",
            spillover=self.optional(entry.spillover),
            excludes_spillover=bool(entry.excludes_spillover and entry.excludes_spillover.truth),
            place=self.context.place(entry.ref),
        )

    def companion(self, entry: models.Companion) -> tree.Companion:
        others = [name for name in self.siblings if name != self.key]
        if entry.rule not in others:
            message = f"{self.document.id} has no other limit or pattern {quote(entry.rule)}"
            self.context.report(entry.rule, message, suggest(entry.rule, others, "rules"))
        return tree.Companion(
            str(entry.rule), self.optional(entry.when, "boolean"), text(entry.ref)
        )

    def value(self, key: Scalar, entry: Scalar | models.Value) -> Value | None:
        self.context.name(key)
        if key in self.document.inputs or key in self.document.constants:
            what = "an input" if key in self.document.inputs else "a constant"
            self.context.report(key, f"'{key}' is already {what}", "choose another name")
        self.types[str(key)] = None
        full = (
            models.Value.model_validate({"formula": entry}) if isinstance(entry, Scalar) else entry
        )
        body: tree.Body | Reference | None
        if full.rule is not None:
            self.bodies.check_match(full)
            body = self.reference(full.rule, full.with_ or {})
        else:
            if full.with_ is not None:
                self.context.report(key, "'with' goes with 'rule' only", "remove it")
            body = self.bodies.body(full, key, wanted=None)
        if body is None:
            return None
        about = text(full.about or full.title)
        return Value(str(key), body, text(full.ref), about, self.context.place(key))

    def reference(self, name: Scalar, written: dict[Scalar, Scalar]) -> Reference | None:
        target = self.resolve(name)
        overrides = {}
        for key, scalar in written.items():
            declared = target.inputs.get(key) if target else None
            if target and not declared:
                hint = suggest(key, target.inputs, "inputs")
                self.context.report(key, f"{target.id} has no input {quote(key)}", hint)
            if declared and scalar in declared.choices and scalar not in self.document.inputs:
                word = syntax.String(str(scalar), span=(0, len(scalar)))
                overrides[str(key)] = Formula(str(scalar), word, self.context.place(scalar))
            else:
                overrides[str(key)] = self.formula(
                    scalar, declared.expression_type if declared else None
                )
                if declared:
                    self.check_passed_unit(scalar, declared)
        if target is None:
            return None
        for theirs in target.inputs.values():
            if theirs.name not in overrides:
                self.pass_on(theirs, target, name)
        own = (self.values | set(self.document.constants)).intersection(target.inputs)
        own.difference_update(overrides)
        for clash in sorted(own and own & inputs_read(target)):
            what = "a named value" if clash in self.values else "a constant"
            message = f"'{clash}' is {what} here, and so is not passed on to {target.id}"
            hint = f"to set that input add with: {{{clash}: {clash}}}; otherwise rename yours"
            self.context.report(name, message, hint)
        return Reference(target, Frozen(overrides), self.context.place(name))

    def check_passed_unit(self, scalar: Scalar, theirs: Input) -> None:
        ours = self.document.inputs.get(scalar) or self.document.constants.get(scalar)
        if ours and (better := conversion(scalar, ours.unit, theirs.unit)):
            message = f"'{scalar}' is in {ours.unit}, but '{theirs.name}' takes {theirs.unit}"
            self.context.report(scalar, message, f"'with' converts no units: write {better}")

    def pass_on(self, theirs: Input, target: Definition, at: Scalar) -> None:
        """Take over an input of a rule that is used, or check that ours can be passed to it."""
        name = theirs.name
        ours = self.inputs.setdefault(name, theirs)
        if name not in self.types:
            # A default that is a formula belongs to the other document's names and units.
            if any(default.names for default in ours.defaults):
                self.hints[name] = f"declare it under 'inputs' to use this input of {target.id}"
            else:
                self.types[name] = ours.expression_type
        if ours is theirs or name in self.unchecked:
            return
        problem = ""
        both_known = all(each.unit and find_unit(each.unit) for each in (ours, theirs))
        numbers = ours.expression_type == theirs.expression_type == "number"
        if not numbers and ours.type != theirs.type:
            problem = f"is of type {ours.type} here but {theirs.type} in {target.id}"
        elif both_known and not linear_map(ours.unit, theirs.unit):
            problem = f"is in {ours.unit} here but in {theirs.unit} in {target.id}"
        if problem:
            hint = f"declare it alike, or set it: with: {{{name}: ...}}"
            self.context.report(at, f"the input '{name}' {problem}", hint)

    def check_formulas(self, rule: Definition, keys: dict[str, Scalar]) -> None:
        needs = {
            name: [
                n for each in tree.formulas_in(value.body) for n in each.names if n in rule.where
            ]
            for name, value in rule.where.items()
        }
        chain: dict[str, int] = {}
        for name in self.in_order(needs, keys):
            chain[name] = 1 + max((chain[other] for other in needs[name]), default=0)
            if chain[name] == MAX_CHAIN + 1:
                message = f"'{name}' rests on a chain of more than the limit of {MAX_CHAIN} values"
                self.context.report(keys[name], message, "merge some of them")
            body = rule.where[name].body
            self.types[name] = self.check(body) if isinstance(body, Formula) else "number"
        for formula in list(self.wanted):
            self.check(formula)

    def check(self, formula: Formula) -> Type:
        wanted, owner = self.wanted.pop(formula)
        return self.context.check(formula, self.types, wanted, owner, self.hints)

    def in_order(self, needs: dict[str, list[str]], keys: dict[str, Scalar]) -> Iterable[str]:
        """The values with each after those it reads. Each cycle is reported, then cut."""
        while True:
            try:
                return list(TopologicalSorter(needs).static_order())
            except CycleError as error:
                cycle = error.args[1][::-1]
                message = f"a cycle of values: {' -> '.join(cycle[:20])}"
                self.context.report(keys[cycle[0]], message, "define one without the others")
                needs[cycle[0]] = []

    def check_unit(self, rule: Definition) -> None:
        unit = find_unit(rule.unit)
        if unit and rule.kind == "pattern" and unit.kind not in ("gain", "ratio in dB"):
            hint = "write dBi, dBd or dB, or change the kind"
            self.context.report(self.entry.unit, f"a pattern cannot be in {rule.unit}", hint)
        # Formulas carry no units, so only a bare copy of another rule can be seen to be wrong.
        shifts = [
            -amount if each.subtract else amount
            for each in rule.adjustments
            if each.when is None and (amount := read_number(each.amount.text)) is not None
        ]
        for formula in results(rule.body):
            value = rule.where.get(formula.text)
            if value and isinstance(value.body, Reference):
                source = value.body.target
                _, offset = linear_map(source.unit, rule.unit) or (1, 0)
                if offset and any(abs(shift - offset) < 0.05 for shift in shifts):
                    continue  # An adjustment is the conversion.
                if better := conversion(value.name, source.unit, rule.unit):
                    message = f"this rule gives {source.id} unchanged, which is in {source.unit}"
                    hint = f"use that unit, or write {better}"
                    self.context.report(self.entry.unit, message, hint)
