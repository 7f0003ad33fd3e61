"""Every input of an epfd study, as tables from which another operator can repeat it."""

import base64
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.method import UNIT
from maskengine.epfd.scenario.submissions import NOTHING
from maskengine.epfd.simulation.orbits import Orbits
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.spectra import FactorTable, Modulation
from maskengine.epfd.simulation.study import Antenna, Study, Submitted, System
from maskengine.text.numbers import show_value

# A longer listing is left to the file that it came from.
MAX_ROWS = 1000
_SIZE = ("Semi-major axis (km)", "Inclination (deg)", "Node (deg)")


@dataclass(frozen=True)
class Listing:
    """A table under a title. Rows without `headings` are the points of a curve."""

    title: str
    remark: str = ""
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Section:
    title: str
    listings: Sequence[Listing]


@dataclass(frozen=True)
class Attachment:
    """An input file inside the page. `link` is empty if it is too large for that."""

    name: str
    save_as: str
    sha256: str
    link: str


def sections(study: Study) -> list[Section]:
    systems = (Section(system.name, list(_system(system, study))) for system in study.systems)
    return [Section("The study", list(_settings(study))), *systems]


def attachments(study: Study) -> list[Attachment]:
    found = []
    for file in study.input_files:
        data = base64.b64encode(file.content or b"").decode()
        link = data and f"data:application/octet-stream;base64,{data}"
        found.append(Attachment(file.name, PureWindowsPath(file.name).name, file.sha256, link))
    return found


def _text(*values: object) -> list[str]:
    return [show_value(value, 10) for value in values]


def _listing(
    title: str, remark: str, headings: Sequence[str], rows: Sequence[Sequence[object]]
) -> Listing:
    if len(rows) > MAX_ROWS:
        return Listing(title, f"Its {len(rows)} rows are too many to list; see Files, below.")
    return Listing(title, remark, headings, [_text(*row) for row in rows])


def _curve(title: str, remark: str, x: Array, y: Array) -> Listing:
    return _listing(title, remark, (), list(zip(x.tolist(), y.tolist(), strict=True)))


def _settings(study: Study) -> Iterator[Listing]:
    method, earth = study.method, study.method.earth
    rows = [
        ("Method", method.id, ""),
        ("Grid", study.grid.step_deg, "deg"),
        ("Orbit step", study.orbit_step_deg, "deg of mean anomaly"),
        ("Refined between the samples", study.refine, ""),
        ("All systems in the band", study.all_systems, ""),
        ("Band", "{:.10g} to {:.10g}".format(*method.band_mhz), "MHz"),
        ("Limit", method.limit, UNIT),
        ("Aircraft height", method.aircraft_radius_km - earth.radius_km, "km"),
        ("Lowest elevation", method.lowest_elevation_deg, "deg"),
        ("Aircraft antenna", method.rules[0].id, ""),
        ("Earth's radius", earth.radius_km, "km"),
        ("Earth's gravitational constant", earth.mu_km3_s2, "km3/s2"),
        ("Earth's J2", earth.j2, ""),
        ("Earth's period", earth.period_s, "s"),
        ("Earth's rotation", f"{earth.rotation_rad_s:.12g}", "rad/s"),
    ]
    remark = "At time zero the inertial and Earth-fixed frames coincide, so a node is a longitude."
    yield _listing("Settings and constants", remark, ("Input", "Value", "Unit"), rows)


def _system(system: System, study: Study) -> Iterator[Listing]:
    shells = [part for part in system.parts if isinstance(part, Shell)]
    if system.antenna:
        yield from _orbits(system, shells)
        yield _time_steps(shells, study.orbit_step_deg)
        yield _antenna(system.antenna)
    yield from (_results(part, study) for part in system.parts if isinstance(part, Submitted))
    yield from _signals(system)


def _elements(orbits: Orbits) -> list[tuple[float, ...]]:
    """For each satellite: the axis, inclination, node, eccentricity, perigee and mean anomaly."""
    angles = np.degrees([orbits.inclination, orbits.node, orbits.perigee, orbits.anomaly])
    angles = np.where(orbits.measured, angles % 360, angles)
    table = np.c_[orbits.axis_km, angles[:2].T, orbits.eccentricity, angles[2:].T]
    return list(map(tuple, table.tolist()))


