"""The HTML report of a check."""

import base64
import io
import warnings
from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from maskengine.compliance import CheckResult
from maskengine.compliance.limit_result import detail_lines, worst_verdict
from maskengine.compliance.results import headline
from maskengine.report import html
from maskengine.report.compliance import content, figures

_WIDTH_INCHES, _DOTS_PER_INCH, _SHADES, _SPANS_SHOWN = 9.6, 120, 12, 20


def page(results: Sequence[CheckResult]) -> str:
    """One page that needs no other file."""
    shown, undrawn = content.panels(results, content.MOST_SECTIONS)
    drawn = content.tightest(shown, content.MOST_DRAWN)
    return html.render(
        "check.html",
        results=results,
        verdict=worst_verdict(result.verdict for result in results),
        drawn=[(panel, _image(panel) if panel in drawn else "") for panel in shown],
        undrawn=undrawn,
        content=content,
        headline=headline,
        details=lambda limit: [*limit.gaps, *detail_lines(limit, _SPANS_SHOWN)],
    )


@cache
def _palette() -> Image.Image:
    """Each colour of the plots, in steps that fade to white as the edges of lines do."""
    colours = np.array([to_rgb(colour) for colour in figures.INKS])
    shades = 1 - (1 - colours[:, None]) * np.linspace(0, 1, _SHADES)[:, None]
    image = Image.new("P", (1, 1))
    image.putpalette(np.round(255 * shades).astype(np.uint8).tobytes())
    return image


def _image(panel: content.Panel) -> str:
    """A cut's plots as a PNG of few colours, whose size, unlike an SVG's, noise hardly changes."""
    figure = Figure(figsize=(_WIDTH_INCHES, figures.height_inches(panel)), dpi=_DOTS_PER_INCH)
    figures.draw_in(figure, panel, 0, 0.05)
    canvas, stream = FigureCanvasAgg(figure), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
    full = Image.frombytes("RGBA", size, pixels).convert("RGB")
    full.quantize(palette=_palette(), dither=Image.Dither.NONE).save(stream, "png")
    return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
