"""LaTeX's comments, told from the per cent signs of the text round its mathematics."""

import re

_ENVIRONMENTS = (
    r"equation|(?:fl)?align(?:at|ed)?|gather(?:ed)?|multline|eqnarray|(?:display)?math|split"
    r"|d?cases|array|tabular"
)
_MARK = re.compile(rf"\\begin\{{(?:{_ENVIRONMENTS})\*?\}}|\\end\{{\w+\*?\}}|\\.|\$\$?|%|\n\s*\n")
_CLOSING = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_DOCUMENT = re.compile(r"^[ \t]*\\(?:documentclass|begin\{document\})", re.MULTILINE)
_MATHEMATICS = re.compile(r"[=<>≤≥\\^]|\A\s*\Z")


def without_comments(text: str) -> str:
    """The text with the same lines, less the comments in its mathematics or in a whole document."""
    is_document = bool(_DOCUMENT.search(text))
    comments: list[tuple[int, int]] = []
    pending: list[tuple[int, int]] = []
    closing, opened, at = "", 0, 0
    while found := _MARK.search(text, at):
        mark, at = found[0], found.end()
        if mark == "%" and (is_document or closing):
            end = text.find("\n", at) % (len(text) + 1)
            # A comment would hide the closing mark, and the $ of a price opens no mathematics.
            is_comment = is_document or (
                closing not in text[at:end]
                and _MATHEMATICS.search(text[opened : found.start()][-200:])
            )
            if is_comment:
                (comments if is_document else pending).append((found.start(), end))
                at = end
        elif mark == closing:
            comments += pending
            closing, pending = "", []
        elif mark.isspace() and not closing.startswith(r"\end"):
            closing, pending = "", []
        elif mark.startswith(r"\begin") and closing in ("", "$"):
            closing, opened, pending = mark.replace("begin", "end"), found.start(), []
        elif mark in _CLOSING and not closing:
            closing, opened = _CLOSING[mark], at
    starts = [0, *(end for _, end in comments)]
    ends = [*(start for start, _ in comments), len(text)]
    return "".join(text[start:end] for start, end in zip(starts, ends, strict=True))
