"""GPS and QZSS almanacs in the YUMA format."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import ClassVar

from maskengine.epfd.elements.records import Fields, Record, lines_of, measured_orbit
from maskengine.epfd.method import Earth
from maskengine.epfd.simulation.orbits import Orbits
from maskengine.rulefile.source import Source

# GPS time has been 18 s ahead of UTC since 2017. It matters only beside files that are in UTC.
_WEEK_ZERO = datetime(1980, 1, 6) - timedelta(seconds=18)
_WEEK, _ROLLOVER = timedelta(weeks=1), timedelta(weeks=1024)
# Publishers vary the end of each label, so it is known by its first letters.
_LABELS = {
    "id": "ID",
    "ecc": "Eccentricity",
    "timeof": "Time of Applicability",
    "orbitalinc": "Orbital Inclination",
    "rateof": "Rate of Right Ascen",
    "sqrt": "SQRT(A)",
    "rightasc": "Right Ascen at Week",
    "argument": "Argument of Perigee",
    "meananom": "Mean Anom",
    "week": "week",
}


@dataclass(frozen=True, eq=False)
class Almanac(Record):
    """A satellite of a YUMA file. Its epoch is known only up to a multiple of 1024 weeks."""

    into_week_s: float
    axis_km: float
    eccentricity: float
    inclination: float
    node_at_week: float
    node_drift: float
    perigee: float
    anomaly: float
    dated: ClassVar[bool] = False

    def epoch_near(self, other: datetime) -> datetime:
        return self.epoch + round((other - self.epoch) / _ROLLOVER) * _ROLLOVER

    def orbit_at(self, epoch: datetime, earth: Earth) -> Orbits:
        since_s = (epoch - self.epoch_near(epoch)).total_seconds()
        # The almanac gives the node's longitude as the week began; the Earth has turned since.
        turned = earth.rotation_rad_s * (self.into_week_s + since_s)
        node = self.node_at_week + self.node_drift * since_s - turned
        anomaly = self.anomaly + math.sqrt(earth.mu_km3_s2 / self.axis_km**3) * since_s
        shape = self.axis_km, self.eccentricity, self.inclination
        return measured_orbit(earth, *shape, node % math.tau, self.perigee, anomaly % math.tau)


def parse(source: Source) -> list[Almanac | None]:
    found: list[Fields] = []
    for at, line in lines_of(source):
        label, colon, value = line.partition(":")
        letters = re.sub("[^a-z]", "", label.lower())
        name = next((name for start, name in _LABELS.items() if letters.startswith(start)), None)
        if colon and name and not line.startswith(("#", "*")):
            if not found or name in found[-1].values:
                found.append(Fields(source, at))
            found[-1].values[name] = at + len(line) - len(value.lstrip()), value.strip()
    return [_record(fields) for fields in found]


def _record(fields: Fields) -> Almanac | None:
    # A satellite marked unhealthy may still transmit, so it counts like any other.
    number, week = fields.number("ID", 0, 999), fields.number("week", 0, 9999)
    into_week_s = fields.number("Time of Applicability", 0, _WEEK.total_seconds())
    elements = (
        fields.number("SQRT(A)", 1000, 30000) ** 2 / 1000,
        fields.number("Eccentricity", 0, 0.999),
        fields.number("Orbital Inclination", 0, math.pi),
        fields.number("Right Ascen at Week", -7, 7),
        fields.number("Rate of Right Ascen", -1e-5, 1e-5),
        fields.number("Argument of Perigee", -7, 7),
        fields.number("Mean Anom", -7, 7),
    )
    if math.isnan(number + week + into_week_s + sum(elements)):
        return None
    epoch = _WEEK_ZERO + week * _WEEK + timedelta(seconds=into_week_s)
    return Almanac(f"PRN-{number:02g}", f"{number:g}", epoch, into_week_s, *elements)


def week_text(epoch: datetime) -> str:
    week, rest = divmod((epoch - _WEEK_ZERO) % _ROLLOVER, _WEEK)
    return f"GPS week {week} (modulo 1024), {rest.total_seconds():.0f} s"
