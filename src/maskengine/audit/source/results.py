"""What a comparison with a source text gives."""

from dataclasses import dataclass, field
from typing import Any, Literal

from maskengine.audit.findings import Finding
from maskengine.rulefile.source import Place
from maskengine.sources import model

Status = Literal["matched", "declared", "unreadable", "missing"]
Evidence = Literal["formula", "numbers", "eye"]
Kind = Literal[
    "row",
    "formula",
    "definition",
    "constant",
    "point",
    "adjustment",
    "scope",
    "requirement",
    "default",
    "tolerance",
    "unit",
]


@dataclass(frozen=True)
class Match:
    """One item of a rule file, and what the source says of it.

    `rule` is a full id, or None for a constant or a default. `location` reads "line 30" or
    "page 2". For an item that is not `matched`, `location` and `passage` give the nearest passage,
    or are empty. `reason` says why an item is not matched, or who checked it by eye. Only a
    `matched` item has `evidence`.
    """

    kind: Kind
    rule: str | None
    place: Place
    text: str
    status: Status
    location: str = ""
    passage: str = ""
    reason: str = ""
    evidence: Evidence | None = None
    # For the package's own use: the parts of the page to show, and a hash of what the item says.
    _shown: tuple[model.Place, ...] = field(default=(), repr=False, compare=False)
    _digest: str = field(default="", repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        keys = ("kind", "rule", "text", "status", "evidence", "location", "passage", "reason")
        return {**{key: getattr(self, key) for key in keys}, "line": self.place.line}


@dataclass(frozen=True)
class SourceAudit:
    """A rule file against one source text, or against those `pages` of it.

    `matches` is empty when the source is a scan, another document or another edition.
    """

    file: str
    sha256: str
    findings: tuple[Finding, ...]
    matches: tuple[Match, ...]
    pages: tuple[int, int] | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "sha256": self.sha256,
            "pages": self.pages and list(self.pages),
            "findings": [finding.to_dict() for finding in self.findings],
            "matches": [match.to_dict() for match in self.matches],
        }


_ORDER: tuple[Status, ...] = ("missing", "unreadable", "declared", "matched")


@dataclass(frozen=True)
class Verdict:
    """What the search for an item, or for a part of one, has found.

    `statements` are those that it was compared with, and `lines` the others that hold its numbers.
    A `missing` item `differs` if the source was read and says something else in its place.
    `caution` says why a slip could hide in an item that passes.
    """

    status: Status
    evidence: Evidence | None = None
    reason: str = ""
    statements: tuple[model.Statement, ...] = ()
    lines: tuple[int, ...] = ()
    differs: bool = False
    caution: str = ""

    def __bool__(self) -> bool:
        return self.status in ("matched", "declared")

    @property
    def rank(self) -> tuple[int, bool, bool]:
        return _ORDER.index(self.status), self.evidence == "formula", self.differs

    @property
    def all_lines(self) -> tuple[int, ...]:
        own = (line for statement in self.statements for line in statement.lines)
        return tuple(dict.fromkeys((*own, *self.lines)))


MISSING = Verdict("missing")


def mismatch(
    reason: str, statements: tuple[model.Statement, ...] = (), lines: tuple[int, ...] = ()
) -> Verdict:
    """The verdict on an item for which the source was read, and says something else."""
    return Verdict("missing", None, reason, statements, lines, differs=True)


def best(*verdicts: Verdict) -> Verdict:
    return max(verdicts, key=lambda verdict: verdict.rank, default=MISSING)


def together(*parts: Verdict) -> Verdict:
    """An item is as good as the worst of its parts."""
    worst = min(parts, key=lambda part: part.rank)
    alike = [part for part in parts if part.status == worst.status]
    return Verdict(
        worst.status,
        worst.evidence,
        "; ".join(dict.fromkeys(part.reason for part in alike if part.reason)),
        tuple(dict.fromkeys(statement for part in parts for statement in part.statements)),
        tuple(line for part in parts for line in part.lines),
        any(part.differs for part in alike),
        next((part.caution for part in parts if part.caution), ""),
    )
