"""Users' text made fit for a terminal, a plot or a page."""

import re
from collections.abc import Iterable

from maskengine.errors import controls_as_spaces

# Control characters but the tab and the line feed, the marks that reverse a line, and what is not
# valid in UTF-8 or in XML.
_UNSEEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """The text with each character that cannot be shown spelled out, as in `\\x1b`."""
    return _UNSEEN.sub(_spelled, text)


def one_line(text: str) -> str:
    """Text with no line break, and no other character that cannot be printed."""
    return " ".join(controls_as_spaces(text).split())


def terminal_text(lines: Iterable[str]) -> str:
    """Lines as text in which no name can move a terminal's cursor."""
    return "\n".join(controls_as_spaces(visible(line)) for line in lines)


def _spelled(match: re.Match[str]) -> str:
    code = ord(match[0])
    # Python keeps each byte of a file name that is not UTF-8 as one of these.
    code -= 0xDC00 if 0xDC80 <= code <= 0xDCFF else 0
    return f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}"
