"""The result of a check as a page, a plot or a table."""

import os
from collections.abc import Sequence
from pathlib import Path

from maskengine.compliance import CheckResult
from maskengine.errors import InputError, quote
from maskengine.report.compliance.tables import sample_rows, workbook
from maskengine.tables.write import csv_bytes, write_csv
from maskengine.text.output import write_bytes

__all__ = ["render_report", "write_report"]

_FORMS = ("html", "png", "svg", "pdf", "xlsx", "csv")


def render_report(results: CheckResult | Sequence[CheckResult], form: str) -> bytes:
    """One result or several as the bytes of an html, png, svg, pdf, xlsx or csv file."""
    if form not in _FORMS:
        raise InputError(f"{quote(form)} is no form of a report", hint=f"use {', '.join(_FORMS)}")
    results = _listed(results)
    if form == "csv":
        return csv_bytes(sample_rows(results))
    if form == "xlsx":
        return workbook(results)
    # Matplotlib is slow to load, and the tables do not need it.
    from maskengine.report.compliance.figures import page, plots

    return page(results).encode() if form == "html" else plots(results, form)


def write_report(
    results: CheckResult | Sequence[CheckResult], path: str | os.PathLike[str]
) -> None:
    """Write a report atomically, in the form that the name ends in, and never over a pattern."""
    path, results = Path(path), _listed(results)
    form, inputs = form_of(path), [result.pattern.name for result in results]
    if form == "csv":
        # It has no limit of rows, and need not fit in memory.
        write_csv(path, sample_rows(results), inputs)
    else:
        write_bytes(path, render_report(results, form), inputs)


def form_of(path: Path) -> str:
    """The form of report that a file's name asks for."""
    form = "html" if path.suffix.lower() == ".htm" else path.suffix[1:].lower()
    if form not in _FORMS:
        raise InputError(f"{path}: a report's name must end in .{', .'.join(_FORMS)}")
    return form


def _listed(results: CheckResult | Sequence[CheckResult]) -> list[CheckResult]:
    listed = [results] if isinstance(results, CheckResult) else list(results)
    if not listed:
        raise InputError("there is no result to report")
    return listed
