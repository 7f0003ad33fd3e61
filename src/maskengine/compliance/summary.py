"""The results for several files, each judged alone, as one answer."""

from collections.abc import Sequence
from typing import Any

from maskengine.compliance.limit_result import highest_text, margin_text, worst_verdict
from maskengine.compliance.results import (
    CheckResult,
    not_judged_lines,
    scope_lines,
    some_names,
    wrapped,
)
from maskengine.text.layout import columns
from maskengine.text.visible import terminal_text

SUMMARY_HEADINGS = ("file", "verdict", "limit that binds", "cut", "worst margin", "highest input")


def summary_data(results: Sequence[CheckResult]) -> dict[str, Any]:
    """Several results as one, with every limit in one list and each result in full."""
    files = [result.to_dict() for result in results]
    return {
        "verdict": worst_verdict(result.verdict for result in results),
        "complete": all(result.complete for result in results),
        "limits": [
            {"file": file["pattern"]["name"], **limit} for file in files for limit in file["limits"]
        ],
        "files": files,
    }


def summary_cells(result: CheckResult) -> list[str]:
    """A row under SUMMARY_HEADINGS."""
    binding = result.binding
    cells = [binding.rule, binding.cut] if binding else ["-", "-"]
    margin = margin_text(binding.worst_margin_db if binding else None)
    highest = highest_text(result.cap) if result.cap and result.max_density is not None else "-"
    return [result.pattern.name, result.verdict, *cells, margin, highest]


def summary_text(results: Sequence[CheckResult], verbose: bool = False) -> str:
    """A line for each file, and each remark once. With `verbose`, each result comes first."""
    verdict = worst_verdict(result.verdict for result in results)
    table = columns([SUMMARY_HEADINGS, *map(summary_cells, results)], right={4, 5})
    lines = [f"{verdict.upper()}: {len(results)} files", *table]
    if verbose:
        return "\n\n".join([*(result.to_text(True) for result in results), terminal_text(lines)])
    scope = [[*scope_lines(result), *not_judged_lines(result)] for result in results]
    if remarks := _each_once(results, scope):
        lines += ["", *wrapped(remarks)]
    if cautions := _each_once(results, [result.cautions for result in results]):
        lines += ["", "Caution", *wrapped(cautions, "  ")]
    lines += [
        "",
        "Each file is judged alone, and --verbose shows each in full. If they are of one antenna,",
        "join them: maskengine new antenna.yaml --scan FOLDER",
    ]
    return terminal_text(lines)


def _each_once(results: Sequence[CheckResult], remarks: Sequence[Sequence[str]]) -> list[str]:
    files: dict[str, list[str]] = {}
    for result, lines in zip(results, remarks, strict=True):
        for line in lines:
            files.setdefault(line, []).append(result.pattern.name)
    return [
        line if len(names) == len(results) else f"{some_names(names)}: {line}"
        for line, names in files.items()
    ]
