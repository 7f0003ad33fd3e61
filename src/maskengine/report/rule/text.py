"""Rules and documents as text. A rule is laid out like its printed table."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping

from maskengine.engine.rule import Rule, definition_of
from maskengine.rulefile import tree
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.listing import ListedDocument, by_service
from maskengine.rulefile.outline import (
    OutlineLine,
    as_text,
    default_text,
    outline_with_constants,
    range_text,
)
from maskengine.text.layout import cited, columns
from maskengine.text.numbers import counted

Cells = tuple[str, ...]


def rule_text(rule: Rule) -> str:
    """What `maskengine show` prints: the rule's rows, Notes, inputs and departures."""
    definition = definition_of(rule)
    document = definition.document
    cautions = [f"Caution, {caution}" for caution in rule.cautions]
    lines = [
        f"{rule.id}   {rule.title}".rstrip(),
        _title(document),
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
    lines += _section_lines(sections)
    lines += ["", f"File          {definition.place}", f"Fingerprint   {rule.fingerprint}"]
    return "\n".join(lines)


def document_text(checked: CheckedFile) -> str:
    """What `maskengine show` prints of a document: a line for each rule, and what it leaves out."""
    document, rules = checked.document, checked.rules.values()
    lines = [f"{document.id}   {_title(document)}"]
    for paragraph in (document.about, document.caution and f"Caution: {document.caution}"):
        lines += textwrap.wrap(paragraph, 100)
    left_out = ", ".join(clause.ref for clause in document.not_encoded)
    lines += _section_lines(
        {
            "Rules": [(rule.name, rule.kind, rule.unit, rule.title) for rule in rules],
            "Inputs": [(line,) for line in textwrap.wrap(", ".join(document.inputs), 98)],
            "Not encoded": [(line,) for line in textwrap.wrap(left_out, 98)],
        }
    )
    departures = len(document.departures) + sum(len(rule.departures) for rule in rules)
    return "\n".join(
        [
            *lines,
            "",
            f"Departures from the print: {departures}. File: {document.file}",
            f"`maskengine show {next(iter(rules)).id}` lays out one rule, and --verbose each.",
        ]
    )


def documents_text(documents: Iterable[ListedDocument]) -> str:
    """What a bare `maskengine list` prints: a line for each document, under its service."""
    rows: list[Cells] = []
    for service, group in by_service(documents).items():
        rows += [("",), (service,)]
        rows += [(f"  {one.id}", _contents(one), one.title) for one in group]
    hint = "`maskengine show DOCUMENT` lists its rules, and `maskengine list WORD` searches them."
    return "\n".join([*columns(rows[1:]), "", hint])


def _contents(document: ListedDocument) -> str:
    kinds = {rule.kind for rule in document.rules}
    count = len(document.rules)
    word = kinds.pop() if kinds in ({"limit"}, {"pattern"}) else "rule"
    return " " * (count < 10) + counted(count, word)


def _title(document: tree.Document) -> str:
    edition = ", ".join(str(part) for part in (document.publisher, document.year) if part)
    return f"{document.title or document.id}{f' ({edition})' if edition else ''}"


def _section_lines(sections: Mapping[str, Iterable[Cells]]) -> Iterator[str]:
    for heading, rows in sections.items():
        if laid_out := columns(list(rows), indent=2):
            yield from ("", heading, *laid_out)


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
