"""Rules and explanations as HTML for notebooks. All text goes through `_cell` or `_box`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from itertools import groupby
from typing import Any

from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.outline import (
    OutlineLine,
    as_text,
    default_text,
    outline_with_constants,
    range_text,
)
from maskengine.text.layout import cited
from maskengine.text.numbers import show_value

_MOST_POINTS = 12
_CELL = "text-align:left;vertical-align:baseline;padding:2px 10px"
_LONGEST_UNWRAPPED = 32
_CODE = "font-family:monospace"
_BOLD = "font-weight:bold"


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
    rows += [[_cell(label, _BOLD), _cell(text, span=3)] for label, text in notes]
    return _box(heading, (), rows)


def rule_html(
    rule: tree.Definition,
    inputs: Mapping[str, tree.Input],
    bound: Mapping[str, Any],
    fingerprint: str,
    cautions: Iterable[str],
) -> str:
    sections: dict[str, Iterable[tuple[str, ...]]] = {
        section.heading: _rows(section.lines) for section in outline_with_constants(rule)
    }
    sections["Bound"] = ((name, _bound(rule.inputs[name], x), "") for name, x in bound.items())
    sections["Inputs"] = (
        (name, default_text(declared), range_text(declared)) for name, declared in inputs.items()
    )
    rows = []
    for heading, lines in sections.items():
        for index, (left, right, note) in enumerate(lines):
            if not index:
                rows.append([_cell(heading, _BOLD, span=3)])
            code = [_cell(left, _CODE), _cell(right, _CODE)] if right else [_cell(left, _CODE, 2)]
            rows.append([*code, _cell(note)])
    about = [f"{rule.ref}: a {rule.kind} in {rule.unit}. Fingerprint {fingerprint}"]
    about += [f"Caution, {caution}" for caution in cautions]
    return _box(rule.heading, about, rows)


def _rows(lines: Iterable[OutlineLine]) -> Iterator[tuple[str, ...]]:
    """Each line as its condition, its value and its clause. A long table is cut short."""
    for is_point, group in groupby(lines, lambda line: line.is_point):
        run = list(group)
        for line in run[:_MOST_POINTS] if is_point else run:
            indent, when, value = "  " * line.depth, as_text(line.when), as_text(line.value)
            note = f"{line.message} {cited(line.ref)}" if line.message else line.ref
            yield (indent + when, value, note) if when else (indent + value, "", note)
        if is_point and len(run) > _MOST_POINTS:
            yield f"{indent}...", "...", f"{len(run)} points in all"


def _bound(declared: tree.Input, value: Any) -> str:
    if hasattr(value, "shape"):
        return f"an array of shape {value.shape}"
    return with_unit(show_value(value, 10), declared)
