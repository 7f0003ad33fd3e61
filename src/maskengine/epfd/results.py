"""What a study finds. Levels are in `StudyResult.unit`, and NaN where no satellite reaches."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np

from maskengine.epfd.arrays import Array

_ARRAYS = ("table", "spectrum_db", "latitudes", "longitudes", "frequencies_mhz", "files")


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
