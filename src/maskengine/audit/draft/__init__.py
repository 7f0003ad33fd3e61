"""Drafting a rule file from the formulas of a source text."""

from maskengine.audit.draft.document import DraftFile, draft, printed_id

__all__ = ["DraftFile", "draft", "printed_id"]
