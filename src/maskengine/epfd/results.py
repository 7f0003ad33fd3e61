"""What a study finds, as data and as text.

Levels are in `StudyResult.unit`, and NaN where no satellite reaches.
"""

import textwrap
from dataclasses import dataclass, field

from maskengine.epfd.grid import Array
from maskengine.text.layout import JsonResult, columns
from maskengine.text.numbers import show_result

_HEADINGS = ["system", "maximum", "plain", "estimate", "at MHz", "one pfd", "at worst", "share"]
_WIDTH = 100


@dataclass(frozen=True)
class PartResult(JsonResult):
    """The result for one part of a system: satellites simulated together, or a submitted file.

    At the system's own maximum, this part gives `epfd` at `longitude` and `time_s`. It was sampled
    at `steps` times, `step_s` apart.
    """

    form: str
    reason: str
    satellites: int | None
    duration_s: float | None
    epfd: float
    longitude: float
    time_s: float
    step_s: float | None = None
    steps: int | None = None


@dataclass(frozen=True)
class JointCheck(JsonResult):
    """The highest epfd of all satellites on one clock, at the worst place and frequency."""

    max_epfd: float
    time_s: float
    duration_s: float


@dataclass(frozen=True, eq=False)
class SystemResult(JsonResult):
    """The result for one system in its strongest 1 MHz, and its share of the overall maximum."""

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

    _NOT_IN_JSON = ("table", "spectrum_db")


@dataclass(frozen=True, eq=False)
class StudyResult(JsonResult):
    """The result for all systems together.

    `verdict` is pass, fail or inconclusive, and `reason` says why. `replaced` has the file that
    stood in for each built-in document, if any did.
    """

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
    replaced: dict[str, str] = field(default_factory=dict)
    # The `Study`, whose inputs the report lists.
    _study: object = field(default=None, repr=False)

    _NOT_IN_JSON = ("table", "latitudes", "longitudes", "frequencies_mhz", "files", "_study")

    def __str__(self) -> str:
        """The text that the command prints."""
        table = [_HEADINGS]
        for system in self.systems:
            alone = (
                system.max_epfd,
                system.plain_max_epfd,
                system.analytic_epfd,
                system.frequency_mhz,
            )
            figures = *alone, system.single_satellite_pfd, system.epfd_at_worst
            table.append([system.name, *map(level_text, figures), f"{system.share:.1%}"])
        lines = [
            *filter(None, [self.title]),
            *textwrap.wrap(self.about, _WIDTH),
            *([""] if self.title or self.about else []),
            *textwrap.wrap(f"{self.verdict.upper()}: {self.reason}", _WIDTH),
            "",
            f"All systems, in {self.unit}",
            *columns(headline_rows(self), indent=2, right=(1,)),
            "",
            *columns(table, indent=2, right=range(1, 8)),
            "",
        ]
        remarks = [
            *(f"{system.name}: {parts_text(system)}" for system in self.systems),
            *(f"{system.name}: epoch {system.epoch}" for system in self.systems if system.epoch),
            *(f"note: {text}" for text in self.notes),
            *(f"caution: {text}" for text in self.cautions),
        ]
        lines += [textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in remarks]
        return "\n".join(lines)


def level_text(value: float | None) -> str:
    return "-" if value is None or value != value else show_result(value)


def place_text(result: StudyResult) -> str:
    """Where the maximum of all systems is."""
    north = f"{abs(result.latitude):.2f} {'S' if result.latitude < 0 else 'N'}"
    if all(system.form == "list" for system in result.systems):
        return f"{north}, any longitude"
    return f"{north}, {abs(result.longitude):.2f} {'W' if result.longitude < 0 else 'E'}"


def parts_text(system: SystemResult) -> str:
    """How the system was simulated, and why."""
    text = " + ".join(_part_text(part) for part in system.parts)
    return f"split, and the maxima added: {text}" if len(system.parts) > 1 else text


def _part_text(part: PartResult) -> str:
    count = f" of {part.satellites}" if part.satellites else ""
    return f"{part.form}{count} ({part.reason})"


def headline_rows(result: StudyResult) -> list[list[str]]:
    """The figures for all systems together, each with its name and its meaning."""
    where = f"at {place_text(result)}, {result.frequency_mhz:.2f} MHz"
    rows = [["maximum", level_text(result.max_epfd), where]]
    if result.refined:
        steps = f"on the {result.grid_deg:g} deg grid, in orbit steps of {result.orbit_step_deg:g}"
        rows.append(["plain", level_text(result.plain_max_epfd), f"as sampled {steps} deg"])
    if result.upper_bound is not None:
        rows.append(["bound", level_text(result.upper_bound), "not exceeded between the samples"])
    if result.joint:
        hours = result.joint.duration_s / 3600
        clock = f"all satellites on one clock at that place, for {hours:.3g} h"
        rows.append(["joint", level_text(result.joint.max_epfd), clock])
    rows.append(["limit", level_text(result.limit), result.method])
    rows.append(["margin", level_text(result.margin_db), "dB"])
    return rows
