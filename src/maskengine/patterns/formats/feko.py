"""FEKO far fields (`.ffe`): blocks of `#Key: value` lines, headings and rows."""

import re

import numpy as np

from maskengine.errors import quote
from maskengine.patterns import far_field
from maskengine.patterns.far_field import FarField
from maskengine.patterns.formats.lines import Lines, required_number
from maskengine.patterns.model import FLOOR_DB, RawPattern

_FIELDS = ["theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_GAIN = re.compile(r"(gain|directivity|reali[sz]ed ?gain)\(total\)")
_NAMES = ("configuration name", "request name")


def recognises(text: str) -> bool:
    return re.search(r'^"?(## *File Type:.*field|#No\. of Theta)', text, re.I | re.M) is not None


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file, lambda line: line.startswith("**"))
    lines.skip_to(lambda line: line.startswith("#"))
    fields, notes = list[FarField](), list[str]()
    while lines or not fields:
        fields.append(_block(lines, notes))
    return far_field.pattern_of("FEKO far field", fields, file, notes)


def _block(lines: Lines, notes: list[str]) -> FarField:
    keys: dict[str, str] = {}
    headings: list[str] = []
    while lines.peek().startswith("#"):
        content = lines.take("a block").lstrip("#")
        key, colon, value = content.partition(":")
        if colon:
            keys[key.strip().lower()] = value.strip()
        elif not headings and "theta" in content.lower():
            quoted = re.split(r'"[\s,;"]*', content) if '"' in content else content.split()
            headings = [name.strip().lower() for name in quoted if name.strip()]
    if "far" not in keys.get("file type", "far").lower():
        problem = f"this FEKO file holds {quote(keys['file type'])}, which is no gain pattern"
        raise lines.error(problem, "export the far field")
    if not keys:
        problem = f"{quote(lines.take('a block'))} comes after the rows that its block announces"
        raise lines.error(problem, "correct the counts of samples above it")
    if headings[:6] != _FIELDS or keys.get("result type", "").upper() == "RCS":
        raise lines.error(
            "this FEKO block is not an antenna's far field by theta and phi",
            "export the gain on a spherical grid",
        )
    count = 1
    for angle in ("theta", "phi"):
        what = f"the count of {angle}"
        written = keys.get(f"no. of {angle} samples", "")
        count *= lines.count(required_number(written, lines.place, what), what)
    hertz = abs(required_number(keys.get("frequency", "0"), lines.place, "the frequency")) or None
    rows = lines.rows(count, len(headings), "this block")
    volts = far_field.complex_pairs(rows[:, 2:6])
    gain, is_gain = far_field.power_of(volts), False
    for index, heading in enumerate(headings):
        if total := _GAIN.fullmatch(heading):
            if (highest := rows[:, index].max()) > -FLOOR_DB:
                raise lines.error(f"a row above has {highest:g} dBi", "no antenna has that level")
            gain, is_gain = np.power(10.0, rows[:, index] / 10), True
            notes.append(f"the levels are FEKO's total {total[1]}")
    label = " ".join(keys[name] for name in _NAMES if name in keys)
    return FarField(rows[:, 0], rows[:, 1], gain, volts, far_field.SPHERICAL, hertz, label, is_gain)
