"""Departures that state a condition or a formula which the file no longer has."""

import re
from collections.abc import Iterable, Iterator

from maskengine.audit.findings import Finding, finding
from maskengine.audit.source.trees import Link
from maskengine.expression import tree as syntax
from maskengine.expression.parser import parse
from maskengine.expression.printer import to_text
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import bounds
from maskengine.rulefile.linker import CheckedFile

# A comma parts statements only outside the brackets of a call, and 2,5 is one number.
_BREAK = re.compile(r";|,\s(?![^()]*\))")
_TRIMMINGS = re.compile(r"^\s*(?:and\s+)?(?:\w+\s*=(?!=))?|(?:\s(?:is|are) required)?\.?\s*$")
_TOKEN = re.compile(r"[\d.]+(?:e[-+]?\d+)?|\w+|\S")


def stale_departures(checked: CheckedFile) -> Iterator[Finding]:
    """Only a statement that stands alone in `encoded` counts. One inside a sentence may explain."""
    owners = [(rule, [rule], rule.departures) for rule in checked.rules.values()]
    everywhere = (None, list(checked.rules.values()), checked.document.departures)
    for rule, rules, departures in (*owners, everywhere):
        encoded = _Encoded(checked.document, rules if departures else [])
        for departure in departures:
            for written, node in _statements(departure):
                if encoded.knows(node) and not encoded.has(node):
                    owner = "the rule" if rule else "the file"
                    message = (
                        f"a departure says that '{written}' is encoded, but {owner} does not "
                        "have it; correct whichever of the two is wrong"
                    )
                    yield finding("error", "stale-departure", rule, departure.place, message)


def _statements(departure: tree.Departure) -> Iterator[tuple[str, syntax.Node]]:
    """The conditions and formulas of `encoded`, with both halves of `0 for elevation > 30`."""
    for piece in _BREAK.split(" ".join(departure.encoded.split())):
        halves = [_TRIMMINGS.sub("", half).strip() for half in piece.split(" for ")]
        try:
            nodes = [parse(half) for half in halves]
        except syntax.ExpressionError:
            continue
        yield from zip(halves, nodes, strict=True)


class _Encoded:
    """The conditions and formulas of some rules, and of the inputs that they share."""

    def __init__(self, document: tree.Document, rules: list[tree.Definition]) -> None:
        inputs = {name: declared for rule in rules for name, declared in rule.inputs.items()}
        inputs |= document.inputs
        values = [value for rule in rules for value in rule.where.values()]
        formulas = [formula for rule in rules for formula in tree.own_formulas(rule)]
        formulas += [formula for value in values for formula in tree.formulas_in(value.body)]
        formulas += [default for declared in inputs.values() for default in declared.defaults]
        self.names = {*inputs, *document.constants, *(value.name for value in values)}
        self.conditions = [_links(formula.node) for formula in formulas]
        self.conditions += [_bounds(declared) for declared in inputs.values()]
        # A departure may speak of what a condition leaves out.
        self.denials = {link.opposite for formula in formulas for link in _links(formula.node)}
        self.formulas = [_spelling(formula.node) for formula in formulas]
        self.formulas += [
            f" -{_spelling(adjustment.amount.node)}"
            for rule in rules
            for adjustment in rule.adjustments
            if adjustment.subtract
        ]

    def knows(self, node: syntax.Node) -> bool:
        """Whether it is written in the file's names, and is more than one of them."""
        names = set(syntax.names(node))
        return bool(names) and names <= self.names and isinstance(node, syntax.Compound)

    def has(self, node: syntax.Node) -> bool:
        if isinstance(node, syntax.Operation) and node.operator in ("and", "or", "not"):
            return all(self.has(part) for part in node.operands if self.knows(part))
        if isinstance(node, syntax.Comparison):
            links = _links(node)
            return links <= self.denials or any(links <= condition for condition in self.conditions)
        return any(_spelling(node) in formula for formula in self.formulas)


def _links(node: syntax.Node) -> set[Link]:
    """Each comparison as it is written. Unlike `links_in`, it takes words too and ignores `not`."""
    return {
        Link.of(*link)
        for part in syntax.walk(node)
        if isinstance(part, syntax.Comparison)
        for link in zip(part.operands, part.operators, part.operands[1:], strict=False)
    }


def _bounds(owner: tree.Input) -> set[Link]:
    name, ends = syntax.Name(owner.name), bounds(owner)
    return {Link.of(name, sign, parse(repr(value))) for sign, value in ends.items()}


def _spelling(node: syntax.Node) -> str:
    """Tokens with a space round each, so that one formula can be found inside another."""
    return f" {' '.join(_same_numbers(_TOKEN.findall(to_text(node))))} "


def _same_numbers(tokens: Iterable[str]) -> Iterator[str]:
    return (repr(float(token)) if re.match(r"\.?\d", token) else token for token in tokens)
