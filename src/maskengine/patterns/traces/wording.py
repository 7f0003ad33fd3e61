"""What the words of a heading or a setting say: its unit, its axis, a resolution or a detector."""

import re
import unicodedata

from maskengine.errors import InputError, quote
from maskengine.patterns.model import words
from maskengine.tables.cells import with_point
from maskengine.units import Unit, convert, find_unit, split_quantity

AVERAGE, PEAK, QUASI_PEAK, MINIMUM = "average", "peak", "quasi-peak", "minimum"
_DETECTORS = {
    MINIMUM: r"^min|^neg",
    QUASI_PEAK: r"^quasi|^qp",
    PEAK: r"^(auto|max|pos|positive)?(peak|pk)|^maxhold|^pos",
    AVERAGE: r"^rms|^av(er|g)|^sampl|^mean",
}
_AXES = {
    "offset": r"offset|delta|detuning|displacement|δ ?f|df|rel|relative",
    "frequency": r"freq\w*",
    "phi": r"off ?axis|phi|φ",
    "azimuth": r"az|azimuth",
    "zenith": r"zenith",
    "nadir": r"(off)?nadir",
    "incidence": r"incidence",
    "elevation": r"el|elev\w*|arrival|horizon",
    "latitude": r"lat|latitude",
    "longitude": r"lon|longitude",
    "percent": r"percent\w*|probability|c?cdf",
}
_RBW = re.compile(
    r"(?<![a-z])(?<!bw/)(?<!bw / )(?:rbw|res(?:olution|\.)? ?(?:bw|bandwidth))[\s:=,;]*"
    r"(?:[(\[]([kmg]?hz)[)\]][\s:=,;]*)?(\d[\d.,]*(?:e[-+]?\d+)?)(?<!,)[ \t,;]*([kmg]?hz)?",
    re.I,
)
_DETECTOR = re.compile(
    r"(?<![a-z])(?:detector|detection|det\.?)(?:[ _](?:type|mode|function))?[ \t:=,;]+"
    r"([-+]?[a-z][a-z -]*)",
    re.I,
)
_MIN_HOLD = re.compile(r"(?<![a-z])min(?:imum|\.)?[ _-]?hold", re.I)
_LOG_AVERAGE = re.compile(r"(?<![a-z])(?:average|averaging|avg)[ _](?:type|mode)\W+log", re.I)
AVERAGED_IN_DB = (
    "The analyser averaged in dB, which reads noise and digital signals up to 2.5 dB low. "
    "Set its average type to power (RMS)."
)


def unit_of(heading: str) -> Unit | None:
    """The unit that ends a heading, or else one in its brackets."""
    spelled = re.sub(
        r"\s+(?:in|per)\s+|_", "/", unicodedata.normalize("NFKC", heading.replace("º", "°"))
    )
    inside = re.findall(r"\[([^\]]*)\]", spelled) + re.findall(r"\((.*)\)", spelled)
    bare = " ".join(re.sub(r"[()\[\],]", " ", spelled).split()).replace(" /", "/")
    # A unit after a number, as in "at 14 GHz", is that number's.
    starts = (found.end() for found in re.finditer(r"^|(?<=\D)[ /]", bare))
    for text in (*(bare[start:] for start in starts), *inside):
        unit = find_unit(text)
        is_unit = unit and (unit.kind != "pure number" or text.lower() in ("%", "percent"))
        if unit and is_unit and unit.decibel == ("db" in heading.lower()):
            return unit
    return find_unit("%") if "%" in heading and "db" not in heading.lower() else None


def is_level(unit: Unit | None) -> bool:
    return unit is not None and (unit.decibel or "power" in unit.kind)


def axis_named(heading: str) -> str:
    """The well-known axis that a heading or an input's name stands for. Empty if there is none."""
    said = " ".join(words(heading.replace("%", " percent ")))
    return next((axis for axis, sign in _AXES.items() if re.search(rf"\b({sign})\b", said)), "")


def detector_named(text: str) -> str:
    """One of the four kinds of detector, or else the text itself."""
    tight = re.sub(r"[^a-z]", "", re.sub(r"^\s*-(?=p)", "neg", text.lower()))
    return next((kind for kind, sign in _DETECTORS.items() if re.search(sign, tight)), tight)


def resolution_hz(text: str, place: str) -> float:
    """A resolution bandwidth that is written with its unit."""
    number, written = split_quantity(text) or ("", "")
    unit = find_unit(written)
    if unit and unit.kind == "frequency" and 1e-3 <= float(number) * unit.scale <= 1e11:
        return float(convert(float(number), written, "Hz"))
    raise InputError(
        f"{place}: {quote(text)} is no resolution bandwidth",
        hint='write one above 0 with its unit and a decimal point, such as "1 kHz"',
    )


def stated_resolution_hz(text: str, place: str) -> float | None:
    """The one resolution bandwidth that a title gives with its unit, beyond doubt."""
    found = set[float | None]()
    for before, number, after in _RBW.findall(text):
        is_sure = (before or after) and not re.search(r",\d{3}(?!\d)", number)
        written = f"{with_point(number)} {(after or before).upper()}"
        found.add(resolution_hz(written, place) if is_sure else None)
    return found.pop() if len(found) == 1 else None


def stated_detector(text: str) -> str:
    """The one detector that a title names. A trace that holds its minimum reads low with any."""
    if _MIN_HOLD.search(text):
        return MINIMUM
    found = {detector_named(name) for name in _DETECTOR.findall(text)}
    return found.pop() if len(found) == 1 else ""


def is_averaged_in_db(text: str) -> bool:
    return bool(_LOG_AVERAGE.search(text))


def heading_cautions(heading: str) -> list[str]:
    """Cautions where a heading names another quantity than its unit alone suggests."""
    said, cautions = words(heading.replace(".", "")), []
    if "erp" in said:
        cautions.append(
            f"{quote(heading)} is an e.r.p., and is judged as it stands. Against a limit on the "
            "e.i.r.p., give --level-offset 2.15."
        )
    if "attenuation" in said:
        cautions.append(
            f"{quote(heading)} is judged as a level, so 30 dB below the carrier must be -30."
        )
    return cautions
