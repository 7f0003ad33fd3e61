"""What a heading, a title or a name says of a cut: its polarization, frequency, plane and port."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from maskengine.errors import InputError, controls_as_spaces
from maskengine.patterns.model import RawCut, is_main_beam, phi_plane, words
from maskengine.tables.cells import cell_number
from maskengine.units import convert

_CO = re.compile(r"\b(co|copol\w*|h h|v v|hh|vv)\b")
# Cross-elevation and its like name the plane of a cut, which is co-polar unless it says more.
_ACROSS = r"el|elev\w*|az|azim\w*|level|track|arc|plane|scan|section\w*|axis|check\w*"
_CROSS = re.compile(rf"\b(cross(?! ({_ACROSS})\b)|(cross|x ?)pol\w*|cx|xp|h v|v h|hv|vh)\b")
# Free text needs more than a column's name does: a title may hold "H/V ports" or "XP 12".
_CROSS_IN_TEXT = re.compile(
    r"\b((cross|cx|x) ?pol\w*|pol\w* (cross|x|cx|xp)\b|^cross$|cross (cut|pattern))"
)
_FIGURE = re.compile(r"\b(isolation|discrimination|rejection|ratio|xpd|xpi)\b")

_VALUE = r"(?<![\d.])(?<!\d,)(\d{1,12}(?:[.,]\d{1,12})?(?:e[-+]?\d{1,2})?)"
_HERTZ = r"([kmg]?hz)(?![a-z])"
_KEY = r"(?<![a-z])(?:freq[a-z]*\.?|f(?= *=))"
_QUANTITY = re.compile(rf"{_VALUE}[ \t_]*{_HERTZ}")
_UNIT_FIRST = re.compile(rf"{_KEY}[ _(\[]*(?:in )?{_HERTZ}[)\] \t:=]*{_VALUE}")
_SEVERAL = re.compile(r"\d *(?:[kmg]?hz)? *(?:-|–|to|and|/|&|\.\.|\t|, ) *\d[\d.,]*[ \t]*[kmg]?hz")
_OTHER_FREQUENCY = re.compile(
    r"\b(lo|if|rbw|vbw|bw|bandwidth|span|step|offset|start|stop|range|oscillator|cut ?off|"
    r"sampl\w+|design|min|max|low|high|lower|upper)\b"
)
_PER_BANDWIDTH = re.compile(r"(?:/|per|w in|m in)[ _(]*[\d.]*[ _]*[kmg]?hz")

_PHI = re.compile(r"(?<![a-z])(?:phi|φ)[ _=:']*(-?\d{1,3}(?:\.\d+)?)(?!\d|\.\d| ?[kmg]?hz|rad)")
_PLANES = {
    "azimuth": {"az", "azimuth"},
    "elevation": {"el", "elev", "elevation"},
    "tangent": {"tangent"},
    "perpendicular": {"perpendicular"},
}
_PORT = re.compile(r"(?<![a-z])port[ \t_:=#]*(\d{1,3}|[a-z]|[rl]hcp|[tr]x)(?![a-z\d])", re.I)
_ESCAPE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def printable(text: str) -> str:
    """A name from a file, with colour codes dropped and other control characters as spaces.

    Users type these names to choose cuts, so nothing is spelled out as `text.visible` would.
    """
    if text.isprintable():
        return text
    return controls_as_spaces(_ESCAPE.sub("", text)).strip()


def polarization(name: str) -> str:
    """`co`, `cross`, or empty when the name does not say."""
    text = " ".join(words(name))
    return "cross" if _CROSS.search(text) else "co" if _CO.search(text) else ""


@lru_cache(maxsize=4096)
def without_polarization(name: str) -> str:
    """What the names of a cross-polar cut and of its own co-polar cut have in common."""
    text = _CO.sub(" ", _CROSS.sub(" ", " ".join(words(name))))
    return " ".join(word for word in text.split() if word not in ("pol", "polar", "total"))


def with_polarization(
    cuts: Sequence[RawCut], text: str, source: str, cautions: list[str]
) -> list[RawCut]:
    """The cuts, of which those that do not say are cross-polar if the text says so.

    `source` is `name` or `comments`. A co-polar cut taken for cross-polar could escape its limit,
    so one that has a main beam stays co-polar.
    """
    lines = (" ".join(words(line)) for line in text.split("\n"))
    sign = _CROSS if source == "name" else _CROSS_IN_TEXT
    said = [line for line in lines if sign.search(line) and not _FIGURE.search(line)]
    unsaid = [cut for cut in cuts if not cut.polarization and len(cut.levels)]
    if not said or not unsaid or any(cut.polarization == "cross" for cut in cuts):
        return list(cuts)
    names = ", ".join(cut.name for cut in unsaid[:6])
    says = f"the file's {source} {'says' if source == 'name' else 'say'} cross-polar"
    if _CO.search(" ".join(words(text))) or any(map(is_main_beam, unsaid)):
        why = "has a main beam" if any(map(is_main_beam, unsaid)) else "may be the co-polar one"
        cautions.append(
            f"{says}, but {names} {why} and is judged as co-polar; --cross changes that"
        )
        return list(cuts)
    cautions.append(f"{says}, so {names} is judged as cross-polar")
    return [replace(cut, polarization=cut.polarization or "cross") for cut in cuts]


def frequency_hz(text: str) -> float | None:
    """The one frequency that a text gives its cut. Cells of a row have tabs between them.

    A frequency labelled as such wins over one in passing, which must be in GHz or MHz.
    """
    labelled, in_passing = set[float | None](), set[float | None]()
    for line in _PER_BANDWIDTH.sub("", text.lower()).split("\n"):
        if "hz" not in line or _OTHER_FREQUENCY.search(line := line[:1000]):
            continue
        found = _QUANTITY.findall(line) + [pair[::-1] for pair in _UNIT_FIRST.findall(line)]
        values = {_hertz(value, unit) for value, unit in found}
        if _SEVERAL.search(line) or re.search(r"hz[)\] \t:=]+[\d.,]+ *[-–\t] *\d", line):
            values = {None}
        if re.search(_KEY, line):
            labelled |= values
        elif "band" not in line:
            in_passing |= {value for value in values if value is None or value >= 3e8}
    stated = labelled - {None} or labelled or in_passing
    return stated.pop() if len(stated) == 1 else None


def _hertz(written: str, unit: str) -> float | None:
    # 14,250 MHz has a separator between thousands, or else is no antenna's frequency.
    if unit != "ghz" and re.fullmatch(r"\d{1,2}[.,]\d{3}", written):
        return None
    try:
        value = convert(cell_number(written) or 0.0, unit.upper(), "Hz")
    except InputError:
        return None
    return round(value, 3) if 1e5 <= value < 1e14 else None


def plane(text: str) -> str:
    """The one plane that a name gives, as `Cut.plane` has it."""
    if len(phis := set(_PHI.findall(text.lower()))) == 1:
        return phi_plane(float(phis.pop()))
    said = set(re.sub(r"\bcross (el|az)\w*", "", " ".join(words(text))).split())
    found = [name for name, spellings in _PLANES.items() if said & spellings]
    return found[0] if len(found) == 1 else ""


def port(text: str) -> str:
    """The one port that a text names, as in `Port 2`."""
    found = {name.upper() for name in _PORT.findall(text)}
    return found.pop() if len(found) == 1 else ""
