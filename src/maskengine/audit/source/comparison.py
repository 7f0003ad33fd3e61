"""A rule file against its source text, in both directions."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from maskengine.analysis.formula_samples import Samples
from maskengine.audit.findings import Finding
from maskengine.audit.source import identity
from maskengine.audit.source.conversions import converts_units
from maskengine.audit.source.departures import Departures
from maskengine.audit.source.items import Item, document_items, rule_items
from maskengine.audit.source.judging import Judged, judge
from maskengine.audit.source.naming import name_symbols
from maskengine.audit.source.omissions import Omission, Omissions
from maskengine.audit.source.results import Match, SourceAudit, Verdict
from maskengine.audit.source.reviews import apply_reviews
from maskengine.audit.source.search import Search
from maskengine.audit.source.stale import stale_departures
from maskengine.audit.source.symbols import Symbols
from maskengine.audit.source.text import Text, index
from maskengine.expression import tree as syntax
from maskengine.rulefile import outline, tree
from maskengine.rulefile.linker import CheckedFile
from maskengine.sources import read_source
from maskengine.sources.model import Place, Statement, enclosing
from maskengine.sources.notation import readable
from maskengine.text.visible import one_line

_EXCERPT = 110
_PASSAGE_LINES = 8
_MANY_PAGES = 30


def compare(
    checked: CheckedFile, path: Path, pages: tuple[int, int] | None = None, trust: bool = False
) -> SourceAudit:
    """Look for each item of the file in the source, and for what the file leaves out.

    `pages` take the place of the file's own. With `trust`, the source is not tested for being
    the right document. A file that cannot be read raises an InputError.
    """
    document = checked.document
    source = read_source(path, pages or (document.pages if _is_pdf(path) else None))
    read = source.pages if source.pages != (1, source.page_count) else None
    result = SourceAudit(str(path), source.digest, (), (), read)

    def refusal(kind: str, problem: str) -> SourceAudit:
        message = f"{path} {problem}. If it is the right text, use --trust-source"
        return replace(result, findings=(Finding("error", kind, None, document.file, 1, message),))

    if not trust and (problem := identity.no_text(source)):
        return refusal("no-text", problem)
    if not trust and (problem := identity.other_edition(source, document.id)):
        return refusal("wrong-edition", problem)
    with np.errstate(all="ignore"):
        text = index(source, document.id)
        judged = _judge_all(checked, text)
        omitted = list(_omissions(checked, text, judged))
    owned = _once_each(judged)
    matches = [_match(search, item, verdict) for search, item, verdict in owned]
    if not trust and (problem := identity.other_document(source, document.id, matches)):
        return refusal("wrong-document", problem)
    matches, findings = apply_reviews(document.file, source.digest, matches)
    listed = []
    for match, (_, item, verdict) in zip(matches, owned, strict=True):
        is_contradicted = match.status == "missing" and verdict.differs
        if isinstance(item.part, tree.Input) and not item.ref and not is_contradicted:
            findings += [] if match.status != "missing" else [_own_bound(match)]
            continue
        listed.append(match)
        if match.status in ("missing", "unreadable"):
            findings.append(_finding(match, verdict))
        elif match.evidence != "eye" and verdict.caution:
            message = (
                f"the {match.kind} '{match.text}' {verdict.caution}. "
                f"To record a check by eye, use --checked {match.place.line} --by NAME"
            )
            place = match.place
            findings.append(
                Finding("note", "weak-match", match.rule, place.file, place.line, message)
            )
    findings += [*_uncompared(judged), *omitted, *stale_departures(checked)]
    return replace(result, findings=tuple(findings), matches=tuple(listed))


def _is_pdf(path: Path) -> bool:
    return Path(path).suffix.lower() == ".pdf"


def _judge_all(checked: CheckedFile, text: Text) -> list[Judged]:
    document, rules = checked.document, list(checked.rules.values())
    names = frozenset(
        [*document.constants, *document.inputs, *(n for r in rules for n in (*r.inputs, *r.where))]
    )
    searches = []
    for rule in (*rules, None):
        samples = Samples(document, rule)
        items = list(rule_items(rule, samples) if rule else document_items(document))
        # Constants and defaults serve every rule, so any rule's departure may speak of them.
        own = [entry for owner in ([rule] if rule else rules) for entry in owner.departures]
        departures = Departures([*own, *document.departures], names)
        searches.append(Search(Symbols(text, samples), departures, items))
    name_symbols(text, [(search.symbols, search.items) for search in searches])
    taken: set[Statement] = set()
    judged = [judge(search, taken) for search in searches[:-1]]
    return [*judged, judge(searches[-1], taken, judged)]


def _once_each(judged: Sequence[Judged]) -> list[tuple[Search, Item, Verdict]]:
    """In the order of the file. A value that several rules share counts where it does best."""
    found = [(rule.search, *pair) for rule in judged for pair in rule.verdicts.items()]
    kept = {}
    for entry in sorted(found, key=lambda entry: entry[2].rank, reverse=True):
        item = entry[1]
        if (key := (item.place.line, item.place.column, item.text)) not in kept:
            kept[key] = entry
    return [kept[key] for key in sorted(kept)]


def _match(search: Search, item: Item, verdict: Verdict) -> Match:
    text, rule = search.text, search.samples.rule
    # The definitions that a formula was read through have lines of their own.
    statements = [s for s in verdict.statements if s.lines][:1]
    statements += [s for s in verdict.statements[1:] if s.kind in ("range", "heading")]
    location, passage, shown = _quote(text, statements, verdict.lines)
    reason = verdict.reason
    if verdict.status == "missing" and not reason:
        reason = "nothing like it was found" + (f" in {item.ref}" if text.at(item.ref) else "")
    if verdict.status == "unreadable" and not shown and (lines := search.clause(item.ref)):
        first = text.source.lines[lines[0]].place
        location, shown = first.label, (replace(first, box=None),)
    written = " ".join(item.text.split())
    words = (location, passage, reason, verdict.evidence, shown, _digest(search, item))
    return Match(item.kind, rule.id if rule else None, item.place, written, verdict.status, *words)


def _quote(
    text: Text, statements: Sequence[Statement], lines: Sequence[int]
) -> tuple[str, str, tuple[Place, ...]]:
    """The first location, the words, and the places to show, one for each run of lines."""
    # Where there is no page to show, whole lines give the words round a statement.
    lines = [*(at for s in statements if not s.place.page for at in s.lines), *lines]
    statements = [statement for statement in statements if statement.place.page]
    own = {at for statement in statements for at in statement.lines}
    others = [text.source.lines[at] for at in dict.fromkeys(lines) if at not in own][
        :_PASSAGE_LINES
    ]
    places = [statement.place for statement in statements]
    for line in others:
        last, here = places[-1] if places else None, line.place
        if (
            last
            and last.box
            and here.box
            and last.page == here.page
            and abs(last.box.bottom - here.box.top) < 12
        ):
            places[-1] = replace(last, box=enclosing((last.box, here.box)))
            continue
        places.append(here)
    words = [statement.text for statement in statements] + [readable(x.text) for x in others]
    return places[0].label if places else "", "\n".join(words), tuple(dict.fromkeys(places))


def _digest(search: Search, item: Item) -> str:
    """A hash of the item with all that gives it its meaning: its cases, names and units."""
    samples = search.samples
    parts = [item.kind, item.text, item.unit, *(case.label for case in item.cases)]
    for name in samples.reached(item.names):
        if value := samples.where.get(name):
            parts += [name, outline.body_text(value.body)]
            parts += [formula.text for formula in tree.formulas_in(value.body)]
        elif constant := samples.document.constants.get(name):
            parts += [name, constant.text, constant.unit]
        else:
            parts += [name, samples.inputs[name].unit]
    return hashlib.sha256("\n".join("".join(p.split()) for p in parts).encode()).hexdigest()[:16]


def _finding(match: Match, verdict: Verdict) -> Finding:
    """A departure is suggested only where the source was read, and says something else."""
    subject, line = f"the {match.kind} '{match.text}'", match.place.line
    where = f" ({match.location}: {_excerpt(match.passage)})" if match.passage else ""
    by_eye = f"record that with --checked {line} --by NAME"
    if match.status == "unreadable":
        message = (
            f"{subject} was not compared: {match.reason}{where}. Check it by eye, and {by_eye}"
        )
        return Finding("note", "unreadable", match.rule, match.place.file, line, message)
    message = f"{subject} is not in the source: {match.reason}{where}. Correct it"
    if verdict.differs:
        message += ", or if the difference is meant, declare it under 'departures'"
    else:
        message += f" or its 'ref', or if you see it in the print, {by_eye}"
    return Finding("error", "not-in-source", match.rule, match.place.file, line, message)


def _uncompared(judged: Sequence[Judged]) -> Iterator[Finding]:
    """What has no number and no printed counterpart leaves nothing to look for."""
    seen = {(item.place.line, item.text) for rule in judged for item in rule.verdicts}
    for search, item in ((rule.search, item) for rule in judged for item in rule.search.items):
        rule, place = search.samples.rule, item.place
        is_test = item.kind in ("scope", "requirement") and any(not x.bound for x in item.links)
        if not rule or not (is_test or isinstance(item.formula, syntax.Compound)):
            continue
        if (place.line, item.text) not in seen and (
            is_test or not converts_units(search.samples, item)
        ):
            seen.add((place.line, item.text))
            message = (
                f"the {item.kind} '{' '.join(item.text.split())}' was not compared: it has no "
                "number to look for, and nothing that was parsed is like it. Check it by eye"
            )
            yield Finding("note", "not-compared", rule.id, place.file, place.line, message)


def _own_bound(match: Match) -> Finding:
    message = f"the bound {match.text} is the file's own; the source does not have that number"
    return Finding("note", "own-bound", None, match.place.file, match.place.line, message)


def _omissions(checked: CheckedFile, text: Text, judged: Sequence[Judged]) -> Iterator[Finding]:
    omissions, file = Omissions(checked, text, judged), checked.document.file
    for omission in (*omissions.rows(), *omissions.caps(), *omissions.points()):
        yield _unaccounted(text, "unaccounted-row", omission, file)
    for omission in omissions.notes():
        yield _unaccounted(text, "unaccounted-note", omission, file)
    for statement in omissions.unread():
        message = (
            f"mathematics at {statement.place.label} could not be read, so see for yourself that "
            f"the file has it: {_excerpt(statement.text)}"
        )
        yield Finding("note", "unread-passage", None, file, 1, message)


def _unaccounted(text: Text, kind: str, omission: Omission, file: str) -> Finding:
    location, passage, _ = _quote(text, omission.statements, omission.lines)
    clause, rule = str(text.clauses[omission.lines[0]]), omission.rule
    where = f"{location} (clause {clause})" if clause and kind == "unaccounted-row" else location
    message = f"nothing in the file accounts for {omission.what} at {where}: {_excerpt(passage)}. "
    first, last = text.source.pages or (1, 1)
    if omission.excuse:
        message += omission.excuse
    elif rule:
        message += "Add it, or name its numbers in a departure's 'printed'"
    else:
        message += "Encode it, or list its clause under 'not_encoded'"
        message += ", or give the document's own --pages" * (last - first > _MANY_PAGES)
    line = rule.place.line if rule else 1
    return Finding(
        "note" if omission.excuse else "error", kind, rule.id if rule else None, file, line, message
    )


def _excerpt(passage: str) -> str:
    words = one_line(passage)
    return f'"{words if len(words) <= _EXCERPT else words[: _EXCERPT - 3] + "..."}"'
