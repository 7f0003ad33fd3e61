"""Checks of a rule file: on its own, against its source text, and against another edition."""

from maskengine.analysis.search.effects import Effect
from maskengine.audit.checks.coverage import Coverage
from maskengine.audit.checks.examples import ExampleRun
from maskengine.audit.diff.edits import Edit
from maskengine.audit.diff.run import Change, Diff, diff
from maskengine.audit.findings import Finding
from maskengine.audit.review import record_review
from maskengine.audit.run import Audit, audit
from maskengine.audit.source import Match, SourceAudit

__all__ = [
    "Audit",
    "Change",
    "Coverage",
    "Diff",
    "Edit",
    "Effect",
    "ExampleRun",
    "Finding",
    "Match",
    "SourceAudit",
    "audit",
    "diff",
    "record_review",
]
