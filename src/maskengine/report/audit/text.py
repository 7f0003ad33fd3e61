"""An audit as text and as plain data."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from maskengine.audit import Audit, Finding


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def tally(result: Audit) -> str:
    errors = len(result.errors)
    return f"{counted(errors, 'error')}, {counted(len(result.findings) - errors, 'note')}"


def was_compared(result: Audit) -> bool:
    return bool(result.source and result.source.matches)


def statements(result: Audit) -> Iterator[tuple[str, str]]:
    """What was checked, and how surely."""
    passed = sum(run.passed for run in result.examples)
    yield "Examples", f"{passed} of {len(result.examples)} hold" if result.examples else "none"
    rules = {
        basis: [each.rule.partition("/")[2] for each in result.coverage if each.rows == basis]
        for basis in ("proved", "sampled")
    }
    if found := [f"{basis} for {', '.join(names)}" for basis, names in rules.items() if names]:
        yield "Rows", f"no unlisted gap or overlap: {'; '.join(found)}"
    points = sum(each.points for each in result.coverage)
    yield "Formulas", f"sampled at {counted(points, 'point')}, not proved"
    if result.source is None:
        yield "Source", "not compared"
    elif not result.source.matches:
        yield "Source", f"nothing could be compared with {result.source.file}"
    else:
        count = Counter(match.status for match in result.source.matches)
        parts = (
            f"{count['matched']} matched, {count['declared']} declared, {count['missing']} missing"
        )
        yield "Source", f"{parts} in {result.source.file}"


def audit_text(result: Audit, cautions: tuple[str, ...]) -> str:
    """Errors come after notes, next to the summary, where a long listing leaves them in view."""
    ordered = sorted(result.findings, key=lambda each: each.severity == "error")
    lines = [*map(str, ordered), f"{result.document}: {tally(result)}"]
    lines += [f"  {label:10}{text}" for label, text in statements(result)]
    return "\n".join(lines + [f"  Caution   {each}" for each in cautions])


def finding_data(finding: Finding) -> dict[str, Any]:
    return {**vars(finding), "inputs": dict(finding.inputs)}


def audit_data(result: Audit, cautions: tuple[str, ...]) -> dict[str, Any]:
    source = result.source
    return {
        "document": result.document,
        "file": result.file,
        "sha256": result.sha256,
        "cautions": cautions,
        "errors": len(result.errors),
        "coverage": [asdict(each) for each in result.coverage],
        "compared": was_compared(result),
        "source": source and {"file": source.file, "sha256": source.sha256},
        "matches": [
            {
                **{key: getattr(match, key) for key in ("kind", "rule", "text", "status")},
                "line": match.place.line,
                **{key: getattr(match, key) for key in ("location", "passage", "reason")},
            }
            for match in (source.matches if source else ())
        ],
    }
