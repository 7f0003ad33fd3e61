"""What a comparison with a source text gives."""

from dataclasses import dataclass
from typing import Any, Literal

from maskengine.audit.findings import Finding
from maskengine.rulefile.source import Place

Status = Literal["matched", "declared", "missing"]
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
]


@dataclass(frozen=True)
class Match:
    """One item of a rule file, and what the source says of it.

    `rule` is a full id, or None for a constant or a default. `location` reads "line 30" or
    "page 2". For an item that is not `matched`, `location` and `passage` give the nearest passage,
    or are empty. `reason` says why a `declared` item differs, or what a `missing` one lacks.
    """

    kind: Kind
    rule: str | None
    place: Place
    text: str
    status: Status
    location: str = ""
    passage: str = ""
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        keys = ("kind", "rule", "text", "status", "location", "passage", "reason")
        return {**{key: getattr(self, key) for key in keys}, "line": self.place.line}


@dataclass(frozen=True)
class SourceAudit:
    """`matches` is empty when the source is a scan, another document or another edition."""

    file: str
    sha256: str
    findings: tuple[Finding, ...]
    matches: tuple[Match, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "sha256": self.sha256,
            "findings": [finding.to_dict() for finding in self.findings],
            "matches": [match.to_dict() for match in self.matches],
        }
