"""The dossier: everything that a reviewer needs to sign a rule file off, as one page."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from maskengine.analysis.axis import axes, typical_case
from maskengine.audit import Audit, Match
from maskengine.audit.run import checked_of
from maskengine.engine.rule import bind_quietly
from maskengine.errors import MaskEngineError
from maskengine.report.audit.clause_index import clause_index
from maskengine.report.audit.crops import crops_of
from maskengine.report.audit.passages import passage
from maskengine.report.audit.text import evidence_words, statements, tally
from maskengine.report.html import render
from maskengine.report.rule.html import (
    RuleSheet,
    TypesetLine,
    default_plot,
    input_lines,
    sheet,
    typeset_sections,
)
from maskengine.rulefile import tree
from maskengine.rulefile.outline import constants_section, defaults_section
from maskengine.rulefile.source import Place
from maskengine.text.numbers import inputs_text

# A step of this many dB is more often a slip than what the text means.
_LARGE_STEP = 1.0

Beside = dict[str, list[tuple[TypesetLine, list[Match]]]]


def dossier(audits: Sequence[Audit]) -> str:
    """One self-contained HTML page for these audits."""
    parts = [_part(audit) for audit in audits]
    return render(
        "dossier.html",
        parts=parts,
        passage=passage,
        evidence=evidence_words,
        name=lambda f: PurePath(f).name,
    )


def _part(result: Audit) -> dict[str, object]:
    checked = checked_of(result)
    matches = result.source.matches if result.source else ()
    sheets = [_drawn(rule) for rule in checked.rules.values()]
    constants = typeset_sections(constants_section(checked.document))
    defaults = typeset_sections(defaults_section(checked.document))
    shared = _beside(constants | defaults, matches, None)
    # The table of inputs shows every default; here are those that were compared.
    shared["Defaults"] = [(line, found) for line, found in shared.get("Defaults", ()) if found]
    crops = crops_of(result)
    steps = [found for found in result.findings if (found.size or 0) >= _LARGE_STEP]
    return {
        "audit": result,
        "crops": crops,
        "steps": sorted(steps, key=lambda found: -(found.size or 0)),
        "weak": sum(match.evidence == "numbers" for match in matches),
        "document": checked.document,
        "tally": tally(result),
        "declared": sum(match.status == "declared" for match in matches),
        "statements": list(statements(result)),
        "inputs": input_lines(checked.document.inputs.values()),
        "constants": constants,
        "shared": {heading: lines for heading, lines in shared.items() if lines},
        "rules": [(page, _beside(page.sections, matches, page.rule.id)) for page in sheets],
        "clause_index": clause_index(checked),
        "unaccounted": [f for f in result.findings if f.kind.startswith("unaccounted")],
    }


def _drawn(rule: tree.Definition) -> RuleSheet:
    """A rule without examples is drawn for a case that a search of its inputs finds."""
    page = sheet(rule)
    if page.plot.image or not (over := axes(page.rule)):
        return page
    with suppress(MaskEngineError):
        case = typical_case(rule, {*page.rule.to_dict()["needs"], over[0]}, {})
        case.pop(over[0], None)
        plot = default_plot(bind_quietly(page.rule, case))
        if plot.image:
            caption = plot.caption.replace(". Other", f", for {inputs_text(case)}. Other", 1)
            return replace(page, plot=replace(plot, caption=caption))
    return page


def _beside(
    sections: dict[str, list[TypesetLine]], matches: Iterable[Match], rule: str | None
) -> Beside:
    """Each line with its matches. A match that belongs to no line gets one, so none is lost."""
    own: dict[Place, list[Match]] = defaultdict(list)
    others: dict[Place, list[Match]] = {}
    for match in matches:
        if match.rule == rule:
            own[match.place].append(match)
        else:
            # A value that rules share is compared once, under one of them.
            others.setdefault(match.place, [match])

    def of(line: TypesetLine) -> list[Match]:
        places = dict.fromkeys(line.places)
        found = [match for place in places for match in own.pop(place, ())]
        return found or [match for place in places for match in others.get(place, ())]

    paired = {heading: [(line, of(line)) for line in lines] for heading, lines in sections.items()}
    if left := [match for found in own.values() for match in found]:
        paired["Also compared"] = [(TypesetLine(m.text, places=(m.place,)), [m]) for m in left]
    return paired
