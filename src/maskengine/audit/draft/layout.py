"""The text of a draft: YAML laid out like the built-in files, with a comment for each doubt."""

import json
import re
import textwrap
from dataclasses import dataclass, field

from maskengine.sources import Place
from maskengine.text.visible import one_line

MARK = "# DOUBT"
_WIDTH = 100
_WIDEST_KEY = 44


@dataclass(frozen=True)
class Doubt:
    """Something in a draft that a person must settle against the page."""

    place: Place
    text: str


@dataclass
class Item:
    """One key of the file with its value, or with the items below it. With no key, only doubts."""

    key: str = ""
    value: str = ""
    items: list["Item"] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    aligned: bool = False


def quoted(text: str) -> str:
    """Text as a YAML value that is safe inside braces too."""
    text = one_line(text)
    is_word = re.fullmatch(r"[A-Za-z][\w./ -]*\w", text, re.ASCII)
    is_other = text.lower() in ("true", "false", "null", "yes", "no", "on", "off")
    return text if is_word and not is_other else json.dumps(text)


def inline(**fields: str) -> str:
    """A mapping on one line, without its empty fields."""
    values = {key: f'"{text}"' if _needs_quotes(text) else text for key, text in fields.items()}
    return "{" + ", ".join(f"{key}: {text}" for key, text in values.items() if text) + "}"


def _needs_quotes(text: str) -> bool:
    return "," in text and text[0] not in '"['


def comment(text: str, indent: str = "", lead: str = "#") -> list[str]:
    """A comment, wrapped. A source's own words cannot end it or pass for a mark."""
    # The loader takes these for signs that were pasted into a formula.
    text = re.sub("[“”]", '"', one_line(text)).replace("#", "no.")
    return textwrap.wrap(
        text, _WIDTH, initial_indent=f"{indent}{lead} ", subsequent_indent=f"{indent}#   "
    )


def lines_of(items: list[Item], indent: str = "", aligned: bool = False) -> list[str]:
    """The items as lines. `aligned` puts their values in one column."""
    widths = [len(item.key) for item in items if item.value and len(item.key) <= _WIDEST_KEY]
    lines = []
    for item in items:
        for doubt in dict.fromkeys(item.doubts):
            lines += comment(doubt.text, indent, f"{MARK} ({doubt.place.label}):")
        if item.key == "-":
            lines.append(f"{indent}- {item.value}")
        elif item.key:
            key = f"{item.key}:".ljust(max(widths, default=0) + 2 if aligned else 0)
            lines.append(f"{indent}{key} {item.value}".rstrip())
        lines += lines_of(item.items, indent + "  ", item.aligned)
    return lines
