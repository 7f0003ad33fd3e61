"""Self-contained HTML pages. Templates escape every value, and no value can run as a script."""

import base64
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from matplotlib.figure import Figure

import maskengine
from maskengine.report.plot import figure_bytes
from maskengine.text.numbers import show_result, show_value
from maskengine.text.visible import visible


def _shown(value: object) -> object:
    """What a page holds of a value: its text, escaped, with control characters spelled out."""
    return Markup(visible(escape(value)))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("maskengine.report"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(result=show_result, value=show_value)
    return environment


def render(template: str, /, **values: Any) -> str:
    """A page from a file in `templates/`."""
    return _environment().get_template(template).render(version=maskengine.__version__, **values)


def image(figure: Figure, form: str = "svg") -> str:
    """A figure as the `src` of an img, in the form svg or png."""
    kind = "svg+xml" if form == "svg" else form
    return f"data:image/{kind};base64,{base64.b64encode(figure_bytes(figure, form)).decode()}"
