"""Audits and comparisons of rule files, as text and as a dossier."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from maskengine.audit import Audit
from maskengine.errors import InputError
from maskengine.report.audit.text import audit_text, diff_text
from maskengine.text.output import write_bytes

__all__ = ["audit_text", "diff_text", "render_report", "write_report"]


def render_report(audits: Audit | Sequence[Audit]) -> bytes:
    """The dossier of one audit or several, as the bytes of a self-contained HTML page."""
    # Matplotlib is slow to load, and the texts do not need it.
    from maskengine.report.audit.dossier import dossier

    if not audits:
        raise InputError("there is no audit to report")
    return dossier([audits] if isinstance(audits, Audit) else audits).encode()


def write_report(
    audits: Audit | Sequence[Audit], path: str | os.PathLike[str], inputs: Iterable[str | Path] = ()
) -> None:
    """Write the dossier atomically, and never over an audited file, a source text or `inputs`."""
    check_name(path := Path(path))
    audits = [audits] if isinstance(audits, Audit) else list(audits)
    read = [part.file for audit in audits for part in (audit, audit.source) if part]
    write_bytes(path, render_report(audits), [*read, *inputs])


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a dossier's name must end in .html")
