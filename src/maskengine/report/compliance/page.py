"""The HTML report of a check."""

import base64
import io
from collections.abc import Sequence

from matplotlib.figure import Figure
from PIL import Image

from maskengine.compliance import CheckResult
from maskengine.compliance.limit_result import detail_lines, worst_verdict
from maskengine.compliance.results import headline
from maskengine.report import html, plot
from maskengine.report.compliance import content, figures

MOST_DRAWN = 48
_WIDTH_INCHES, _COLOURS, _SPANS_SHOWN = 9.6, 64, 20


def page(results: Sequence[CheckResult]) -> str:
    """One page that needs no other file."""
    drawn, undrawn = content.panels(results, MOST_DRAWN)
    return html.render(
        "check.html",
        results=results,
        verdict=worst_verdict(result.verdict for result in results),
        drawn=[(panel, _image(panel)) for panel in drawn],
        undrawn=undrawn,
        content=content,
        headline=headline,
        details=lambda limit: [*limit.gaps, *detail_lines(limit, _SPANS_SHOWN)],
    )


def _image(panel: content.Panel) -> str:
    """A cut's plots as a PNG of few colours, whose size, unlike an SVG's, noise hardly changes."""
    figure = Figure(figsize=(_WIDTH_INCHES, figures.height_inches(panel)))
    figures.draw_in(figure, panel, 0, 0.05)
    full = Image.open(io.BytesIO(plot.figure_bytes(figure, "png"))).convert("RGB")
    stream = io.BytesIO()
    full.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE).save(stream, "png")
    return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
