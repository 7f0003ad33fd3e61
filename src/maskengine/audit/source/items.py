"""Each item of a rule, with the search that suits it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from maskengine.audit.source.conditions import find_limit, stated
from maskengine.audit.source.encoded import shape_of_node
from maskengine.audit.source.evidence import MATCHED, Evidence, Search, best, together
from maskengine.audit.source.formulas import find_formula
from maskengine.audit.source.points import PrintedPoint, find_points
from maskengine.audit.source.results import Kind
from maskengine.audit.source.rows import RowSearch
from maskengine.audit.source.tolerances import find_tolerance
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.rulefile.source import Place

_CONVERSION = Evidence("declared", reason="It only converts units")


@dataclass(frozen=True)
class Item:
    kind: Kind
    place: Place
    text: str
    ref: str
    evidence: Evidence


def find_definition(
    search: Search, formula: tree.Formula, ref: str, name: str, unit: str | None
) -> Evidence:
    if search.encoded.converts_units(formula.node, unit):
        return _CONVERSION
    if _is_condition(formula.node):
        return together(_condition(search, formula, ref))
    return find_formula(search, formula.node, ref, name, unit or "")


def _is_condition(node: syntax.Node) -> bool:
    logical = isinstance(node, syntax.Operation) and node.operator in ("and", "or", "not")
    return logical or isinstance(node, syntax.Comparison)


def _condition(search: Search, condition: tree.Formula | None, ref: str) -> list[Evidence]:
    """A comparison without numbers counts only if the source or a departure speaks of it."""
    limits = search.encoded.limits(condition.node) if condition else []
    found = [(limit, find_limit(search, limit, ref)) for limit in limits]
    return [evidence for limit, evidence in found if stated(limit) or evidence or evidence.reason]


class RuleItems:
    """`points` collects the printed pairs of every table that the rule takes points from."""

    def __init__(self, search: Search, rule: tree.Definition) -> None:
        self.search, self.rule = search, rule
        self.points: list[PrintedPoint] = []

    def run(self) -> list[Item]:
        """The body comes first: where it is found is where the rest is looked for."""
        rule = self.rule
        items = list(self._body(rule.body, rule.ref, "", rule.place))
        for value in rule.where.values():
            items += self._body(value.body, value.ref or rule.ref, value.name, value.place)
        conditions: list[tuple[Kind, tree.Condition]] = [("scope", each) for each in rule.applies]
        conditions += [("requirement", each) for each in rule.requires]
        for kind, each in conditions:
            if parts := _condition(self.search, each.when, each.ref):
                items.append(Item(kind, each.when.place, each.when.text, each.ref, together(parts)))
        items += filter(None, map(self._adjustment, rule.adjustments))
        items += filter(None, map(self._tolerance, rule.tolerances))
        return _with_inlined(items, rule)

    def _body(
        self, body: tree.Body | tree.Reference, ref: str, name: str, place: Place
    ) -> Iterator[Item]:
        search, unit = self.search, "" if name else self.rule.unit
        if isinstance(body, tree.Formula):
            found = find_definition(search, body, ref, name, None if name else unit)
            # Without numbers there is only something to say if the source defines it too.
            if found.lines or (shape_of_node(body.node).terms and found != MATCHED):
                search.home.update(found.lines if found and not name else ())
                text = f"{name} = {body.text}" if name else body.text
                kind: Kind = "definition" if name else "formula"
                yield Item(kind, place if name else body.place, text, ref, found)
        elif isinstance(body, tree.Table):
            points, printed = find_points(search, body, ref)
            self.points += printed
            for point, found in points:
                if point.formula:
                    parts = syntax.Number(point.x), point.formula.node
                    found = together([find_formula(search, part, ref, "", "") for part in parts])
                yield Item("point", point.place, f"{point.x_text}: {point.y_text}", ref, found)
        elif isinstance(body, tree.Reference):
            for target, formula in body.overrides.items():
                if shape_of_node(formula.node).terms:
                    found = find_definition(
                        search, formula, ref, target, body.target.inputs[target].unit
                    )
                    yield Item(
                        "definition", formula.place, f"{target} = {formula.text}", ref, found
                    )
        else:
            yield from self._rows(body, ref, name)

    def _rows(self, segments: tree.Segments, ref: str, name: str) -> Iterator[Item]:
        for row in segments.rows:
            if isinstance(row.body, tree.Segments):
                yield from self._rows(
                    row.body, row.ref if self.search.text.at(row.ref) else ref, name
                )
        for row, found in RowSearch(
            self.search, segments, ref, name, "" if name else self.rule.unit
        ).run():
            value = f": {row.body.text}" if isinstance(row.body, tree.Formula) else ""
            yield Item("row", row.place, row.label + value, row.ref or ref, found)

    def _adjustment(self, adjustment: tree.Adjustment) -> Item | None:
        amount, ref = adjustment.amount, adjustment.ref
        parts = _condition(self.search, adjustment.when, ref)
        if shape_of_node(amount.node).terms:
            parts.insert(0, self._amount(adjustment))
        text = f"{'subtract' if adjustment.subtract else 'add'} {amount.text}"
        text += f" when {adjustment.when.text}" if adjustment.when else ""
        return Item("adjustment", amount.place, text, ref, together(parts)) if parts else None

    def _amount(self, adjustment: tree.Adjustment) -> Evidence:
        """A sentence gives the size, and an equation gives it with its sign, as in G - 1.7."""
        node, unit = adjustment.amount.node, self.rule.unit
        sign = "-" if adjustment.subtract else "+"
        forms = [node, syntax.Operation((syntax.Name("it"), node), sign)]
        if adjustment.subtract:
            forms.append(syntax.Operation((node,), "neg"))
        return best(find_formula(self.search, form, adjustment.ref, "", unit) for form in forms)

    def _tolerance(self, tolerance: tree.Tolerance) -> Item | None:
        parts = find_tolerance(self.search, tolerance, self.rule)
        formulas = (tolerance.excess, tolerance.start, tolerance.end, tolerance.spillover)
        named = zip(("by", "from", "to", "spillover"), formulas, strict=True)
        text = f"{tolerance.share.text} % of the {tolerance.kind}"
        text += "".join(f", {word} {each.text}" for word, each in named if each)
        return (
            Item("tolerance", tolerance.place, text, tolerance.ref, together(parts))
            if parts
            else None
        )


def _with_inlined(items: list[Item], rule: tree.Definition) -> list[Item]:
    """A value that the print spells out inside another formula is found with that formula."""
    hosts = {
        formula.place.line: item.evidence
        for item in items
        for formula in item.evidence.inlined
        if item.evidence
    }
    lines = {value.place.line: value.body for value in rule.where.values()}
    found = []
    for item in items:
        body = lines.get(item.place.line)
        host = hosts.get(body.place.line if isinstance(body, tree.Formula) else item.place.line)
        if host and item.evidence.status != "matched":
            item = replace(item, evidence=Evidence("matched", host.lines))
        found.append(item)
    return found
