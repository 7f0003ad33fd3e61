"""The numbers of a printed line, each with its sign and its unit: the weaker kind of evidence."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from maskengine.analysis.formula_samples import same
from maskengine.sources.notation import RIGHT_TO_LEFT
from maskengine.units import find_unit, linear_map

DIGITS = r"\d{1,3}(?: \d{3})+(?!\d)(?:[.,]\d+)?|\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:[.,]\d+)?"
DECIBEL = (
    r"dB ?\((?:[^()]|\((?:[^()]|\([^()]{0,20}\)){0,30}\)){1,40}\)"
    r"|dB[A-Za-z]{0,3}(?:/ ?(?:\d+ ?)?[kMG]?Hz)?"
)
_SPELLED = {
    **dict.fromkeys(("°", "degrees", "degree", "degrés", "grados", "deg", "درجة", "درجات"), "deg"),
    **dict.fromkeys(("metres", "metre", "meters", "meter", "mètres", "متراً", "أمتار"), "m"),
    **dict.fromkeys(("%", "percent", "per cent"), "%"),
    "kilohertz": "kHz",
    "megahertz": "MHz",
    "decibels": "dB",
    "watts": "W",
}
_POWER_OF = r"(?:\^\{?-?\d\}?|[23]\b)?"
UNIT = (
    rf"(?:{DECIBEL}|[kMGT]?Hz|rad/s|{'|'.join(_SPELLED)}"
    rf"|(?:km|cm|mm|m|s|K|W|ft|rad){_POWER_OF}(?:/s{_POWER_OF})?(?![\d(/*_]| ?=))(?![A-Za-z])"
)
_CITED = (
    r"notes?|nota|recommends?|recommande|recomienda|considering|annexe?|anexo|appendix|tables?"
    r"|figures?|figs?\.|sections?|clauses?|paragraphs?|equations?|footnotes?|regions?|§§?|nos?\."
    r"|توصي|\w{0,2}(?:الفقر|الملاحظ|لملحق|الجدول|الشكل|التذييل)\w{0,3}"
)
_LABEL = r"\d+(?:\.\d+)*(?![\d,.]*\d| ?(?:°|%|dB|[kMG]Hz))"
_TEN = r"10(?:\^[{(] ?[-+]? ?\d{1,3} ?[})]|\^-?\d{1,3}| ?-\d{1,2})(?![\d.,]?\d)"
# "One" is too common a word to be taken for a number.
_COUNTS = {"zero": 0, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "ten": 10}
_NUMBER = re.compile(
    # The first line is of digits that count nothing: labels, indices, and those inside a unit.
    rf"(?i:(?<!\w)(?:{_CITED}) ?{_LABEL}(?:(?:,| and| or| to| ?و) ?{_LABEL})*)|{DECIBEL}"
    r"|\b[A-Z]{1,3}\.\d+(?:-\d+)?|(?<![\w*/^] )(?<![\w*/^])\(\d{1,2}[a-z]?\)|_\{[^{}]{0,30}\}"
    r"|log ?_?10(?![\d.,])|log|[A-Za-zΑ-ω_]\d+(?![.,]\d)"
    rf"|(?=10\^)(?P<ten>{_TEN}) ?\* ?(?P<after>{DIGITS})"
    rf"|(?P<digits>{DIGITS}|(?<![\w.)])\.\d+)(?:[eE](?P<e>[-+]?\d\d?)| ?[*x] ?(?P<times>{_TEN}))?"
    rf"|\b(?P<word>Zero|{'|'.join(_COUNTS)})\b"
)
_UNIT_AFTER = re.compile(rf"[)}}]? ?-?({UNIT})")
_UNIT_BEFORE = re.compile(rf"(?<![\w.])({DECIBEL}|[kMG]?Hz|km|cm|%) *-?$")
_JOINT = re.compile(rf" ?(?:{UNIT})? ?(?:(?P<dash>-|to)|,? ?and|or|,) ?[-±]?")
_WORDED = re.compile(
    r"(?:(?P<before>equal to or )?(?:(?P<more>greater|more|larger|higher)|less|smaller|lower) than"
    r"(?P<after> or equal to)?|at (?:(?P<least>least)|(?P<most>most))"
    r"|\b(?P<above>above)|\b(?P<below>below)) $"
)


@dataclass(frozen=True, eq=False)
class Figure:
    """A printed number. It is `paired` if it ends a range that the figure before it starts.

    Words such as "at least" tell whether the number itself `goes_up` with the values above it.
    That is the same for their denial, which prose uses freely.
    """

    value: float
    unit: str
    line: int
    start: int
    end: int
    paired: bool = False
    goes_up: bool | None = None

    def value_in(self, unit: str) -> float | None:
        """The number in that unit; None if they measure different things."""
        if not (self.unit and unit) or self.unit == unit:
            return self.value
        if "dB" in (self.unit[:2], unit[:2]):
            return self.value if self.unit[:2] == unit[:2] else None
        mapping = linear_map(self.unit, unit) if find_unit(self.unit) else None
        return mapping and self.value * mapping[0]

    def in_unit(self, unit: str) -> "Figure":
        """The figure with that unit, if it has none of its own."""
        return self if self.unit else replace(self, unit=unit)

    def equals(self, value: float, unit: str = "") -> bool:
        printed = self.value_in(unit)
        return printed is not None and same(printed, value)


def is_distinctive(value: float) -> bool:
    """Whether a number has too many digits to turn up by chance."""
    return len(f"{abs(value):.11e}".partition("e")[0].replace(".", "").rstrip("0")) > 2


def figures_in(
    text: str, line: int = 0, decimal_comma: bool = False, above: str = "", below: str = ""
) -> list[Figure]:
    """The lines `above` and `below` may hold the words before a figure, or its unit."""
    figures = list(_figures(text, line, decimal_comma, f"{above[-30:]} ", f" {below[:30]}"))
    # In "10-12 and 14-15 GHz", the unit of the last is that of all.
    for at in reversed(range(len(figures) - 1)):
        this, following = figures[at : at + 2]
        is_list = not this.paired or any(figure.paired for figure in figures[at + 2 : at + 3])
        if not this.unit and is_list and _JOINT.fullmatch(text, this.end, following.start):
            figures[at] = replace(this, unit=following.unit)
    for at in range(1, len(figures)):
        if figures[at].paired and not figures[at].unit:
            figures[at] = replace(figures[at], unit=figures[at - 1].unit)
    return figures


def _figures(text: str, line: int, comma: bool, above: str, below: str) -> Iterator[Figure]:
    last_end, right_to_left = None, bool(RIGHT_TO_LEFT.search(text))
    # Right-to-left layout prints -17 as 17-.
    trails = re.compile(r"-(?: ?[^\d\s]|\t|$)" if right_to_left else r"-(?:\t|$| (?! ?\d+ ?°))")
    for found in _NUMBER.finditer(text):
        if not (found["digits"] or found["after"] or found["word"]):
            continue
        start, end = found.span()
        before = text[max(0, start - 60) : start]
        joint = None if last_end is None else _JOINT.fullmatch(text, last_end, start)
        after_unit = _UNIT_AFTER.match(text + below, end)
        # "5 - 25 log φ" is a difference, and "5 -25" two numbers.
        paired = bool(joint and joint["dash"] and not re.fullmatch(r".* -", joint[0]))
        paired &= (
            not re.match(r" ?(?:[A-Za-z(Α-ω*/^{])", text[end:])
            or bool(after_unit)
            or (bool(re.match(r" \(?(?!log|sin|cos)[a-z]{2}", text[end:])))
        )
        lead = re.search(r"(?<![A-Za-z]{2})-[ {]*$|\s-[ {]*$", before)
        is_trailed = last_end is not None and trails.match(text, last_end) and start - last_end < 3
        negative = bool(lead and not is_trailed) if not paired else before.count("-", -3) > 1
        negative |= bool(paired and joint and joint["dash"] == "to" and lead)
        if is_trailed:
            paired = False
        negative |= bool(trails.match(text, end))
        unit = after_unit or (right_to_left and _UNIT_BEFORE.search(before))
        spelled = _SPELLED.get(unit[1], re.sub("[{}]", "", unit[1])) if unit else ""
        value = _value(found, comma) * (-1 if negative else 1)
        yield Figure(value, spelled, line, start, end, paired, _goes_up(above + before))
        last_end = end


def _value(found: re.Match[str], decimal_comma: bool) -> float:
    if found["word"]:
        return _COUNTS[found["word"].lower()]
    digits = (found["digits"] or found["after"]).replace(" ", "")
    power = found["e"] or re.sub(r"[^-\d]", "", (found["ten"] or found["times"] or "100")[2:])
    in_thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits)
    if in_thousands and (not decimal_comma or "." in digits or digits.count(",") > 1):
        digits = digits.replace(",", "")
    return float(f"{digits.replace(',', '.')}e{power}")


def _goes_up(words: str) -> bool | None:
    if not (found := _WORDED.search(words)):
        return None
    upper = not (found["more"] or found["least"] or found["above"])
    closed = bool(found["before"] or found["after"] or found["least"] or found["most"])
    return upper != closed
