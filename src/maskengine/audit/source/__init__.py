"""A rule file compared with the text that it encodes."""

from maskengine.audit.source.comparison import compare
from maskengine.audit.source.folder import find_source
from maskengine.audit.source.results import Match, SourceAudit

__all__ = ["Match", "SourceAudit", "compare", "find_source"]
