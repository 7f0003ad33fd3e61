"""The page to attach to a filing."""

from collections.abc import Sequence
from pathlib import Path

from maskengine.compliance import CheckResult
from maskengine.compliance import results as wording
from maskengine.compliance.results import ranges_text, worst_verdict
from maskengine.report import html
from maskengine.report.compliance.figures import figure_of, panels
from maskengine.text.layout import cited
from maskengine.text.output import write_text

_MOST_FIGURES, _MOST_SPANS = 24, 40


def write(results: Sequence[CheckResult], path: Path, inputs: Sequence[str]) -> None:
    drawn, undrawn = panels(results, _MOST_FIGURES)
    page = html.render(
        "check.html",
        results=results,
        verdict=worst_verdict(each.verdict for each in results),
        figures=[(result, cut, html.image(figure_of([(result, cut)]))) for result, cut in drawn],
        undrawn=undrawn,
        most_spans=_MOST_SPANS,
        wording=wording,
        cited=cited,
        ranges_text=ranges_text,
    )
    write_text(path, page, inputs)
