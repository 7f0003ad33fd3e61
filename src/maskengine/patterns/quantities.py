"""What a column's heading says that its numbers are, and in which unit."""

import re
from dataclasses import dataclass

from maskengine.errors import InputError, quote
from maskengine.patterns import labels
from maskengine.patterns.model import BELOW_PEAK, FIELD, GAIN_UNIT, LINEAR, RELATIVE, words
from maskengine.units import find_unit

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_DEGREES = {"deg", "degs", "degree", "degrees", "degré", "degrés", "grados", "gradi", "graus"}
_ANGLE_UNITS = {"rad", "radian", "radians", "mrad", "arcmin", "arcsec"}
_ODD_ANGLE_UNITS = {
    *(
        "mdeg",
        "cdeg",
        "millideg",
        "millidegrees",
        "urad",
        "µrad",
        "μrad",
        "gon",
        "grad",
        "gradians",
    ),
    *("mil", "mils", "counts", "steps", "ticks", "sin", "cos", "sine"),
}
# Words in brackets that describe a column, and are no unit.
_DESCRIPTIONS = {
    *("rel", "relative", "norm", "normalised", "normalized", "offset", "scan", "peak", "average"),
    *(
        "az",
        "azimuth",
        "el",
        "elevation",
        "theta",
        "phi",
        "θ",
        "φ",
        "angle",
        "off",
        "axis",
        "h",
        "v",
    ),
    *("signed", "measured", "meas", "simulated", "sim", "corrected", "true", "total", "gain", "e"),
    *("plane", "cut", "rhcp", "lhcp", "tx", "rx", "horizontal", "vertical", "dir", "grlz", "raw"),
}
_UNIT_IN_TITLE = re.compile(r"\b(radians?|mrad|arcmin|arcsec|mdeg)\b|(?:\bin |[(\[:=]\s*)(rad)\b")

_DENSITY = re.compile(
    r"db[ (]*(w|mw|m)[ )]*(?:/|_per_|_|per |in )[ (]*(\d+(?:\.\d+)?)?[ _]*([km]?hz)(?![a-z/])"
)
_WIDEST_REFERENCE_HZ = 1e8
_FIELD = re.compile(
    r"v ?/ ?m\b|\b[eh][- _]?field|\bfield\b(?<!far.field)|abs\(e|\|e\w*\||\be_?total"
)
_VOLTS = re.compile(r"[(\[] *[mµμu]?v(olts?)?( ?/ ?m)? *[)\]]")
_RATIO = re.compile(r"[(\[] *([kmµμu]?w(atts?)?(/.*)?|%|ratio|abs|mag) *[)\]]")
_KNOWN_DECIBELS = re.compile(r"db(?:[idrcmw]|ic|il|mw|[uµμm]?v|fs)?(?![^\W\d_])")
# HFSS writes a function, a quantity and its component as one word, as in dB(RealizedGainTotal).
_HFSS = re.compile(
    r"(?:(\w+)\()?((?:Realized|System)?Gain|Dir|rE)(Total|Theta|Phi|[XYZ]|L3[XY]|[LR]HCP|CoPolar|"
    r"CrossPolar)(?:\)|\b) *(?:\[([^\]]*)\])?(?= - |$)"
)
LINEAR_GAIN = "linear gain"


@dataclass(frozen=True)
class Quantity:
    """What a column of levels holds. The fields are those of `RawCut`."""

    unit: str
    meaning: str = ""
    doubt: str = ""


def _written_units(heading: str) -> list[str]:
    return [text.strip() for text in _BRACKETED.findall(heading) if text.strip(" -")]


def _odd_unit(heading: str) -> str:
    """A lone word in brackets that does not describe the column, and so stands for its unit."""
    for text in _written_units(heading):
        is_word = re.fullmatch(r"[^\s\d=,;]{1,12}\d?", text) and not labels.polarization(text)
        if is_word and (not words(text) or not _DESCRIPTIONS.issuperset(words(text))):
            return text
    return ""


def foreign_unit(heading: str) -> str:
    """What the heading's unit measures, if that is known and is no angle."""
    if re.search(r"(°|\bdeg) ?[cf]\b", heading.lower()):
        return "temperature"
    written = [*_written_units(heading), *(x for x in words(heading) if x.endswith("hz"))]
    if any(find_unit(text) and text[0] in "°ºdDrR" for text in written):
        written = []
    for text in written:
        unit = find_unit(re.sub(r"(?i)^sec(ond)?s?$", "s", text))
        is_label = text[0].isdigit() or text == "H"
        if unit and not unit.decibel and unit.kind != "angle" and not is_label:
            has_value = re.search(rf"\d[ _]*{re.escape(text)}", heading, re.I)
            if not has_value:
                return unit.kind
    return ""


