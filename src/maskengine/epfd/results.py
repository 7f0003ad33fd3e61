"""What a study finds, as data and as text.

Levels are in `StudyResult.unit`, and NaN where no satellite reaches.
"""

import textwrap
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.text.layout import columns

_ARRAYS = ("table", "spectrum_db", "latitudes", "longitudes", "frequencies_mhz", "files")
_WIDTH = 100


@dataclass(frozen=True)
class PartResult:
    """Satellites that were simulated together, or a submitted file.

    At the system's own maximum, this part gives `epfd` at `longitude` and `time_s`.
    """

    form: str
    reason: str
    satellites: int | None
    duration_s: float | None
    epfd: float
    longitude: float
    time_s: float


@dataclass(frozen=True)
class JointCheck:
    """All satellites on one clock, at the worst place and frequency."""

    max_epfd: float
    time_s: float
    duration_s: float


@dataclass(frozen=True, eq=False)
class SystemResult:
    """One system in its own strongest 1 MHz, and its part in the maximum of all systems."""

    name: str
    about: str
    form: str
    satellites: int | None
    epoch: str | None
    max_epfd: float
    plain_max_epfd: float
    latitude: float
    longitude: float
    frequency_mhz: float
    epfd_at_worst: float
    share: float
    single_satellite_pfd: float | None
    single_satellite_epfd: float | None
    planes: int | None
    analytic_epfd: float | None
    parts: tuple[PartResult, ...]
    by_latitude: Array = field(repr=False)
    plain_by_latitude: Array = field(repr=False)
    table: Array = field(repr=False)
    spectrum_db: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class StudyResult:
    """All systems together. `verdict` is pass, fail or inconclusive, and `reason` says why."""

    verdict: str
    reason: str
    max_epfd: float
    plain_max_epfd: float
    upper_bound: float | None
    latitude: float
    longitude: float
    frequency_mhz: float
    limit: float
    margin_db: float
    share_of_limit: float
    unit: str
    joint: JointCheck | None
    title: str
    about: str
    scenario: str
    method: str
    grid_deg: float
    orbit_step_deg: float
    refined: bool
    all_systems: bool
    fingerprints: dict[str, str]
    cautions: tuple[str, ...]
    notes: tuple[str, ...]
    systems: tuple[SystemResult, ...]
    by_latitude: Array = field(repr=False)
    by_frequency: Array = field(repr=False)
    table: Array = field(repr=False)
    latitudes: Array = field(repr=False)
    longitudes: Array = field(repr=False)
    frequencies_mhz: Array = field(repr=False)
    files: tuple[str, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data for JSON, without the tables. NaN becomes None."""
        data: dict[str, Any] = _plain(self)
        return data


def _plain(value: Any) -> Any:
    if isinstance(value, StudyResult | SystemResult):
        names = (each.name for each in fields(value) if each.name not in _ARRAYS)
        return {name: _plain(getattr(value, name)) for name in names}
    if isinstance(value, PartResult | JointCheck):
        return {name: _plain(each) for name, each in asdict(value).items()}
    if isinstance(value, np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if value != value else value


def level(value: float | None) -> str:
    return "-" if value is None or value != value else f"{value:z.2f}"


def place(latitude: float, longitude: float) -> str:
    north = f"{abs(latitude):.2f} {'S' if latitude < 0 else 'N'}"
    if longitude != longitude:
        return north
    return f"{north}, {abs(longitude):.2f} {'W' if longitude < 0 else 'E'}"


def worst_place(result: StudyResult) -> str:
    if all(each.form == "list" for each in result.systems):
        return f"{place(result.latitude, float('nan'))}, any longitude"
    return place(result.latitude, result.longitude)


def parts_text(system: SystemResult) -> str:
    """How the system was simulated, and why."""
    text = " + ".join(_part_text(each) for each in system.parts)
    return f"split, and the maxima added: {text}" if len(system.parts) > 1 else text


def _part_text(part: PartResult) -> str:
    count = f" of {part.satellites}" if part.satellites else ""
    return f"{part.form}{count} ({part.reason})"


def headline_rows(result: StudyResult) -> list[list[str]]:
    """The figures for all systems together, each with its name and its meaning."""
    where = f"at {worst_place(result)}, {result.frequency_mhz:.2f} MHz"
    rows = [["maximum", level(result.max_epfd), where]]
    if result.refined:
        steps = f"on the {result.grid_deg:g} deg grid, in orbit steps of {result.orbit_step_deg:g}"
        rows.append(["plain", level(result.plain_max_epfd), f"as sampled {steps} deg"])
    if result.upper_bound is not None:
        rows.append(["bound", level(result.upper_bound), "not exceeded between the samples"])
    if result.joint:
        hours = result.joint.duration_s / 3600
        clock = f"all satellites on one clock at that place, for {hours:.3g} h"
        rows.append(["joint", level(result.joint.max_epfd), clock])
    rows.append(["limit", level(result.limit), result.method])
    rows.append(["margin", level(result.margin_db), "dB"])
    return rows


def summary(result: StudyResult) -> str:
    table = [["system", "maximum", "plain", "estimate", "at MHz", "one pfd", "at worst", "share"]]
    for each in result.systems:
        alone = each.max_epfd, each.plain_max_epfd, each.analytic_epfd, each.frequency_mhz
        figures = *alone, each.single_satellite_pfd, each.epfd_at_worst
        table.append([each.name, *map(level, figures), f"{each.share:.1%}"])
    lines = [
        *filter(None, [result.title]),
        *textwrap.wrap(result.about, _WIDTH),
        *([""] if result.title or result.about else []),
        *textwrap.wrap(f"{result.verdict.upper()}: {result.reason}", _WIDTH),
        "",
        f"All systems, in {result.unit}",
        *columns(headline_rows(result), indent=2, right=(1,)),
        "",
        *columns(table, indent=2, right=range(1, 8)),
        "",
    ]
    remarks = [
        *(f"{each.name}: {parts_text(each)}" for each in result.systems),
        *(f"{each.name}: epoch {each.epoch}" for each in result.systems if each.epoch),
        *(f"note: {text}" for text in result.notes),
        *(f"caution: {text}" for text in result.cautions),
    ]
    lines += [textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in remarks]
    return "\n".join(lines)
