"""Angle, level, limit and margin for every sample, as CSV or as a workbook."""

from collections.abc import Sequence

import numpy as np

from maskengine.compliance import CheckResult
from maskengine.compliance import results as wording
from maskengine.errors import InputError
from maskengine.tables.write import MAX_SHEET_ROWS, Rows, workbook_bytes

_BLOCK = 50_000
_FIGURES = (
    *("rule", "cut", "verdict", "complete", "worst_margin_db", "worst_angle_deg", "headroom_db"),
    *("max_density", "density_unit", "max_power", "power_unit", "strict_verdict", "excused_db"),
    *("ref", "fingerprint"),
)


def workbook(results: Sequence[CheckResult]) -> bytes:
    count = sum(len(limit.samples.levels) for result in results for limit in result.limits)
    if count >= MAX_SHEET_ROWS:
        raise InputError(f"{count} rows do not fit in a sheet", hint="write a .csv report")
    return workbook_bytes(
        {"Summary": _summary(results), "Notes": _notes(results), "Samples": sample_rows(results)}
    )


def sample_rows(results: Sequence[CheckResult]) -> Rows:
    """A row for each sample under each limit. The cautions are in a limit's first row."""
    yield "file", "cut", "rule", "angle_deg", "level", "limit", "margin_db", "unit", "caution"
    for result in results:
        for limit in result.limits:
            samples, caution = limit.samples, " ".join(result.cautions)
            levels = np.round([samples.levels, samples.limits, samples.margins_db], 6)
            table = np.column_stack([samples.angles_deg, *levels])
            for start in range(0, len(table), _BLOCK):
                for row in table[start : start + _BLOCK].tolist():
                    yield result.pattern.name, limit.cut, limit.rule, *row, limit.unit, caution
                    caution = ""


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
        topics = {
            "verdict": [result.verdict, *wording.headline(result)],
            "caution": result.cautions,
            "given": [f"{name} = {value}" for name, value in result.given.items()],
            "tolerance": [
                f"{limit.rule}, {limit.cut}: {line}"
                for limit in result.limits
                for line in wording.tolerance_lines(limit)
            ],
            "left out": wording.left_out_lines(result),
            "assumed": result.assumptions,
            "read as": wording.reading_lines(result),
            "SHA-256": [result.pattern.sha256],
        }
        for topic, lines in topics.items():
            yield from ((result.pattern.name, topic, line) for line in lines)