def angle_unit(heading: str, titles: str) -> str:
    """The unit of a column of angles, from its heading or the text above. Empty if neither says."""
    said = words(heading)
    if kind := foreign_unit(heading):
        rate = ", by the rate at which the antenna turned" * (kind == "time")
        raise InputError(f"it holds a {kind}, not an angle", hint=f"give angles in degrees{rate}")
    is_german = "winkel" in said and "grad" in said
    odd = next((word for word in said if word in _ODD_ANGLE_UNITS), "") * (not is_german)
    if not odd:
        if is_german or _DEGREES.intersection(said) or set("°º") & set(heading):
            return "deg"
        if unit := next((word for word in said if word in _ANGLE_UNITS), ""):
            return unit
    if odd := odd or _odd_unit(heading):
        hint = "give the angles in deg, rad, mrad, arcmin or arcsec"
        raise InputError(f"{quote(odd)} is not a known unit of angle", hint=hint)
    return _angle_unit_in(titles)


def _angle_unit_in(titles: str) -> str:
    lines = [line for line in titles.lower().split("\n") if "phase" not in line]
    found = [
        (line, match[1] or match[2]) for line in lines for match in _UNIT_IN_TITLE.finditer(line)
    ]
    if not found:
        return ""
    line, unit = found[0]
    is_of_angles = re.search(r"angle|theta|phi|azimuth|elevation|unit", line)
    if len(found) == 1 and is_of_angles and unit != "mdeg" and "deg" not in line:
        return str(unit)
    raise InputError(
        f"its heading has no unit, and the text above it speaks of {unit}",
        hint="give it the heading Angle (deg) or Angle (rad)",
    )


def hfss_component(heading: str) -> str:
    """The component that a heading of an HFSS report names, such as `Total` or `L3X`."""
    parts = _HFSS.match(heading)
    return parts[3] if parts else ""


def _hfss(heading: str) -> Quantity | None:
    if not (parts := _HFSS.match(heading)):
        return None
    function, is_field, written = (parts[1] or "").lower(), parts[2] == "rE", parts[4]
    if (written or "").lower().startswith("db") or (not function and written is None):
        return None
    if function in ("db", "db20" if is_field else "db10"):
        return Quantity(RELATIVE, FIELD) if is_field else Quantity(GAIN_UNIT)
    if function == ("db20normalize" if is_field else "db10normalize"):
        return Quantity(RELATIVE)
    if function in ("", "abs", "mag", "normalize"):
        if is_field:
            return Quantity(LINEAR, FIELD)
        return Quantity(LINEAR if function == "normalize" else LINEAR_GAIN)
    raise InputError(f"{parts[1]}() of it is no level", hint="export dB(GainTotal)")


def level(heading: str) -> Quantity:
    """What a column of levels holds. Its unit is empty when the heading leaves that in doubt."""
    if found := _hfss(heading):
        return found
    text, unit = heading.lower(), level_unit(heading)
    if unit in ("", RELATIVE, LINEAR) and "gain" not in text:
        if _VOLTS.search(text):
            return Quantity(LINEAR, FIELD)
        if _FIELD.search(text) or re.search(r"\brE(?![a-z])", heading):
            return Quantity(RELATIVE if "db" in text else unit, FIELD)
    if not unit and "db" not in text and _RATIO.search(text):
        return Quantity(LINEAR)
    if not unit and not _KNOWN_DECIBELS.search(text) and (odd := _odd_unit(heading)):
        return Quantity("", doubt=f"its unit, {quote(odd)}, is not known")
    below = re.search(r"(?<![a-z])(rel\b|rel_|relative|norm|db[rc](?![a-z]))", text)
    return Quantity(unit, BELOW_PEAK if below else "")


def is_erp(heading: str) -> bool:
    """Whether the levels are a radiated power in dB that is referred to a half-wave dipole."""
    text = heading.lower().replace(".", "")
    return bool(re.search(r"(?<![a-z])erp(sd)?(?![a-z])", text) and re.search(r"db ?\(?[wm]", text))


def level_unit(heading: str) -> str:
    """The unit that a heading gives its levels; empty when it leaves that in doubt."""
    text = heading.lower()
    said = set(re.findall(r"[a-z]+", text)) | set(words(heading))
    said |= set(re.findall(r"db(?:ic|i|d)(?![a-z])", text))
    radiated = "eirp" in text.replace(".", "") or is_erp(heading)
    if said & {"lin", "linear"} and "db" not in text:
        return LINEAR
    if said & {"dbi", "dbic", "dbd"}:
        return "dBd" if "dbd" in said else "dBi"
    # A column in dBm or dBm/Hz is more often a receiver's reading than an e.i.r.p.
    if density := _DENSITY.search(text):
        hertz = {"hz": "Hz", "khz": "kHz", "mhz": "MHz"}[density[3]]
        unit = f"{'dBW' if density[1] == 'w' else 'dBm'}/{density[2] or ''}{hertz}"
        found = find_unit(unit)
        sure = found and (found.bandwidth_hz or 0) <= _WIDEST_REFERENCE_HZ
        return unit if sure and (radiated or density[1] == "w") else ""
    if said & {"dbw", "dbm"} or re.search(r"db ?\( ?m?w", text):
        doubt = re.search(r"/|(?<!g)hz|density|sd\b", text)
        return ("dBW" if "dbw" in said else "dBm") if radiated and not doubt else ""
    return RELATIVE if said & {"db", "dbr", "dbc"} else ""
