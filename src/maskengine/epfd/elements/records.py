"""The satellites of an element file: their fields as read, and their orbits at any epoch."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from sgp4.api import SGP4_ERRORS
from sgp4.propagation import gstime

from maskengine.epfd.method import Earth
from maskengine.epfd.simulation.orbits import Orbits, axis_for, kepler
from maskengine.errors import InputError, RuleFileError, quote
from maskengine.rulefile.source import Source
from maskengine.tables.cells import cell_number
from maskengine.text.decoding import read_text

MAX_BYTES = 50_000_000
FETCH_AGAIN = "fetch the file again, whole"
XP_TYPE = "4"
UNNUMBERED = "entry "

# Type 2 is SGP4 and 3 its part for deep space. Publishers write 0 for both.
_SGP4_TYPES = ("", "0", "2", "3")
_ALPHA_5 = "abcdefghjklmnpqrstuvwxyz"
_DESELECT = "leave it out with 'select'"
_J2000, _J2000_JULIAN = datetime(2000, 1, 1, 12), 2451545.0
_DAY = timedelta(days=1)
_DAY_OF_YEAR = re.compile(r"([0-9]{4})-([0-9]{3})(T.*)?")


@dataclass(frozen=True, eq=False)
class Record(ABC):
    """One satellite of an element file.

    `number` is the catalogue number or the PRN, as `plain_number` gives it. Times are in UTC.
    Each of `doubts` is a remark on the satellite's elements, which a study repeats as a note.
    """

    name: str
    number: str
    epoch: datetime
    doubts: tuple[str, ...] = field(default=(), kw_only=True)
    dated: ClassVar[bool] = True

    @property
    def key(self) -> tuple[str, str]:
        """Planned satellites often share a made-up number, so the name counts too."""
        return self.number, self.name

    def epoch_near(self, other: datetime) -> datetime:
        return self.epoch

    @abstractmethod
    def orbit_at(self, epoch: datetime, earth: Earth) -> Orbits:
        """The orbit whose time zero is `epoch`, with the Earth as it stands then."""


@dataclass(frozen=True, eq=False)
class MeanElements(Record):
    """A satellite of a TLE or OMM file, which SGP4 moves."""

    satrec: Any

    def orbit_at(self, epoch: datetime, earth: Earth) -> Orbits:
        days = (epoch - _J2000) / _DAY
        code, position, velocity = self.satrec.sgp4(_J2000_JULIAN, days)
        if code or not np.isfinite(position).all():
            reason = SGP4_ERRORS.get(code, "its elements are impossible")
            raise InputError(f"{self.name} has no orbit at the epoch: {reason}", hint=_DESELECT)
        r, v = np.array(position), np.array(velocity)
        momentum, radius = np.cross(r, v), np.linalg.norm(r)
        normal = momentum / np.linalg.norm(momentum)
        node = math.atan2(normal[0], -normal[1])
        towards_node = np.array([math.cos(node), math.sin(node), 0])
        from_node = math.atan2(r @ np.cross(normal, towards_node), r @ towards_node)
        semi_latus = momentum @ momentum / earth.mu_km3_s2
        e_cos = semi_latus / radius - 1
        e_sin = math.sqrt(semi_latus / earth.mu_km3_s2) * (r @ v) / radius
        e, true = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
        if e >= 1:
            raise InputError(f"{self.name} is not in a closed orbit", hint=_DESELECT)
        eccentric = math.atan2(math.sqrt(1 - e * e) * math.sin(true), e + math.cos(true))
        # The method holds the perigee still, so its drift goes into the motion along the orbit.
        motion = (self.satrec.mdot + self.satrec.argpdot) / 60
        return measured_orbit(
            earth,
            axis_for(earth, motion),
            e,
            math.atan2(math.hypot(*normal[:2]), normal[2]),
            node - gstime(_J2000_JULIAN + days),
            from_node - true,
            eccentric - e * math.sin(eccentric),
        )


def measured_orbit(earth: Earth, *elements: float) -> Orbits:
    return replace(kepler(earth, *elements), measured=np.array([True]))


def plain_number(text: str) -> str:
    """A satellite's number in lower case and without leading zeros. Alpha-5's A0001 is 100001."""
    text = text.strip().lower().removesuffix(".0")
    if re.fullmatch(f"[{_ALPHA_5}][0-9]{{4}}", text):
        return f"{10 + _ALPHA_5.index(text[0])}{text[1:]}"
    return text.lstrip("0")


def theory_doubts(ephemeris_type: str) -> tuple[str, ...]:
    """What to say of elements of this ephemeris type, which is nothing for those of SGP4."""
    if ephemeris_type in _SGP4_TYPES:
        return ()
    theory = "SGP4-XP" if ephemeris_type == XP_TYPE else f"ephemeris type {quote(ephemeris_type)}"
    return (f"the elements are of {theory}, but are run as SGP4 without drag, which is rough",)


def mean_elements(name: str, number: str, satrec: Any, doubts: tuple[str, ...]) -> MeanElements:
    epoch = _J2000 + (satrec.jdsatepoch - _J2000_JULIAN + satrec.jdsatepochF) * _DAY
    name = " ".join(name.split()) or number.strip().lstrip("0").lower()
    return MeanElements(name, plain_number(number), epoch, satrec, doubts=doubts)


def common_epoch(records: Sequence[Record], near: datetime | None = None) -> datetime:
    """The newest epoch. Almanacs, which count their weeks in a circle, follow the others."""
    near = near or max(records, key=lambda record: (record.dated, record.epoch)).epoch
    return max(record.epoch_near(near) for record in records)


def read_time(text: str) -> datetime:
    """An ISO 8601 date or time, as a time in UTC with no zone."""
    plain = text.strip().upper().removesuffix("UTC").strip()
    try:
        if ordinal := _DAY_OF_YEAR.fullmatch(plain):
            day = datetime.strptime(ordinal[1] + ordinal[2], "%Y%j").date()
            plain = f"{day}{ordinal[3] or ''}"
        time = datetime.fromisoformat(plain)
        if not 1950 <= time.year <= 2200:
            raise ValueError
    except ValueError:
        raise InputError(
            f"{quote(text)} is no time from 1950 to 2200", hint="write it as 2024-06-09T12:00:00"
        ) from None
    return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time


@dataclass
class Fields:
    """The named fields of one satellite in an OMM or YUMA file.

    `values` holds each field's offset and text; `at` is where the satellite starts.
    """

    source: Source
    at: int
    values: dict[str, tuple[int, str]] = field(default_factory=dict)

    def text(self, name: str) -> str:
        return self.values.get(name, (0, ""))[1]

    def report(self, name: str, message: str, hint: str) -> None:
        self.source.report(self.values.get(name, (self.at, ""))[0], message, hint)

    def number(self, name: str, low: float, high: float, default: float | None = None) -> float:
        """The field's value, or NaN once its fault is reported."""
        text = self.text(name)
        value = cell_number(text) if text else default
        if value is not None and low <= value <= high:
            return value
        if text:
            hint = f"it must be a number from {low:g} to {high:g}"
            self.report(name, f"{name} cannot be {quote(text)}", hint)
        else:
            self.report(name, f"this satellite has no {name}", FETCH_AGAIN)
        return math.nan


def read_records(
    path: Path, parse: Callable[[Source], Iterable[Record | str | None]]
) -> tuple[list[Record], list[str]]:
    """The satellites of a file, and notes on it.

    `parse` knows the format. It gives both of these, and reports each fault to the source.
    """
    source = Source(str(path), read_text(path, MAX_BYTES, fallback="cp1252"))
    found = list(parse(source))
    if source.faults:
        raise RuleFileError(source.faults)
    records = [item for item in found if isinstance(item, Record)]
    return records, [item for item in found if isinstance(item, str)]


def lines_of(source: Source) -> list[tuple[int, str]]:
    """Each line that is not empty, without spaces around it, after its offset."""
    return [(m.start(), m[0].rstrip()) for m in re.finditer(r"\S[^\n]*", source.text)]
