"""A rule file against its source text, in both directions."""

from pathlib import Path

from maskengine.audit.source.results import SourceAudit
from maskengine.rulefile.linker import CheckedFile


def compare(checked: CheckedFile, path: Path) -> SourceAudit:
    """Look for each item of the file in the source, and for what the file leaves out.

    A file that cannot be read raises an InputError.
    """
    raise NotImplementedError
