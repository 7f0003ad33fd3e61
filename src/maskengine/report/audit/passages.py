"""Passages of a source text, laid out so that formulas stay legible in right-to-left prose."""

import re

from markupsafe import Markup, escape

_RTL = "\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
# Left to itself, a browser would turn `-7` into `7-` and `2 < x` into `x > 2` between Arabic words.
_LEFT_TO_RIGHT = re.compile(f"[^{_RTL}]+")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\u202a-\u202e\u2066-\u2069]")
# Markdown's bold type, but not the powers in `x**2 + y**2`.
_BOLD = re.compile(r"(?<![\w)])\*\*([^*\s][^*]*)\*\*(?![\w(])")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|(\w)(?!\w))")


def passage(text: str) -> Markup:
    """Each line in its own direction, with its indices lowered and its exponents raised."""
    lines = [_BOLD.sub(r"\1", _CONTROLS.sub(" ", line)).strip() for line in text.splitlines()]
    return Markup("").join(_line(line) for line in lines if line)


def _line(line: str) -> Markup:
    if not re.search(f"[{_RTL}]", line):
        return Markup('<div dir="ltr">{}</div>').format(_set(line))
    pieces, at = [], 0
    for run in _LEFT_TO_RIGHT.finditer(line):
        if any(map(str.isalnum, run[0])):
            # Brackets and stops at the edges belong to the sentence round the formula.
            core = _core(run[0])
            start = run.start() + run[0].index(core)
            pieces += [escape(line[at:start]), _isolated(core)]
            at = start + len(core)
    return Markup('<div dir="rtl">{}</div>').format(Markup("").join([*pieces, line[at:]]))


def _core(run: str) -> str:
    core = run.strip(" \t:;")
    if core.count("(") > core.count(")") and core.startswith("("):
        core = core[1:]
    if core.count(")") > core.count("(") and core.endswith(")"):
        core = core[:-1]
    return core.rstrip(". ")


def _isolated(text: str) -> Markup:
    """Right-to-left words inside a formula must not drag its numbers along."""
    parts = re.split(rf"([{_RTL}]+(?: +[{_RTL}]+)*)", text)
    inner = (Markup("<bdi>{}</bdi>").format(x) if n % 2 else _set(x) for n, x in enumerate(parts))
    return Markup('<bdi dir="ltr">{}</bdi>').format(Markup("").join(inner))


def _set(text: str) -> Markup:
    pieces, at = [], 0
    for script in _SCRIPT.finditer(text):
        form = Markup("<sub>{}</sub>" if script[1] == "_" else "<sup>{}</sup>")
        pieces += [text[at : script.start()], form.format(script[2] or script[3] or "")]
        at = script.end()
    return Markup("").join([*pieces, text[at:]])
