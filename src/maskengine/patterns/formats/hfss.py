"""HFSS far-field data (`.ffd`): the ranges of theta and phi, then complex fields with no angles."""

import re

import numpy as np

from maskengine.errors import quote
from maskengine.patterns import far_field
from maskengine.patterns.far_field import FarField
from maskengine.patterns.formats.lines import Lines, first_lines, numbers_in, required_number
from maskengine.patterns.model import RawPattern

_COUNT = re.compile(r"freq(?:uencies)?[\s,;]+(\S+)", re.I)
_FREQUENCY = re.compile(r"frequency[\s,;]+(\S+)", re.I)
_UNSTATED_POWER = (
    "an .ffd file does not state the power fed in, so the levels are the realized gain for 1 W"
)


def recognises(text: str) -> bool:
    lines = first_lines(text, 3)
    if len(lines) < 3 or any(len(numbers_in(line)) != 3 for line in lines[:2]):
        return False
    return lines[2].lower().startswith("freq") or len(numbers_in(lines[2])) == 4


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    *thetas, down = lines.numbers("the start, stop and count of theta", 3)
    angles = lines.count(down, "the count of theta")
    *phis, across = lines.numbers("the start, stop and count of phi", 3)
    planes, count = lines.count(across, "the count of phi"), 1
    if stated := _COUNT.fullmatch(lines.peek()):
        lines.take("the count")
        count = lines.count(required_number(stated[1], lines.place, "the count"), "the count")
    fields = []
    for _ in range(count):
        hertz = None
        if stated or _FREQUENCY.match(lines.peek()):
            content = lines.take("the next frequency")
            if not (frequency := _FREQUENCY.fullmatch(content)):
                problem = f"{quote(content)} is not a line such as Frequency 1.4e10"
                raise lines.error(problem, "check the counts on the first two lines")
            hertz = abs(required_number(frequency[1], lines.place, "the frequency")) or None
        volts = far_field.complex_pairs(lines.rows(angles * planes, 4, "this frequency"))
        theta = np.repeat(np.linspace(thetas[0], thetas[1], angles), planes)
        phi = np.tile(np.linspace(phis[0], phis[1], planes), angles)
        fields.append(FarField(theta, phi, far_field.gain_of(volts, 1), volts, frequency_hz=hertz))
    lines.finish()
    return far_field.pattern_of("HFSS far-field data", fields, file, (), [_UNSTATED_POWER])
