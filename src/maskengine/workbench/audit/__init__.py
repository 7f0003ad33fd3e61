"""The Audit screen: a rule file beside the text that it encodes."""

from maskengine.workbench.audit.page import register

__all__ = ["register"]
