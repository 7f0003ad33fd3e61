"""The angle between two directions."""

from functools import cache
from typing import Any

from maskengine.engine.library import loads
from maskengine.engine.rule import Rule

# Written as a rule, it takes every kind of input that rules take, and checks it as they do.
# `near` and `far` are the squared sine and cosine of half the angle. Each is a sum of terms that
# are not negative, so no digits cancel near 0 or 180 deg, as they do in the law of cosines.
_OFF_AXIS = """
format: 1
document: {id: maskengine}
inputs:
  azimuth:            {unit: deg}
  elevation:          {unit: deg, min: -90, max: 90}
  pointing_azimuth:   {unit: deg}
  pointing_elevation: {unit: deg, min: -90, max: 90}
rules:
  off_axis:
    ref: the haversine formula
    kind: quantity
    unit: deg
    where:
      apart: azimuth - pointing_azimuth
      half:  radians(apart - 360 * floor(apart / 360 + 0.5)) / 2
      level: cos(radians(elevation)) * cos(radians(pointing_elevation))
      near:  sin(radians(elevation - pointing_elevation) / 2)^2 + level * sin(half)^2
      far:   sin(radians(elevation + pointing_elevation) / 2)^2 + level * cos(half)^2
    formula: 2 * degrees(atan2(sqrt(near), sqrt(far)))
"""


@cache
def _rule() -> Rule:
    return loads(_OFF_AXIS)["maskengine/off_axis"]


def off_axis(azimuth: Any, elevation: Any, pointing_azimuth: Any, pointing_elevation: Any) -> Any:
    """The angle `phi`, from 0 to 180 deg, between a direction and an antenna's axis.

    Bare numbers are in degrees. Arrays, quantities and labels are treated as rules treat them.

    >>> round(off_axis(180, 85, 0, 85), 9)
    10.0
    """
    return _rule()(
        azimuth=azimuth,
        elevation=elevation,
        pointing_azimuth=pointing_azimuth,
        pointing_elevation=pointing_elevation,
    )
