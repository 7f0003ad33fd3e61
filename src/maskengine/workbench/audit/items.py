"""What a reviewer goes through: each compared line of the rule file, with its print."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

from maskengine import sources
from maskengine.audit import Audit, Finding, Match
from maskengine.audit.run import checked_of
from maskengine.audit.source.reviews import MODEL_CHECKED
from maskengine.report.audit.crops import Crop
from maskengine.report.audit.passages import passage
from maskengine.report.audit.text import evidence_words
from maskengine.report.html import render
from maskengine.report.rule.html import TypesetLine, typeset_sections
from maskengine.rulefile import outline, tree
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.source import Place

# The findings that say no more than the status of a match.
SHOWN_BY_STATUS = ("not-in-source", "unreadable")


class Doubt(IntEnum):
    """How much a line needs a reviewer, with the most first."""

    MISSING = 0
    UNREADABLE = 1
    WEAK = 2
    DECLARED = 3
    NONE = 4


@dataclass(frozen=True)
class Part:
    """A match with its typeset line, which comes after the rows that it is nested in."""

    match: Match
    lines: tuple[TypesetLine, ...]
    crops: list[Crop]


@dataclass(frozen=True)
class Item:
    """One line of the file, which is what a review record is made for."""

    line: int
    rule: str | None
    units: str
    parts: tuple[Part, ...]
    cautions: tuple[Finding, ...]

    @property
    def doubt(self) -> Doubt:
        worst = min(_doubt(part.match) for part in self.parts)
        return min(worst, Doubt.WEAK) if self.cautions else worst

    @property
    def pages(self) -> list[sources.Place]:
        """The whole of each page that a crop is from."""
        places = {crop.place.page: crop.place for part in self.parts for crop in part.crops}
        return [replace(place, box=None) for place in places.values()]

    def html(self) -> str:
        return render("audit-item.html", item=self, evidence=evidence_words, passage=passage)


def items_of(result: Audit, crops: Mapping[Match, list[Crop]]) -> list[Item]:
    """The doubtful ones first, and otherwise in the order of the file."""
    checked = checked_of(result)
    typeset = dict(_typeset(checked))
    rules = {rule.id: rule for rule in checked.rules.values()}
    by_line: dict[int, list[Part]] = defaultdict(list)
    for match in result.source.matches if result.source else ():
        by_line[match.place.line].append(Part(match, typeset.get(match.place, ()), crops[match]))
    weak = [found for found in result.findings if found.kind == "weak-match"]
    items = []
    for line, parts in by_line.items():
        rule, cautions = parts[0].match.rule, tuple(x for x in weak if x.line == line)
        units = _units(rules[rule], parts) if rule else ""
        items.append(Item(line, rule, units, tuple(parts), cautions))
    return sorted(items, key=lambda item: (item.doubt, item.line))


def _doubt(match: Match) -> Doubt:
    if match.status != "matched":
        return Doubt[match.status.upper()]
    by_model = match.evidence == "eye" and match.reason.startswith(MODEL_CHECKED)
    return Doubt.WEAK if by_model or match.evidence == "numbers" else Doubt.NONE


def _typeset(checked: CheckedFile) -> Iterator[tuple[Place, tuple[TypesetLine, ...]]]:
    document = checked.document
    sections = [outline.constants_section(document), outline.defaults_section(document)]
    sections += [section for rule in checked.rules.values() for section in outline.outline(rule)]
    for section in sections:
        nest: tuple[TypesetLine, ...] = ()
        for line in typeset_sections(section).get(section.heading, ()):
            nest = (*(above for above in nest if above.depth < line.depth), line)
            yield from ((place, nest) for place in line.places)


def _units(rule: tree.Definition, parts: list[Part]) -> str:
    """Formulas carry no units, and the print may use others."""
    words = {word for part in parts for word in re.findall(r"\w+", part.match.text)}
    units = {"the rule": rule.unit} | {x: rule.inputs[x].unit for x in rule.inputs if x in words}
    return ", ".join(f"{name} in {unit}" for name, unit in units.items() if unit not in ("", "1"))
