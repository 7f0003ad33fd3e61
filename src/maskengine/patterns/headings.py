"""What the heading of a column says: its role, its unit and its polarization."""

import re

from maskengine.patterns.model import LINEAR, RELATIVE, words
from maskengine.units import find_unit

_ANGLE = {
    *("angle", "angles", "ang", "theta", "θ", "phi", "φ", "azimuth", "az", "elevation", "el"),
    *("offaxis", "deg", "degree", "degrees", "rad", "radians", "mrad", "arcmin", "winkel"),
}
_LEVEL = {"gain", "level", "amplitude", "amp", "magnitude", "mag", "directivity", "eirp", "density"}
_OTHER = {
    *("phase", "limit", "mask", "margin", "spec", "uncertainty", "error"),
    *("axial", "xpd", "xpi", "isolation", "discrimination"),
}
_GROUP = {"cut", "plane", "pol", "polarization", "polarisation", "frequency", "freq", "port"}
_CO = re.compile(r"\b(co|copol\w*|h h|v v|hh|vv)\b")
# Cross-elevation and its like name the plane of a cut, which is co-polar unless it says more.
_PLANES = r"el|elev\w*|az|azim\w*|level|track|arc|plane|scan|section\w*|axis"
_CROSS = re.compile(rf"\b(cross(?! ({_PLANES})\b)|(cross|x ?)pol\w*|cx|xp|h v|v h|hv|vh)\b")
_GAIN = {"gain", "directivity"}
_NO_GAIN = re.compile(r"db[^\W\d_]|/|\b(rel|norm|pow|pwr|psd|pfd|sig|rss|field|volt|snr)")
_OTHER_UNIT = re.compile(r"db ?\(?[dwmrcuµμ](?![a-z]{2})|eirp|relative|normali|\blinear")
_DENSITY = re.compile(
    r"db[ (]*(w|mw|m)[ )]*(?:/|_per_|_|per |in )[ (]*(\d+(?:\.\d+)?)?[ _]*([km]?hz)(?![a-z/])"
)
_BRACKETS = re.compile(r"\s*[(\[][^\[\]]*?[)\]]+")
_WIDEST_REFERENCE_HZ = 1e8


def _says(heading: str, vocabulary: set[str]) -> bool:
    return not vocabulary.isdisjoint(words(heading.replace(".", "")))


def is_other(heading: str) -> bool:
    """Whether the column is something that people keep beside a pattern, such as its mask."""
    return _says(heading, _OTHER)


def is_level(heading: str) -> bool:
    said = _says(heading, _LEVEL) or is_loss(heading)
    return not is_other(heading) and bool(said or level_unit(heading) or polarization(heading))


def is_loss(heading: str) -> bool:
    return _says(heading, {"loss", "attenuation"})


def is_angle(heading: str) -> bool:
    said = _says(heading, _ANGLE) or "°" in heading or "off axis" in " ".join(words(heading))
    return said and not (is_other(heading) or is_level(heading) or _says(heading, {"index"}))


def is_group(heading: str) -> bool:
    """Whether the column says which cut each row belongs to."""
    return _says(heading, _GROUP) and not is_level(heading)


def is_polarization(heading: str) -> bool:
    return _says(heading, {"pol", "polarization", "polarisation"})


def polarization(name: str) -> str:
    """`co`, `cross`, or empty when the name does not say."""
    text = " ".join(words(name))
    return "cross" if _CROSS.search(text) else "co" if _CO.search(text) else ""


def angle_unit(heading: str) -> str:
    said = words(heading)
    units = ("deg", "degree", "degrees", "rad", "radian", "radians", "mrad", "arcmin", "arcsec")
    return next((unit for unit in units if unit in said), "deg" if "°" in heading else "")


def level_unit(heading: str) -> str:
    """The unit of a column of levels; empty when the heading leaves it in doubt."""
    text = heading.lower()
    said = set(re.findall(r"[a-z]+", text)) | set(words(heading))
    said |= set(re.findall(r"db(?:ic|i|d)(?![a-z])", text))
    radiated = "eirp" in text.replace(".", "")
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


def gain_hint(heading: str, titles: str) -> str:
    """The evidence that may show unmarked levels to be in dBi: `heading`, `beam`, or none.

    `titles` is the text round the table, which may name another unit.
    """
    in_doubt = _OTHER_UNIT.search(titles.lower().replace(".", ""))
    if in_doubt or _NO_GAIN.search(heading.lower().replace("_", " ")):
        return ""
    if _says(heading, _GAIN):
        return "heading"
    return "" if _says(heading, _LEVEL) or is_loss(heading) else "beam"


def without_unit(heading: str) -> str:
    """A heading as the name of a cut."""

    def kept(brackets: re.Match[str]) -> str:
        return "" if re.match(r"\s*.(db|deg|rad|°|[kmg]?hz)", brackets[0], re.I) else brackets[0]

    return _BRACKETS.sub(kept, heading).strip() or heading