def _orbits(system: System, shells: Sequence[Shell]) -> Iterator[Listing]:
    part_of = {
        elements: number
        for number, shell in enumerate(shells, 1)
        for elements in _elements(shell.orbits)
    }
    patterns, fixed = list[Sequence[object]](), list[Sequence[object]]()
    singles: dict[str, list[Sequence[object]]] = {}
    for entry in system.entries:
        satellites = _elements(entry.orbits)
        first = satellites[0]
        if entry.kind == "walker":
            pattern = "/".join(map(str, entry.pattern))
            patterns.append((pattern, *first[:3], math.degrees(entry.spread_rad), part_of[first]))
        elif entry.kind == "geostationary":
            fixed.append((first[2], part_of[first]))
        else:
            rows = singles.setdefault(entry.file, [])
            for name, elements in zip(entry.names or [len(rows) + 1], satellites, strict=True):
                rows.append((name, *elements, part_of[elements]))
    if patterns:
        remark = (
            "Circular orbits. Satellite s of plane p starts at the node plus p/P of the spread, "
            "at an argument of latitude of 360 (s P + p F)/T deg."
        )
        headings = ("T/P/F", *_SIZE, "Spread of the nodes (deg)", "Part")
        yield _listing("Walker patterns", remark, headings, patterns)
    if fixed:
        yield _listing("Geostationary satellites", "", ("Longitude (deg E)", "Part"), fixed)
    for file, rows in singles.items():
        title = f"Satellites from {file}" if file else "Single satellites"
        remark = f"Keplerian elements at time zero{f', which is {system.epoch}' if file else ''}."
        shape = ("Eccentricity", "Perigee (deg)", "Mean anomaly (deg)")
        yield _listing(title, remark, ("Satellite", *_SIZE, *shape, "Part"), rows)


def _time_steps(shells: Sequence[Shell], step_deg: float) -> Listing:
    rows = [
        (number, len(shell.orbits), shell.form, shell.step_s(step_deg), shell.steps(step_deg))
        for number, shell in enumerate(shells, 1)
    ]
    remark = "Each part is sampled by itself from time zero, and the parts' maxima are added."
    headings = ("Part", "Satellites", "Form", "Time step (s)", "Number of steps")
    return _listing("Time steps", remark, headings, rows)


def _antenna(antenna: Antenna) -> Listing:
    gain = antenna.gain
    if antenna.rule_text:
        return Listing("Antenna", f"By the angle off nadir: the rule {antenna.rule_text}.")
    if not np.ptp(gain.levels_db):
        return Listing("Antenna", f"{gain.levels_db[0]:.10g} dBi in every direction.")
    remark = "Degrees off nadir: gain in dBi, linear in dB between the points."
    return _curve("Antenna", remark, gain.angles_deg, gain.levels_db)


def _results(part: Submitted, study: Study) -> Listing:
    title = f"Submitted results, from {part.file}"
    if part.form == "table":
        return Listing(title, "A table by latitude and longitude; see Files, below.")
    levels = [round(10 * math.log10(flux), 6) if flux else NOTHING for flux in part.flux[:, 0]]
    rows = list(zip(study.grid.latitudes.tolist(), levels, strict=True))
    return _listing(title, f"Latitude in deg: epfd in {UNIT}, on the study's grid.", (), rows)


def _signals(system: System) -> Iterator[Listing]:
    rows, curves = [], []
    for number, signal in enumerate(system.signals, 1):
        name, shape = signal.name or str(number), signal.shape
        centre = shape.centre_mhz if isinstance(shape, Modulation) else "-"
        power = [signal.power_text] if system.antenna else []
        level_db = round(10 * math.log10(signal.power_w), 6)
        rows.append((name, signal.form or "table", centre, *power, level_db))
        if isinstance(shape, FactorTable):
            remark = "MHz: factor in dB, linear in dB between the points."
            curves.append(
                _curve(f"Spectrum of signal {name}", remark, shape.landmarks_mhz, shape.factors_db)
            )
    headings = ["Signal", "Spectrum", "Centre (MHz)"]
    if system.antenna:
        headings += ["Power as given", "In its strongest 1 MHz (dBW/MHz)"]
        remark = "Powers are at the antenna input, and add in each 1 MHz."
    else:
        headings += ["Weight (dB)"]
        remark = "The submitted levels are weighted by the sum of these spectra."
    yield _listing("Signals", remark, headings, rows)
    yield from curves
