"""What the heading of a column says of its role: angles, levels, the name of a cut, or none."""

import re

from maskengine.patterns import quantities
from maskengine.patterns.labels import polarization
from maskengine.patterns.model import words

_ANGLE = {
    *("angle", "angles", "ang", "theta", "θ", "phi", "φ", "azimuth", "az", "elevation", "el"),
    *("offaxis", "deg", "degree", "degrees", "rad", "radians", "mrad", "arcmin", "winkel"),
    *("azim", "elev"),
}
_LEVEL = {"gain", "level", "amplitude", "amp", "magnitude", "mag", "directivity", "eirp", "density"}
# Figures that are kept beside a pattern, and are no level of it whatever the user says.
_FIGURES = {
    *("phase", "margin", "uncertainty", "error", "excess", "axial", "axratio", "ar"),
    *("xpd", "xpi", "isolation", "discrimination", "vswr", "efficiency", "return"),
}
_MASKS = {"limit", "limits", "mask", "spec"}
# These may as well be words in the name of a measurement.
_LIKE_MASKS = re.compile(
    r"\b(fcc|itu|cfr|etsi|envelope|rpe|template|requirement|required|allowed|threshold|reference|"
    r"ref|rec|floor|delta|diff\w*|over|log|(s|f|bo|ra) (465|524|580|728|731|699|1\d{3})|"
    r"25\.2\d\d)\b"
)
_NO_SWEEP = {
    *("index", "sample", "distance", "tilt", "downtilt", "beamwidth", "hpbw", "temperature"),
}
_GROUP = {
    *("cut", "plane", "pol", "polarization", "polarisation", "frequency", "freq", "port"),
    *("tilt", "downtilt"),
}
_COORDINATES = {
    "theta": {"theta", "θ"},
    "phi": {"phi", "φ"},
    "azimuth": {"az", "azim", "azimuth"},
    "elevation": {"el", "elev", "elevation"},
}
_GAIN = {"gain", "directivity"}
_NO_GAIN = re.compile(r"db[^\W\d_]|/|\b(rel|norm|pow|pwr|psd|pfd|sig|rss|field|volt|snr)")
_OTHER_UNIT = re.compile(r"db ?\(?[dwmrcuµμ](?![a-z]{2})|eirp|relative|normali|\blinear")
_BRACKETS = re.compile(r"\s*[(\[][^\[\]]*?[)\]]+")


def _says(heading: str, vocabulary: set[str]) -> bool:
    spellings = (*words(heading.replace(".", "")), *words(heading))
    return not vocabulary.isdisjoint(spellings)


def is_other(heading: str) -> bool:
    """Whether the column is something that people keep beside a pattern, such as its mask."""
    is_figure = re.search(r"(?i)ax\W*ratio|\bs\(?\d,? ?\d\b|\b(ang|cang)_(deg|rad)\(", heading)
    return bool(is_figure) or _says(heading, _FIGURES | _MASKS)


def is_transmission(heading: str) -> bool:
    """Whether the column is a network analyser's reading from one port to another, in dB."""
    ports = re.search(r"(?i)\bs\(?(\d),? ?(?!\1)\d\b", heading)
    return bool(ports) and "db" in heading.lower() and not _says(heading, _FIGURES | _MASKS)


def is_no_level(heading: str) -> bool:
    """Whether the column is a figure such as a phase or an axial ratio."""
    may_be_level = _says(heading, _MASKS | _LEVEL | {"dbi", "dbd"}) or is_transmission(heading)
    return is_other(heading) and not may_be_level


def is_unit(heading: str) -> bool:
    """Whether the column holds the unit of another."""
    return _says(heading, {"unit", "units"})


def may_be_gain(heading: str) -> bool:
    """Whether a column that is named like another figure is also named a gain in dBi."""
    is_gain = _says(heading, _GAIN) and quantities.level_unit(heading) in ("dBi", "dBd")
    return is_gain and is_other(heading) and not _says(heading, _MASKS)


def is_like_mask(heading: str) -> bool:
    """Whether a column of levels is named after a rule, or like something worked out."""
    return bool(_LIKE_MASKS.search(" ".join(words(heading))))


def is_level(heading: str) -> bool:
    said = _says(heading, _LEVEL) or is_loss(heading) or quantities.hfss_component(heading)
    marked = said or quantities.level_unit(heading) or polarization(heading)
    return bool(marked) and not is_other(heading)


def is_loss(heading: str) -> bool:
    return _says(heading, {"loss", "attenuation"})


def is_angle(heading: str) -> bool:
    said = _says(heading, _ANGLE) or "°" in heading or "off axis" in " ".join(words(heading))
    return said and not (is_other(heading) or is_level(heading) or is_no_sweep(heading))


def is_no_sweep(heading: str) -> bool:
    """Whether the column is a time, a frequency, a tilt or the like, and no angle off the axis."""
    return is_time_or_frequency(heading) or _says(heading, _NO_SWEEP)


def is_time_or_frequency(heading: str) -> bool:
    in_degrees = _says(heading, {"deg", "degrees", "angle"}) or "°" in heading
    return not in_degrees and _says(heading, {"time", "seconds", "frequency", "freq"})


def is_group(heading: str) -> bool:
    """Whether the column says which cut each row belongs to."""
    return (_says(heading, _GROUP) or is_frequency(heading)) and not is_level(heading)


def is_polarization(heading: str) -> bool:
    return _says(heading, {"pol", "polarization", "polarisation"})


def is_frequency(heading: str) -> bool:
    return _says(heading, {"frequency", "freq"}) or quantities.foreign_unit(heading) == "frequency"


def coordinate(heading: str) -> str:
    """Which of `theta`, `phi`, `azimuth` and `elevation` a column of angles is, if it says."""
    return next((name for name, said in _COORDINATES.items() if _says(heading, said)), "")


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
        return "" if re.match(r"\s*.(db|deg|rad|°|[kmg]?hz|\])", brackets[0], re.I) else brackets[0]

    return _BRACKETS.sub(kept, heading).strip() or heading
