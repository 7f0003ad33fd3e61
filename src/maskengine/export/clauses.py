"""The clause and the wording behind each marked part of a program."""

from collections.abc import Iterator
from contextlib import contextmanager

from maskengine.engine.program import nodes as p
from maskengine.rulefile import tree
from maskengine.text.layout import cited


class Clauses:
    """A row with no clause of its own has that of the row, value or rule round it."""

    def __init__(self, rule: tree.Definition) -> None:
        self._document = rule.document
        self._current: dict[p.Frame, str] = {}

    @contextmanager
    def inside(self, mark: p.Provenance) -> Iterator[None]:
        outer = self._current.get(mark.frame, "")
        if isinstance(mark.subject, tree.Value):
            self._current[mark.frame] = mark.subject.ref
        elif isinstance(mark.subject, tree.Row):
            self._current[mark.frame] = mark.subject.ref or outer
        yield
        self._current[mark.frame] = outer

    def cite(self, mark: p.Provenance, clause: str = "") -> str:
        rule = mark.frame.rule
        clause = clause or self._current.get(mark.frame) or rule.ref
        return clause if rule.document is self._document else f"{rule.document.id} {clause}"

    def describe(self, node: p.Node) -> tuple[str, str]:
        """The clause, with the condition if there is one, and the formula as it was written."""
        if not isinstance(node, p.Provenance):
            return "", ""
        match node.subject:
            case tree.Row(_, body, clause) as row:
                return f"{self.cite(node, clause)}: {row.label}", _text(body)
            case tree.Adjustment(clause, when, amount, subtract):
                note = self.cite(node, clause) + (f": {when.text}" if when else "")
                return note, f"{'subtract' if subtract else 'add'} {amount.text}"
            case tree.Value(_, tree.Reference(target), clause):
                return f"the value of {target.id}", ""
            case tree.Value(_, body, clause):
                return self.cite(node, clause), _text(body)
            case tree.Formula() | tree.Table() as body:
                return self.cite(node), _text(body)
            case tree.Input(ref=clause) if node.formula:
                source = f" {cited(self.cite(node, clause))}" if clause else ""
                return f"its default{source}", node.formula.text
        return f"passed to {node.frame.rule.id}", ""


def _text(body: object) -> str:
    match body:
        case tree.Formula(text):
            return text
        case tree.Table(over):
            return f"a table, linear in {over.text}"
        case tree.Unspecified(reason):
            return f"not specified: {reason}"
    return ""
