"""What the screen calls each option of the command, and each key of a description."""

import re
from typing import NamedTuple


class Wording(NamedTuple):
    """A field's label, and an `example` of its value or else its `choices` with their labels."""

    label: str
    example: str = ""
    choices: dict[str, str] | None = None
    is_list: bool = False


_COLUMN = "its heading or number"
_LEVELS = Wording("Columns of levels", "headings or numbers, with ; between", is_list=True)
_CUTS = Wording("Cuts to use", "names, with ; between", is_list=True)
WORDINGS = {
    "frequency": Wording("Frequency", "14.25 GHz"),
    "plane": Wording("Plane", choices={"tangent": "Tangent", "perpendicular": "Perpendicular"}),
    "polarization": Wording("Polarization", choices={"co": "Co-polar", "cross": "Cross-polar"}),
    "peak_gain": Wording("Peak gain", "43.2 dBi"),
    "angles": Wording("Only these angles", "0:30"),
    "port": Wording("Port", "H"),
    "skew": Wording("Angle from the GSO arc", "10 deg, in place of a plane"),
    "unit": Wording("Unit of the levels", "dBi or dBm"),
    "reference": Wording("Level of the co-polar peak", "-20 dB"),
    "boresight": Wording("Angle of the main beam", "180 deg"),
    "cut": _CUTS,
    "cuts": _CUTS,
    "cross": Wording("Cross-polar cuts", "names, with ; between", is_list=True),
    "angle_column": Wording("Column of angles", _COLUMN),
    "axis_column": Wording("Column of the axis", _COLUMN),
    "level_column": _LEVELS,
    "level_columns": _LEVELS,
    "sheet": Wording("Sheet", "its name"),
    "axis_unit": Wording("Unit of the axis", "MHz"),
    "rbw": Wording("Resolution bandwidth", "1 kHz"),
    "detector": Wording(
        "Detector", choices={"average": "Average", "peak": "Peak", "quasi-peak": "Quasi-peak"}
    ),
    "density": Wording("Input density", "-14 dBW/4kHz"),
    "power": Wording("Input power", "4 W"),
    "carrier_bandwidth": Wording("Carrier bandwidth", "2 MHz"),
    "spillover": Wording("Spillover region", "95:115", is_list=True),
    "prominence": Wording("Prominence of a peak", "2 dB"),
    "max_step": Wording("Widest step", "0.5"),
    "strict": Wording("Tolerances", choices={"true": "Use none"}),
    "centre": Wording("Centre of the channel", "14.25 GHz"),
    "carrier_level": Wording("Carrier level", "30 dBm"),
    "level_offset": Wording("Level offset", "20 dB"),
    "span": Wording("Only this span", "-500:500 kHz"),
    "axis": Wording("Input along the axis", "elevation"),
    "against": Wording("Check against"),
    "band": Wording("Band", "14.0 to 14.5 GHz"),
}
_OPTION = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
_KEY = re.compile(r"(?<= )([a-z]+_[a-z]+|[a-z]+(?=: ))(?::(?= )|(?=[ ,;]|$))")


def wording(name: str) -> Wording:
    return WORDINGS.get(name, Wording(name[:1].upper() + name[1:]))


def with_labels(message: str, are_keys: bool = False) -> str:
    """A message of the command, with the label of a field for each option that it names.

    In one about an entry of a description, the options `are_keys`.
    """

    def label(found: re.Match[str]) -> str:
        known = WORDINGS.get(found[1].replace("-", "_"))
        return f"[{known.label}]" if known else found[0]

    return (_KEY if are_keys else _OPTION).sub(label, message)
