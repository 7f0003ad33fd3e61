"""The result of a check as a page, a plot or a table."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from maskengine.compliance import CheckResult
from maskengine.compliance.limit_result import DEGREES, OFF_AXIS, tolerance_lines
from maskengine.compliance.results import headline, left_out_lines, reading_lines
from maskengine.errors import InputError, quote
from maskengine.patterns import Antenna, Pattern, Traces
from maskengine.report.compliance.content import file_hashes
from maskengine.tables.write import MAX_SHEET_ROWS, Rows, csv_bytes, workbook_bytes, write_csv
from maskengine.text.output import write_bytes

__all__ = ["render_report", "write_report"]

_FORMS = ("html", "png", "svg", "pdf", "xlsx", "csv")
_BLOCK = 50_000
_FIGURES = (
    *("rule", "cut", "verdict", "complete", "worst_margin_db", "worst_angle_deg", "headroom_db"),
    *("max_density", "density_unit", "max_power", "power_unit", "strict_verdict", "excused_db"),
    *("ref", "fingerprint", "frequency_hz", "axis", "axis_unit", "worst_at"),
)


def render_report(results: CheckResult | Sequence[CheckResult], form: str) -> bytes:
    """One result or several as the bytes of an html, png, svg, pdf, xlsx or csv file."""
    if form not in _FORMS:
        raise InputError(f"{quote(form)} is no form of a report", hint=f"use {', '.join(_FORMS)}")
    results = _listed(results)
    if form == "csv":
        return csv_bytes(_sample_rows(results))
    if form == "xlsx":
        return _workbook(results)
    # Matplotlib is slow to load, and the tables do not need it.
    from maskengine.report.compliance import figures, page, pdf

    if form == "html":
        return page.page(results).encode()
    return pdf.document(results) if form == "pdf" else figures.picture(results, form)


def write_report(
    results: CheckResult | Sequence[CheckResult], path: str | os.PathLike[str]
) -> None:
    """Write a report atomically, in the form that the name ends in, and never over a pattern."""
    path, results = Path(path), _listed(results)
    form, inputs = form_of(path), files_read([result.pattern for result in results])
    if form == "csv":
        # It has no limit of rows, and need not fit in memory.
        write_csv(path, _sample_rows(results), inputs)
    else:
        write_bytes(path, render_report(results, form), inputs)


def files_read(patterns: Sequence[Pattern]) -> list[str]:
    """The files that the patterns come from, which no report may replace."""
    return [file for pattern in patterns for file in file_hashes(pattern)]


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


def _workbook(results: Sequence[CheckResult]) -> bytes:
    count = sum(len(limit.samples.levels) for result in results for limit in result.limits)
    if count >= MAX_SHEET_ROWS:
        raise InputError(f"{count} rows do not fit in a sheet", hint="write a .csv report")
    return workbook_bytes(
        {"Summary": _summary(results), "Notes": _notes(results), "Samples": _sample_rows(results)}
    )


def _sample_rows(results: Sequence[CheckResult]) -> Rows:
    """A row for each sample under each limit. The cautions are in a limit's first row."""
    axes = {(limit.axis, limit.axis_unit) for result in results for limit in result.limits}
    yield (
        "file",
        "cut",
        "rule",
        _axis_heading(axes),
        "level",
        "limit",
        "margin_db",
        "unit",
        "caution",
    )
    for result in results:
        for limit in result.limits:
            samples, caution = limit.samples, " ".join(result.cautions)
            levels = np.round([samples.levels, samples.limits, samples.margins_db], 6)
            table = np.column_stack([samples.positions, *levels])
            for start in range(0, len(table), _BLOCK):
                for row in table[start : start + _BLOCK].tolist():
                    yield result.pattern.name, limit.cut, limit.rule, *row, limit.unit, caution
                    caution = ""


def _axis_heading(axes: set[tuple[str, str]]) -> str:
    if axes <= {(OFF_AXIS, DEGREES)}:
        return "angle_deg"
    if len(axes) > 1:
        problem = "results along different axes, or in different units, do not fit in one table"
        raise InputError(problem, hint="check them apart")
    axis, unit = axes.pop()
    return axis if unit in ("", "%") else f"{axis}_{unit.lower()}"


def _summary(results: Sequence[CheckResult]) -> Rows:
    yield "file", "verdict_of_file", *_FIGURES
    for result in results:
        start = result.pattern.name, result.verdict
        if not result.limits:
            yield start
        for limit in result.limits:
            yield *start, *(getattr(limit, name) for name in _FIGURES)


def _notes(results: Sequence[CheckResult]) -> Rows:
    yield "file", "topic", "note"
    for result in results:
        files = result.pattern.files if isinstance(result.pattern, Antenna | Traces) else {}
        topics = {
            "verdict": [result.verdict, *headline(result)],
            "caution": result.cautions,
            "given": [f"{name} = {value}" for name, value in result.given.items()],
            "tolerance": [
                f"{limit.rule}, {limit.cut}: {line}"
                for limit in result.limits
                for line in tolerance_lines(limit)
            ],
            "left out": left_out_lines(result),
            "assumed": result.assumptions,
            "read as": reading_lines(result.pattern),
            "SHA-256": [result.pattern.sha256, *(f"{sha} {name}" for name, sha in files.items())],
        }
        for topic, lines in topics.items():
            yield from ((result.pattern.name, topic, line) for line in lines)
