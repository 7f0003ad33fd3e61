"""Formats that are recognised only to be refused, since as tables they would be misread."""

import re
from pathlib import Path

from maskengine.errors import InputError
from maskengine.patterns.formats.lines import first_lines, numbers_in

_AS_TABLE = "save one cut as a table with the headings Angle (deg),Gain (dBi)"
AS_SPECTRUM = (
    "check a spectrum against an emission mask, as in "
    '--against 47CFR25.202-2026/f --centre "14.25 GHz"'
)
_SIGNS = (
    (
        r'(?:^|[\t;,"])2 0 0 \d+ -?[\d.,]+ -?[\d.,]+ [\d.,]',
        "an Atoll table, which lists antennas and packs each pattern into one cell",
        "export one antenna as an MSI Planet file",
    ),
    (
        r"NUMERICAL ELECTROMAGNETICS? CODE|- RADIATION PATTERNS -",
        "NEC output, whose angles are not measured from the main beam",
        f"{_AS_TABLE}, with the beam at 0 deg",
    ),
    (
        r"^GW[ \t,]+\d+[ \t,]+\d+[ \t,]+[-.\d]",
        "an NEC model, which holds no pattern",
        f"run it, and {_AS_TABLE}",
    ),
    (
        r'^"?x[- ](?:axis )?units?[",;\t ]+[kmg]?hz\b',
        "an analyser's trace, whose x axis is a frequency and not an angle",
        AS_SPECTRUM,
    ),
    (
        r'^"?x[- ](?:axis )?units?[",;\t ]+(?:s|sec)\b',
        "an analyser's trace, whose x axis is a time and not an angle",
        f"for a cut in zero span, turn seconds to degrees by the slew rate, and {_AS_TABLE}",
    ),
    (
        r"^# *[kmg]?hz +[syzgh] +(?:db|ma|ri)\b",
        "a Touchstone file, which holds network parameters by frequency",
        _AS_TABLE,
    ),
)


def refuse(text: str, file: str) -> None:
    for sign, what, hint in _SIGNS:
        if re.search(sign, text, re.I | re.M):
            raise InputError(f"{file}: this is {what}", hint=hint)
    rows = [numbers_in(line) for line in first_lines(text, 50)]
    are_ratios = len(rows) > 2 and all(len(row) == 2 and 0 <= row[1] <= 1 for row in rows[1:])
    if are_ratios and rows[0] and Path(file).suffix.lower() in (".az", ".el"):
        raise InputError(
            f"{file}: this is a SPLAT! pattern, whose first line is a rotation or a tilt",
            hint="save the other lines as a .csv file, and give --unit field and --peak-gain",
        )
