"""CST farfield sources (`.ffs`): labelled values, then complex fields for each frequency."""

import re

from maskengine.errors import quote
from maskengine.patterns import far_field
from maskengine.patterns.far_field import FarField
from maskengine.patterns.formats.lines import Lines, numbers_in
from maskengine.patterns.model import RawPattern

_LABEL = re.compile(r"//.*(version|data type|#frequencies|position|axis|power|samples)", re.I)
_LEAST_WATTS = 1e-30


def recognises(text: str) -> bool:
    return re.search(r'^"?// *(CST Farfield Source|>> Total #phi)', text, re.I | re.M) is not None


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file, lambda line: line.startswith(("//", "#")) and not _LABEL.match(line))
    count, powers = 1, list[list[float]]()
    notes = ["the angles are in the source's own frame; its position and axes are not used"]
    while "samples" not in (label := lines.take("the fields").lower()):
        if "#frequencies" in label:
            count = lines.count(lines.numbers("a count", 1)[0], "the count of frequencies")
        elif "power" in label:
            what = "a power or a frequency"
            powers = [[lines.numbers(what, 1)[0] for _ in range(4)] for _ in range(count)]
        elif "data type" in label:
            if (kind := lines.take("the data type")).lower() != "farfield":
                raise lines.error(f"{quote(kind)} is no far field", "export the type Farfield")
        elif label.startswith("//"):
            lines.take("the value of its last label")
        elif numbers_in(label):
            raise lines.error(f"{quote(label)} has no label", "check the count of frequencies")
    if not powers:
        raise lines.error("no powers are given above the fields", "export version 3.0")
    fields, cautions = [], []
    for index, (radiated, accepted, _, hertz) in enumerate(powers):
        if index and "samples" not in (label := lines.take("the next frequency")).lower():
            raise lines.error(
                f"{quote(label)} does not start a frequency", "check the counts above"
            )
        planes, angles = (lines.count(n, "a count") for n in lines.numbers("two counts", 2))
        rows = lines.rows(planes * angles, 6, "this frequency")
        if accepted > _LEAST_WATTS:
            watts = accepted
            notes.append("the levels are gain, from the accepted power")
        elif radiated > _LEAST_WATTS:
            watts = radiated
            notes.append("the levels are directivity, since only the radiated power is given")
        else:
            watts = 1.0
            cautions.append("the file states no power, so the gain is that for 1 W")
        volts = far_field.complex_pairs(rows[:, 2:])
        gain, stated = far_field.gain_of(volts, watts), hertz if hertz > 0 else None
        fields.append(FarField(rows[:, 1], rows[:, 0], gain, volts, frequency_hz=stated))
    lines.finish()
    return far_field.pattern_of("CST farfield source", fields, file, notes, cautions)
