"""Checks of a rule file: on its own, against its source text, and against another edition."""

from maskengine.audit.diff.run import Change, Diff, diff
from maskengine.audit.findings import Finding
from maskengine.audit.run import Audit, audit

__all__ = ["Audit", "Change", "Diff", "Finding", "audit", "diff"]
