"""The result of a check as a page, a plot or a table."""

import os
from collections.abc import Sequence
from pathlib import Path

from maskengine.compliance import CheckResult
from maskengine.errors import InputError

__all__ = ["write_report"]

_SUFFIXES = (".html", ".htm", ".png", ".svg", ".pdf", ".xlsx", ".csv")


def check_name(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a report's name must end in {', '.join(_SUFFIXES)}")


def write_report(
    results: CheckResult | Sequence[CheckResult], path: str | os.PathLike[str]
) -> None:
    """Write one result or several, in the form that the name ends in."""
    target, suffix = Path(path), Path(path).suffix.lower()
    check_name(target)
    found = [results] if isinstance(results, CheckResult) else list(results)
    if not found:
        raise InputError(f"{target}: there is no result to write")
    # Each writer loads a large library that the others do not need.
    if suffix in (".html", ".htm"):
        from maskengine.report.compliance.page import write
    elif suffix in (".xlsx", ".csv"):
        from maskengine.report.compliance.tables import write
    else:
        from maskengine.report.compliance.figures import write
    write(found, target, [each.pattern.name for each in found])
