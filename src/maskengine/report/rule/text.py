"""A rule's outline as text, laid out like its printed table."""

import textwrap
from collections.abc import Iterable, Iterator

from maskengine.engine.rule import Rule, definition_of
from maskengine.rulefile import tree
from maskengine.rulefile.outline import (
    OutlineLine,
    as_text,
    default_text,
    outline_with_constants,
    range_text,
)
from maskengine.text.layout import cited, columns

Cells = tuple[str, ...]


def rule_text(rule: Rule) -> str:
    """What `maskengine show` prints: the rule's rows, Notes, inputs and departures."""
    definition = definition_of(rule)
    document = definition.document
    edition = ", ".join(str(part) for part in (document.publisher, document.year) if part)
    cautions = [f"Caution, {caution}" for caution in rule.cautions]
    lines = [
        f"{rule.id}   {rule.title}".rstrip(),
        f"{document.title or document.id}{f' ({edition})' if edition else ''}",
        f"{rule.ref}: a {rule.kind} in {rule.unit}",
    ]
    for paragraph in (document.about, definition.about, *cautions):
        lines += textwrap.wrap(paragraph, 100)
    sections: dict[str, Iterable[Cells]] = {
        section.heading: map(_note_cells if section.by_clause else _row_cells, section.lines)
        for section in outline_with_constants(definition)
    }
    sections["Inputs"] = _input_cells(rule.inputs.values())
    sections["Departures from the print"] = _departure_cells(definition.departures)
    sections[f"Departures in all of {document.id}"] = _departure_cells(document.departures)
    for heading, rows in sections.items():
        if laid_out := columns(list(rows), indent=2):
            lines += ["", heading, *laid_out]
    lines += ["", f"File          {definition.place}", f"Fingerprint   {rule.fingerprint}"]
    return "\n".join(lines)


def _row_cells(line: OutlineLine) -> Cells:
    indent, when, value = "  " * line.depth, as_text(line.when), as_text(line.value).rstrip()
    if not when:
        return (f"{indent}{value}   {cited(line.ref)}",)
    return indent + when + ("" if value else ":"), f"{value} {cited(line.ref)}".lstrip()


def _note_cells(line: OutlineLine) -> Cells:
    when = f"when {as_text(line.when)} " if line.when else ""
    return line.ref, as_text(line.value), when + line.message


def _input_cells(inputs: Iterable[tree.Input]) -> Iterator[Cells]:
    for declared in inputs:
        values = "; ".join(filter(None, (range_text(declared), default_text(declared))))
        about = f"{declared.about} {cited(declared.ref)}".strip()
        yield declared.name, about or values
        if about:
            yield "", f"  {values}"


def _departure_cells(departures: Iterable[tree.Departure]) -> Iterator[Cells]:
    for departure in departures:
        texts = (departure.printed, departure.encoded, departure.reason)
        for label, text in zip(("- printed", "  encoded", "  reason"), texts, strict=True):
            for index, line in enumerate(textwrap.wrap(text, 88)):
                yield "" if index else label, line
