"""A rule laid out like its printed table, as text and as plain data."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from maskengine.engine.rule import Rule, definition_of
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed
from maskengine.text.layout import columns

Line = tuple[str, ...]


def rule_text(rule: Rule) -> str:
    definition = definition_of(rule)
    document = definition.document
    edition = ", ".join(str(each) for each in (document.publisher, document.year) if each)
    cautions = [f"Caution, {each}" for each in rule.cautions]
    lines = [
        f"{rule.id}   {rule.title}".rstrip(),
        f"{document.title or document.id}{f' ({edition})' if edition else ''}",
        f"{rule.ref}: a {rule.kind} in {rule.unit}",
        *(
            line
            for about in (document.about, definition.about, *cautions)
            for line in textwrap.wrap(about, 100)
        ),
        "",
        *columns(list(_body_lines(definition.body)), indent=2),
    ]
    constants = document.constants.values()
    sections: dict[str, Iterable[Line]] = {
        "where": (line for value in definition.where.values() for line in _value_lines(value)),
        "Adjustments, in order": (
            (a.ref, f"{'subtract' if a.subtract else 'add'} {a.amount.text}", _when(a.when))
            for a in definition.adjustments
        ),
        "Applies when": ((each.ref, each.when.text) for each in definition.applies),
        "Requires": ((each.ref, each.when.text, each.message) for each in definition.requires),
        "Tolerances in a compliance check": (
            (each.ref, tolerance_text(each), _when(each.when)) for each in definition.tolerances
        ),
        "Checked together with": (
            (each.ref, each.rule, _when(each.when)) for each in definition.checked_with
        ),
        "Inputs": (line for each in rule.inputs.values() for line in _input_lines(each)),
        "Constants": ((c.name, f"{c.text} {c.unit}".rstrip(), c.ref) for c in constants),
        "Departures from the print": _departure_lines(definition.departures),
        f"Departures in all of {document.id}": _departure_lines(document.departures),
    }
    for heading, rows in sections.items():
        if laid_out := columns(list(rows), indent=2):
            lines += ["", heading, *laid_out]
    return "\n".join(
        [*lines, "", f"File          {definition.place}", f"Fingerprint   {rule.fingerprint}"]
    )


def tolerance_text(tolerance: tree.Tolerance) -> str:
    """A tolerance in words."""
    what = "side-lobe peaks" if tolerance.kind == "peaks" else "angles"
    what += " outside spillover" if tolerance.excludes_spillover else ""
    parts = {"from {}": tolerance.start, "to {}": tolerance.end}
    text = f"{tolerance.share.text} % of the {what}"
    text += "".join(f" {words.format(each.text)}" for words, each in parts.items() if each)
    text += " on each side may exceed" if tolerance.each_side else " may exceed"
    text += f" by {tolerance.excess.text} dB" if tolerance.excess else ""
    return text + (f"; spillover by {tolerance.spillover.text} dB" if tolerance.spillover else "")


def _bracketed(ref: str) -> str:
    return ref if not ref or ref.startswith("(") else f"({ref})"


def _when(condition: tree.Formula | None) -> str:
    return f"when {condition.text}" if condition else ""


def _body_lines(body: tree.Body, indent: str = "") -> Iterator[Line]:
    if isinstance(body, tree.Formula):
        yield (indent + body.text,)
    elif isinstance(body, tree.Table):
        yield indent + body.over.text, "value, linear between points"
        yield from ((indent + point.x_text, point.y_text) for point in body.points)
    else:
        for row in body.rows:
            ref = _bracketed(row.ref)
            if isinstance(row.body, tree.Segments):
                yield indent + row.label + ":", ref
                yield from _body_lines(row.body, indent + "  ")
            elif isinstance(row.body, tree.Formula):
                yield indent + row.label, f"{row.body.text} {ref}"
            else:
                yield indent + row.label, f"not specified: {row.body.reason} {ref}"
        if body.first_match:
            yield (indent + "(the first row that holds wins)",)


def _value_lines(value: tree.Value) -> Iterator[Line]:
    body, ref = value.body, f"   {_bracketed(value.ref)}"
    if isinstance(body, tree.Formula):
        yield value.name, f"= {body.text}{ref}"
    elif isinstance(body, tree.Reference):
        given = ", ".join(f"{name} = {each.text}" for name, each in body.overrides.items())
        yield value.name, f"= {body.target.id}{f' with {given}' if given else ''}{ref}"
    else:
        for index, line in enumerate(columns(list(_body_lines(body)))):
            yield ("", f"  {line}") if index else (value.name, f"= {line}{ref}")


def _input_lines(declared: tree.Input) -> Iterator[Line]:
    default = ", or else ".join(each.text for each in declared.defaults)
    values = allowed(declared) + (f"; default {default}" if default else "")
    about = f"{declared.about} {_bracketed(declared.ref)}".strip()
    yield declared.name, about or values
    if about:
        yield "", f"  {values}"


def _departure_lines(departures: Iterable[tree.Departure]) -> Iterator[Line]:
    for each in departures:
        parts = {"- printed": each.printed, "  encoded": each.encoded, "  reason": each.reason}
        for label, text in parts.items():
            for index, line in enumerate(textwrap.wrap(text, 88)):
                yield "" if index else label, line


def rule_summary(rule: Rule) -> dict[str, Any]:
    """What `list` says of a rule."""
    return {
        "id": rule.id,
        "title": rule.title,
        "ref": rule.ref,
        "kind": rule.kind,
        "unit": rule.unit,
        "file": definition_of(rule).document.file,
        "cautions": rule.cautions,
    }


def rule_data(rule: Rule) -> dict[str, Any]:
    """What `show` says of a rule. Formulas are text, and the keys are those of a rule file."""
    definition = definition_of(rule)
    document = definition.document
    return {
        **rule_summary(rule),
        "about": definition.about,
        "fingerprint": rule.fingerprint,
        "document": _fields(document, "id", "title", "publisher", "year", "about"),
        "constants": {
            c.name: _fields(c, "value", "unit", "ref") for c in document.constants.values()
        },
        "inputs": {name: _input_data(each) for name, each in rule.inputs.items()},
        "applies": [_fields(each, "when", "ref") for each in definition.applies],
        "requires": [_fields(each, "when", "ref", "message") for each in definition.requires],
        "where": {v.name: {**_body_data(v.body), "ref": v.ref} for v in definition.where.values()},
        **_body_data(definition.body),
        "adjustments": [
            {**_fields(a, "ref", "when"), "subtract" if a.subtract else "add": a.amount.text}
            for a in definition.adjustments
        ],
        "tolerances": [
            {**_fields(each, "ref", "when"), "text": tolerance_text(each)}
            for each in definition.tolerances
        ],
        "checked_with": [_fields(each, "rule", "when", "ref") for each in definition.checked_with],
        "departures": [
            _fields(each, "printed", "encoded", "reason")
            for each in (*definition.departures, *document.departures)
        ],
        "not_encoded": [_fields(each, "ref", "reason") for each in document.not_encoded],
    }


def _fields(item: object, *names: str) -> dict[str, Any]:
    values = {name: getattr(item, name) for name in names}
    return {name: x.text if isinstance(x, tree.Formula) else x for name, x in values.items()}


def _input_data(declared: tree.Input) -> dict[str, Any]:
    keys = ("type", "unit", "choices", "min", "max", "above", "below", "fold", "about", "ref")
    return {**_fields(declared, *keys), "default": [each.text for each in declared.defaults]}


def _body_data(body: tree.Body | tree.Reference | tree.Unspecified) -> dict[str, Any]:
    match body:
        case tree.Formula():
            return {"formula": body.text}
        case tree.Unspecified():
            return {"unspecified": body.reason}
        case tree.Reference():
            return {"rule": body.target.id, "with": {n: f.text for n, f in body.overrides.items()}}
        case tree.Table():
            return {"table": {"over": body.over.text, "points": [[p.x, p.y] for p in body.points]}}
    rows = [{"when": row.label, **_body_data(row.body), "ref": row.ref} for row in body.rows]
    return {"segments": rows, "match": "first" if body.first_match else None}
