"""A rule file against its source text, in both directions."""

from collections.abc import Iterator
from pathlib import Path

from maskengine.audit.findings import Finding
from maskengine.audit.source import identity
from maskengine.audit.source.conditions import CONTRADICTED
from maskengine.audit.source.declarations import Declarations
from maskengine.audit.source.encoded import Encoded
from maskengine.audit.source.evidence import Search
from maskengine.audit.source.header import header_items, own_bounds
from maskengine.audit.source.items import Item, RuleItems
from maskengine.audit.source.omissions import Omission, Omissions
from maskengine.audit.source.results import Match, SourceAudit
from maskengine.audit.source.stale import stale_departures
from maskengine.audit.source.text import Text, open_text, own_section
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.tree import Definition

_EXCERPT = 110
_Owned = tuple[Definition | None, Item]


def compare(checked: CheckedFile, path: Path) -> SourceAudit:
    """Look for each item of the file in the source, and for what the file leaves out.

    A file that cannot be read raises an InputError.
    """
    text, digest = open_text(Path(path))
    document = checked.document

    def refusal(kind: str, problem: str) -> SourceAudit:
        finding = Finding("error", kind, None, document.file, 1, f"{path} {problem}")
        return SourceAudit(str(path), digest, (finding,), ())

    if problem := identity.unreadable(text):
        return refusal("no-text", problem)
    if problem := identity.other_edition(text, document.id):
        return refusal("wrong-edition", problem)
    matches, findings = _both_ways(checked, own_section(text, document.id))
    if problem := identity.other_document(text, document.id, matches):
        return refusal("wrong-document", problem)
    findings += stale_departures(checked)
    return SourceAudit(str(path), digest, tuple(findings), tuple(matches))


def _both_ways(checked: CheckedFile, text: Text) -> tuple[list[Match], list[Finding]]:
    document = checked.document
    taken: set[object] = set()

    def search(rule: Definition | None) -> Search:
        # Constants and defaults serve every rule, so any rule's departure may speak of them.
        rules = [rule] if rule else checked.rules.values()
        departures = [*(each for one in rules for each in one.departures), *document.departures]
        encoded = Encoded(document, rule, text)
        return Search(text, encoded, Declarations(departures, encoded.inputs), taken)

    searches = [RuleItems(search(rule), rule) for rule in checked.rules.values()]
    items: list[_Owned] = []
    items += [(each.rule, item) for each in searches for item in each.run()]
    items += [(None, item) for item in header_items(search(None))]
    items = _once_each(items)
    matches = [_match(text, rule, item) for rule, item in items]
    findings = [
        _not_found(text, match, item.ref)
        for match, (_, item) in zip(matches, items, strict=True)
        if match.status == "missing"
    ]
    owners = {line: rule for rule, item in items if rule for line in item.evidence.lines}
    omissions = Omissions(checked, text, taken, owners)
    omitted = [*omissions.rows(), *omissions.notes()]
    omitted += [one for each in searches for one in omissions.points(each.points, each.rule)]
    findings += _unaccounted(text, omitted, document.file)
    for owner, bound in own_bounds(search(None)):
        message = f"the bound {bound} is the file's own; the source does not have that number"
        line = owner.place.line
        findings.append(Finding("note", "own-bound", None, document.file, line, message))
    return matches, findings


def _once_each(items: list[_Owned]) -> list[_Owned]:
    """In the order of the file. A value that several rules share counts where it does best."""
    kept: dict[tuple[int, int, str], _Owned] = {}
    for rule, item in sorted(items, key=lambda each: each[1].evidence.rank, reverse=True):
        kept.setdefault((item.place.line, item.place.column, item.text), (rule, item))
    return [kept[key] for key in sorted(kept)]


def _match(text: Text, rule: Definition | None, item: Item) -> Match:
    found = item.evidence
    location, passage = text.quote(found.lines)
    reason = found.reason
    if found.status == "missing" and not (reason and passage) and CONTRADICTED not in reason:
        reason = "nothing like it was found" + (f" in {item.ref}" if text.at(item.ref) else "")
    written = " ".join(item.text.split())
    return Match(
        item.kind,
        rule.id if rule else None,
        item.place,
        written,
        found.status,
        location,
        passage,
        reason,
    )


def _not_found(text: Text, match: Match, ref: str) -> Finding:
    message = f"the {match.kind} '{match.text}' is not in the source: {match.reason}"
    if match.passage:
        message += f" ({match.location}: {_excerpt(match.passage)})"
    message += ". Correct it, or declare it under 'departures'"
    return Finding(
        "error", "not-in-source", match.rule, match.place.file, match.place.line, message
    )


def _unaccounted(text: Text, omitted: list[Omission], file: str) -> Iterator[Finding]:
    for each in omitted:
        location, passage = text.quote(each.lines)
        clause = str(text.entries[each.lines[0]].clause)
        is_note = each.what == clause
        what = each.what if is_note else f"the {each.what}"
        where = location if is_note or not clause else f"{location} (clause {clause})"
        message = f"nothing in the file accounts for {what} at {where}: {_excerpt(passage)}"
        if each.repeated:
            message += ". Another table, which the file has, is printed with the same numbers"
        elif each.rule:
            message += ". Add it, or name its numbers in a departure's 'printed'"
        else:
            message += ". Encode it, or list its clause under 'not_encoded'"
        yield Finding(
            "note" if each.repeated else "error",
            "unaccounted-note" if is_note else "unaccounted-row",
            each.rule.id if each.rule else None,
            file,
            each.rule.place.line if each.rule else 1,
            message,
        )


def _excerpt(passage: str) -> str:
    words = " ".join("".join(each if each.isprintable() else " " for each in passage).split())
    return f'"{words if len(words) <= _EXCERPT else words[: _EXCERPT - 3] + "..."}"'
