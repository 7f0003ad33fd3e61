"""The `orbits` of a scenario's systems."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from fnmatch import fnmatchcase

import numpy as np

from maskengine.engine.roots import Range
from maskengine.epfd.elements import omm, tle, yuma
from maskengine.epfd.elements.records import (
    UNNUMBERED,
    Record,
    common_epoch,
    plain_number,
    read_records,
    read_time,
)
from maskengine.epfd.scenario import models
from maskengine.epfd.scenario.reader import ScenarioReader
from maskengine.epfd.simulation.orbits import Orbits, geostationary, joined, kepler, walker
from maskengine.epfd.simulation.study import OrbitEntry
from maskengine.errors import InputError, quote, suggest
from maskengine.rulefile.source import Scalar
from maskengine.text.layout import first_few

MAX_SATELLITES = 100_000
MAX_RADIUS_KM = 1e6
STALE, TOO_OLD = timedelta(days=30), timedelta(days=366)

_FORMATS = {"tle": tle.parse, "omm": omm.parse, "yuma": yuma.parse}
_NAMES_SHOWN = 5
_TURN = (-360.0, 360.0)
_Chosen = tuple[Scalar, list[Record]]


class OrbitReader:
    """Reads the orbits of systems. It opens all element files first, as they decide the epoch."""

    def __init__(self, reader: ScenarioReader, scenario: models.Scenario) -> None:
        self._reader, self._method = reader, reader.method
        self._chosen: dict[int, _Chosen] = {}
        self._given: datetime | None = None
        if scenario.epoch is not None:
            with reader.faults_at(scenario.epoch):
                self._given = read_time(scenario.epoch)
        for entry in (entry for system in scenario.systems for entry in system.orbits or ()):
            for kind in _FORMATS:
                if (named := getattr(entry, kind)) is not None:
                    self._chosen[id(entry)] = self._open(kind, named)
        records = [record for _, some in self._chosen.values() for record in some]
        self._epoch = self._given or (common_epoch(records) if records else None)
        self._note_repeats(scenario.systems)

    def _records(self, system: models.System) -> list[Record]:
        chosen = (self._chosen.get(id(entry)) for entry in system.orbits or ())
        return [record for some in chosen if some for record in some[1]]

    def _note_repeats(self, systems: Sequence[models.System]) -> None:
        """Note each number that counts more than once, under any name and from any file."""
        names: dict[str, list[str]] = {}
        for system in systems:
            for record in self._records(system):
                if not record.dated:
                    # Each system hands out its own PRNs.
                    names.setdefault(f"PRN {record.number} of {system.name}", []).append(
                        record.name
                    )
                elif not record.number.startswith(UNNUMBERED):
                    names.setdefault(f"number {record.number or 0}", []).append(record.name)
        repeats = [
            f"{key} ({first_few(found, _NAMES_SHOWN)})"
            for key, found in names.items()
            if len(found) > 1
        ]
        if repeats:
            self._reader.notes.append(
                "Satellites that share a number are each counted: "
                f"{first_few(repeats, _NAMES_SHOWN)}. "
                "If they are one satellite, keep one with 'select'."
            )

    def read(self, system: models.System) -> tuple[tuple[OrbitEntry, ...], str | None]:
        """The system's orbits, or none if one is faulty, and the epoch of those from files."""
        entries = system.orbits or []
        if not entries and self._reader.well_formed:
            self._reader.report(system.name, "this system has no orbits", "list at least one")
        records = self._records(system)
        epoch = self._epoch_of(system, records)
        found = [self._entry(entry, epoch) for entry in entries]
        valid = tuple(filter(None, found))
        if not valid or len(valid) < len(found):
            return (), None
        return valid, _epoch_text(records, epoch, self._given is not None)

    def _epoch_of(self, system: models.System, records: Sequence[Record]) -> datetime | None:
        if not records or not self._epoch:
            return None
        epoch, own = self._epoch, common_epoch(records, self._epoch)
        if not self._given and abs(own - epoch) > STALE:
            # Only the systems' maxima are added, so they need no common clock.
            self._reader.notes.append(
                f"{system.name}: its elements are {abs(own - epoch).days} days from those of "
                "another system, so it keeps its own epoch."
            )
            epoch = own
        oldest = max(records, key=lambda record: abs(record.epoch_near(epoch) - epoch))
        age = abs(oldest.epoch_near(epoch) - epoch)
        text = f"the elements of {oldest.name} are {age.days} days from the epoch"
        if age > TOO_OLD:
            hint = "use files of one date, or leave that satellite out with 'select'"
            self._reader.report(system.name, text, hint)
            return None
        if age > STALE:
            self._reader.notes.append(f"{system.name}: {text}, so its place is uncertain.")
        return epoch

    def _open(self, kind: str, named: Scalar | models.ElementFile) -> _Chosen:
        """The name of an element file, and the satellites taken from it: none if it is faulty."""
        file, select = (named, None) if isinstance(named, Scalar) else (named.file, named.select)
        with self._reader.faults_at(file):
            records, notes = read_records(self._reader.path(file), _FORMATS[kind])
            if not records:
                hint = f"check that it is a {kind} file"
                raise InputError(f"{file} holds no satellites", hint=hint)
            if select == []:
                raise InputError("'select' names no satellite", hint="remove it to take them all")
            if select is not None:
                records = self._select(records, [select] if isinstance(select, Scalar) else select)
            by_age = sorted(records, key=lambda record: record.epoch)
            newest = {record.key: record for record in by_age}
            if len(newest) < len(records):
                self._reader.notes.append(
                    f"{file} lists some satellites more than once; the newest elements are used."
                )
            records = [record for record in records if newest[record.key] is record]
            for doubt in dict.fromkeys(doubt for record in records for doubt in record.doubts):
                names = [record.name for record in records if doubt in record.doubts]
                notes.append(f"for {first_few(names, _NAMES_SHOWN)}, {doubt}")
            self._reader.notes += [f"{file}: {note}." for note in notes]
            return file, records
        return file, []

    def _select(self, records: list[Record], patterns: Sequence[Scalar]) -> list[Record]:
        taken: set[int] = set()
        for pattern in patterns:
            # Names such as 'COSMOS 2433 [720]' hold brackets, which must match themselves.
            wanted = " ".join(pattern.lower().replace("[", "[[]").split())
            number = plain_number(wanted)
            found = {
                index
                for index, record in enumerate(records)
                if fnmatchcase(record.name.lower(), wanted) or record.number == number
            }
            if not found:
                hint = suggest(pattern, [record.name for record in records], "satellites")
                if any(wanted in record.name.lower() for record in records):
                    hint = f"to match part of a name, write '*{pattern}*'"
                self._reader.report(pattern, f"no satellite matches {quote(pattern)}", hint)
            taken |= found
        return [records[index] for index in sorted(taken)]

    def _entry(self, entry: models.Orbit, epoch: datetime | None) -> OrbitEntry | None:
        if entry.walker:
            return self._walker(entry.walker)
        if entry.kepler:
            orbit = self._kepler(entry.kepler)
            return OrbitEntry("kepler", orbit) if orbit else None
        if entry.geostationary:
            longitude = self._angle(entry.geostationary.longitude, "longitude", (-180, 360))
            if not self._method or math.isnan(longitude):
                return None
            orbit = geostationary(self._method.earth, longitude)
            valid = self._above_aircraft(orbit, entry.geostationary.longitude)
            return OrbitEntry("geostationary", orbit) if valid else None
        file, records = self._chosen[id(entry)]
        if self._method and epoch and records:
            with self._reader.faults_at(file):
                orbits = joined([record.orbit_at(epoch, self._method.earth) for record in records])
                names = tuple(record.name for record in records)
                lowest = names[int(orbits.lowest_km.argmin())]
                if self._above_aircraft(orbits, file, f"the orbit of {lowest}"):
                    return OrbitEntry("file", orbits, file=str(file), names=names)
        return None

    def _angle(
        self, text: Scalar | None, name: str, within: Range = _TURN, default: int = 0
    ) -> float:
        return math.radians(self._reader.number(text, name, "deg", within, default))

    def _size(self, model: models.Sized) -> tuple[Scalar, float]:
        """The value that gives the size of the orbit, and its semi-major axis."""
        name = "semi_major_axis" if model.altitude is None else "altitude"
        text: Scalar = getattr(model, name)
        size = self._reader.number(text, name, "km", (-MAX_RADIUS_KM, MAX_RADIUS_KM))
        if not self._method:
            return text, math.nan
        # Any size at or below zero is as much inside the Earth as 1 m is.
        return text, max(size + self._method.earth.radius_km * (name == "altitude"), 1e-3)

    def _walker(self, model: models.Walker) -> OrbitEntry | None:
        number = self._reader.number
        at, axis = self._size(model)
        total = number(model.satellites, "satellites", "", (1, MAX_SATELLITES))
        planes = number(model.planes, "planes", "", (1, MAX_SATELLITES))
        last = planes - 1 if planes == planes else MAX_SATELLITES
        phasing = number(model.phasing, "phasing", "", (0, last))
        angles = (
            self._angle(model.inclination, "inclination", (0, 180)),
            self._angle(model.raan_spread, "raan_spread", (1e-3, 360), 360),
            self._angle(model.raan, "raan"),
        )
        if total % planes > 0:
            message = f"{total:g} satellites do not fill {planes:g} planes evenly"
            self._reader.report(model.satellites, message, "give the total of all planes")
            total = math.nan
        if not self._method or math.isnan(axis):
            return None
        if not self._above_aircraft(kepler(self._method.earth, axis, 0, 0, 0, 0, 0), at):
            return None
        if np.isnan([total, planes, phasing, *angles]).any():
            return None
        pattern = int(total), int(planes), int(phasing)
        orbits = walker(self._method.earth, pattern, axis, *angles)
        return OrbitEntry("walker", orbits, pattern=pattern, spread_rad=angles[1])

    def _kepler(self, model: models.Kepler) -> Orbits | None:
        at, axis = self._size(model)
        eccentricity = self._reader.number(model.eccentricity, "eccentricity", "", (0, 0.999), 0)
        angles = [self._angle(model.inclination, "inclination", (0, 180))]
        for name in ("raan", "perigee", "mean_anomaly"):
            angles.append(self._angle(getattr(model, name), name))
        if not self._method or np.isnan([axis, eccentricity]).any():
            return None
        orbit = self._above_aircraft(kepler(self._method.earth, axis, eccentricity, *angles), at)
        return None if np.isnan(angles).any() else orbit

    def _above_aircraft(
        self, orbits: Orbits, at: Scalar, subject: str = "this orbit"
    ) -> Orbits | None:
        """The orbits, unless one comes down as low as the aircraft, which is a fault."""
        assert self._method
        lowest, radius = orbits.lowest_km.min(), self._method.earth.radius_km
        if lowest > self._method.aircraft_radius_km + 1:
            return orbits
        where = "inside the Earth" if lowest <= radius else "as low as the aircraft"
        self._reader.report(
            at,
            f"{subject} passes {where}: its lowest point is {lowest:.0f} km from the centre",
            f"the Earth's radius is {radius:.0f} km; a height above the ground is 'altitude'",
        )
        return None


def _epoch_text(records: Sequence[Record], epoch: datetime | None, given: bool) -> str | None:
    if epoch is None:
        return None
    if given or any(record.dated for record in records):
        return epoch.isoformat(timespec="seconds") + "Z"
    return yuma.week_text(epoch)
