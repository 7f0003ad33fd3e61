"""Every clause that a rule file cites, and what became of it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from maskengine.rulefile import tree
from maskengine.rulefile.linker import CheckedFile

_EXAMPLE = "an example of"


@dataclass
class ClauseUse:
    """One clause: the names that encode it, by their role, and the reasons for leaving it out."""

    ref: str
    uses: dict[str, list[str]] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        if not self.uses.keys() - {_EXAMPLE}:
            return "examples only" if self.uses else "not encoded"
        return "partly encoded" if self.reasons else "encoded"


def clause_index(checked: CheckedFile) -> list[ClauseUse]:
    entries: dict[str, ClauseUse] = {}
    for cited, role, name in _citations(checked):
        # "Note 1 and Annex 2" is two clauses, but "Notes 1 and 2" cannot be cut at the "and".
        for ref in filter(None, re.split(r" and (?=[A-Za-z]+ \d)", cited)):
            names = entries.setdefault(ref.lower(), ClauseUse(ref)).uses.setdefault(role, [])
            names += [name] * (name not in names)
    for clause in checked.document.not_encoded:
        entries.setdefault(clause.ref.lower(), ClauseUse(clause.ref)).reasons.append(clause.reason)
    # Kinds of clause keep the order in which the file first cites them; numbers run upwards.
    kinds = list(dict.fromkeys(_parts(ref)[0] for ref in entries))
    return [
        entries[r] for r in sorted(entries, key=lambda r: (kinds.index(_parts(r)[0]), _parts(r)))
    ]


def _parts(ref: str) -> list[str]:
    return [part.zfill(8) if part.isdigit() else part for part in re.split(r"(\d+)", ref)]


def _citations(checked: CheckedFile) -> Iterator[tuple[str, str, str]]:
    for rule in checked.rules.values():
        yield rule.ref, "the rule", rule.name
        bodies = (rule.body, *(value.body for value in rule.where.values()))
        cited = {
            "a row of": [ref for body in bodies for ref in tree.row_refs(body)],
            "a value of": [value.ref for value in rule.where.values()],
            "an adjustment of": [note.ref for note in rule.adjustments],
            "the scope of": [scope.ref for scope in rule.applies],
            "a requirement of": [need.ref for need in rule.requires],
            "a tolerance of": [tolerance.ref for tolerance in rule.tolerances],
            "a companion of": [other.ref for other in rule.checked_with],
            "the measurement of": [rule.measurement.ref] if rule.measurement else [],
            _EXAMPLE: [example.ref for example in rule.examples],
        }
        yield from ((ref, role, rule.name) for role, refs in cited.items() for ref in refs)
    yield from ((c.ref, "the constant", c.name) for c in checked.document.constants.values())
    yield from ((x.ref, "the input", name) for name, x in checked.document.inputs.items())
