"""How each run of a Word document looks, once its styles are applied (ECMA-376 part 1, 17.7)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"

MAX_STYLE_DEPTH = 50

# In points: authors move type a little to align it, and further to make an exponent or an index.
_ALIGNING_PT = 0.5
_SCRIPT_PT = 2.0
# A length with no unit is in half-points.
_POINTS = {"": 0.5, "pt": 1.0, "pc": 12.0, "pi": 12.0, "in": 72.0, "cm": 28.35, "mm": 2.835}


@dataclass(frozen=True)
class Look:
    """The look of a run. `script` is `^` for raised type, `_` for lowered, and `?` if unclear."""

    script: str = ""
    is_symbol_font: bool = False
    is_left_out: bool = False


def looks_of(body: Any, styles: Any) -> dict[Any, Look]:
    """The look of each run in a paragraph. Hidden and struck-through runs are left out."""
    sheet = _StyleSheet(styles)
    paragraphs: dict[Any, list[Any]] = {}
    for run in body.iter(f"{W}r", f"{M}r"):
        paragraphs.setdefault(next(run.iterancestors(f"{W}p"), body), []).append(run)
    looks = {}
    for paragraph, runs in paragraphs.items():
        outer = sheet.chain("paragraph", setting(paragraph, f"{W}pPr/{W}pStyle"))
        formats = {
            run: _Format(
                run.findall(f"{W}rPr"),
                sheet.chain("character", setting(run, f"{W}rPr/{W}rStyle")),
                outer,
                sheet.defaults,
            )
            for run in runs
        }
        heights = [
            one.height_pt
            for run, one in formats.items()
            if not one.is_left_out and "".join(run.itertext()).strip()
        ]
        # A paragraph that is moved as a whole has no exponent in it.
        baseline_pt = min(heights, key=abs, default=0.0)
        looks.update({run: one.look(baseline_pt) for run, one in formats.items()})
    return looks


def setting(element: Any, path: str, attribute: str = f"{W}val") -> str | None:
    """An attribute of the first element on a path."""
    found = element.find(path)
    return None if found is None else found.get(attribute)


class _StyleSheet:
    def __init__(self, styles: Any) -> None:
        self.defaults = styles.findall(f"{W}docDefaults/{W}rPrDefault/{W}rPr")
        self.styles = {style.get(f"{W}styleId"): style for style in styles.findall(f"{W}style")}
        self.usual = {
            style.get(f"{W}type"): name
            for name, style in self.styles.items()
            if style.get(f"{W}default") in ("1", "true", "on")
        }
        self.chains: dict[str | None, list[Any]] = {}

    def chain(self, kind: str, name: str | None) -> list[Any]:
        """The run properties of a style, and then of those that it is based on."""
        name = name if name in self.styles else self.usual.get(kind)
        if name not in self.chains:
            self.chains[name] = list(self.inherited(name))
        return self.chains[name]

    def inherited(self, name: str | None) -> Iterator[Any]:
        for _ in range(MAX_STYLE_DEPTH):
            if name is None or name not in self.styles:
                return
            yield from self.styles[name].findall(f"{W}rPr")
            name = setting(self.styles[name], f"{W}basedOn")


@dataclass(frozen=True)
class _Format:
    """The run properties that bear on one run, the strongest first."""

    direct: list[Any]
    character: list[Any]
    paragraph: list[Any]
    defaults: list[Any]

    def find(self, name: str) -> Iterator[Any]:
        return _named(name, [*self.direct, *self.character, *self.paragraph, *self.defaults])

    def value(self, name: str) -> str:
        return next((str(found.get(f"{W}val", "")) for found in self.find(name)), "")

    def toggle(self, name: str) -> bool:
        """A character style that sets what the paragraph's style sets turns it off again."""
        own, character, paragraph, default = (
            _is_on(_named(name, level))
            for level in (self.direct, self.character, self.paragraph, self.defaults)
        )
        return own if own is not None else default or bool(character) != bool(paragraph)

    @property
    def is_left_out(self) -> bool:
        return self.toggle("vanish") or self.toggle("strike") or bool(_is_on(self.find("dstrike")))

    @property
    def height_pt(self) -> float:
        found = re.fullmatch(rf"([-+]?\d+(?:\.\d+)?)({'|'.join(_POINTS)})", self.value("position"))
        return float(found[1]) * _POINTS[found[2]] if found else 0.0

    def look(self, baseline_pt: float) -> Look:
        script = {"superscript": "^", "subscript": "_"}.get(self.value("vertAlign"), "")
        shift_pt = self.height_pt - baseline_pt
        if not script and abs(shift_pt) > _ALIGNING_PT:
            script = "?" if abs(shift_pt) < _SCRIPT_PT else "^" if shift_pt > 0 else "_"
        fonts = (one.get(f"{W}asciiTheme") or one.get(f"{W}ascii") for one in self.find("rFonts"))
        return Look(script, next(filter(None, fonts), "") == "Symbol", self.is_left_out)


def _named(name: str, properties: list[Any]) -> Iterator[Any]:
    return chain.from_iterable(one.iterchildren(f"{W}{name}") for one in properties)


def _is_on(switches: Iterator[Any]) -> bool | None:
    """The state of the first switch, which is on unless it says otherwise."""
    return next((one.get(f"{W}val") not in ("0", "false", "off") for one in switches), None)
