"""Rules and explanations as HTML for notebooks. All text goes through `_cell` or `_box`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed, with_unit
from maskengine.text.layout import cited
from maskengine.text.numbers import show_value

_MOST_POINTS = 12
_CELL = "text-align:left;vertical-align:baseline;padding:2px 10px"
_LONGEST_UNWRAPPED = 32
_CODE = "font-family:monospace"

Line = tuple[str, str, str]


def _cell(text: str, style: str = "", span: int = 1) -> str:
    wrap = "pre-wrap" if len(text) > _LONGEST_UNWRAPPED else "pre"
    return f'<td colspan="{span}" style="{_CELL};white-space:{wrap};{style}">{escape(text)}</td>'


def _box(heading: str, about: Iterable[str], rows: Iterable[Sequence[str]]) -> str:
    lines = "".join(f"<div>{escape(line)}</div>" for line in about)
    table = "".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    # The classes keep a notebook from typesetting what stands between two dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><strong>{escape(heading)}</strong>{lines}'
        f'<table style="margin:6px 0;table-layout:auto;font-size:inherit">{table}</table></div>'
    )


def explanation_html(
    heading: str, steps: Iterable[Sequence[str]], notes: Iterable[tuple[str, str]]
) -> str:
    rows = [
        [_cell(ref), _cell(when, _CODE), _cell(worked, _CODE), _cell(amount, "text-align:right")]
        for ref, when, worked, amount in steps
    ]
    rows += [[_cell(label, "font-weight:bold"), _cell(text, span=3)] for label, text in notes]
    return _box(heading, (), rows)


def rule_html(
    rule: tree.Definition,
    inputs: Mapping[str, tree.Input],
    bound: Mapping[str, Any],
    fingerprint: str,
) -> str:
    sections: dict[str, Iterable[Line]] = {
        "value": _lines("", rule.body, ""),
        "where": (line for v in rule.where.values() for line in _lines(v.name, v.body, v.ref)),
        "adjusted": ((a.when.text if a.when else "", _amount(a), a.ref) for a in rule.adjustments),
        "applies": ((each.when.text, "", each.ref) for each in rule.applies),
        "requires": ((each.when.text, "", each.ref) for each in rule.requires),
        "bound": ((name, _bound(rule.inputs[name], value), "") for name, value in bound.items()),
        "inputs": ((name, _default(each), allowed(each)) for name, each in inputs.items()),
    }
    rows = []
    for label, lines in sections.items():
        for index, (left, right, note) in enumerate(lines):
            head = _cell("" if index else label, "font-weight:bold")
            rows.append([head, _cell(left, _CODE), _cell(right, _CODE), _cell(note)])
    about = [f"{rule.ref}: a {rule.kind} in {rule.unit}. Fingerprint {fingerprint}"]
    about += [f"Caution, {each}" for each in tree.cautions(rule)]
    return _box(f"{rule.id}: {rule.title}" if rule.title else rule.id, about, rows)


def _lines(
    label: str, body: tree.Body | tree.Reference | tree.Unspecified, ref: str
) -> Iterator[Line]:
    """A body beside its label, with its rows or points set in below."""
    indent = label[: len(label) - len(label.lstrip())] + "  " * bool(label)
    match body:
        case tree.Formula(text):
            yield label, text, ref
        case tree.Unspecified(reason):
            yield label, "not specified", f"{reason} {cited(ref)}" if ref else reason
        case tree.Reference(target, overrides):
            given = "".join(f", with {name} = {each.text}" for name, each in overrides.items())
            yield label, target.id + given, ref
        case tree.Table(over, points):
            yield label, f"linear in {over.text}", ref
            yield from ((indent + p.x_text, p.y_text, "") for p in points[:_MOST_POINTS])
            if len(points) > _MOST_POINTS:
                yield f"{indent}...", "...", f"{len(points)} points in all"
        case tree.Segments(rows, first_match):
            if label:
                yield label, "", ref
            for row in rows:
                yield from _lines(indent + row.label, row.body, row.ref)
            if first_match:
                yield "", "", "the first row that holds wins"


def _amount(adjustment: tree.Adjustment) -> str:
    return f"{'subtract' if adjustment.subtract else 'add'} {adjustment.amount.text}"


def _bound(declared: tree.Input, value: Any) -> str:
    if hasattr(value, "shape"):
        return f"an array of shape {value.shape}"
    return with_unit(show_value(value, 10), declared)


def _default(declared: tree.Input) -> str:
    texts = [each.text for each in declared.defaults]
    return f"default {', or else '.join(texts)}" if texts else ""
