"""A checked scenario: its systems, each split into the parts that are simulated together."""

import math
from dataclasses import dataclass, field

import numpy as np

from maskengine.engine.rule import Rule
from maskengine.epfd.grid import Array, Grid
from maskengine.epfd.link import Gain, Link
from maskengine.epfd.method import Earth, Method
from maskengine.epfd.simulation.orbits import Orbits
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.spectra import Signal

# Drifts in degrees a day. Real satellites wander a little between the burns that hold their slots.
SYNCHRONOUS_DRIFT = 0.25
# Within a shell: along the track, and of the nodes.
DESIGNED_DRIFT, MEASURED_DRIFT = (0.005, 0.005), (1.0, 0.1)


@dataclass(frozen=True, eq=False)
class Submitted:
    """Another operator's list or table on the study's grid, as power ratios.

    `step_deg` is the widest step of the file's own grid.
    """

    flux: Array
    file: str
    step_deg: float = 0.0

    @property
    def form(self) -> str:
        return "list" if self.flux.shape[1] == 1 else "table"

    def is_coarser_than(self, method: Method) -> bool:
        # Places in a file are rounded, and so is the step between them.
        return self.step_deg > method.grid_step_deg * 1.01


Part = Shell | Submitted


@dataclass(frozen=True, eq=False)
class OrbitEntry:
    """One entry of a system's `orbits`. `kind` is walker, kepler, geostationary or file.

    A Walker entry has its `pattern` T/P/F and `spread_rad`; a file has its satellites' `names`.
    """

    kind: str
    orbits: Orbits
    pattern: tuple[int, ...] = ()
    spread_rad: float = 0.0
    file: str = ""
    names: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Antenna:
    """A satellite's antenna. For one that is a rule, `rule_text` has its id and its inputs."""

    gain: Gain
    rule_text: str = ""


@dataclass(frozen=True, eq=False)
class InputFile:
    """A file as a study read it. `content` is None for one too large to go into a report."""

    name: str
    sha256: str
    content: bytes | None


@dataclass(frozen=True, eq=False)
class System:
    """A satellite system, as parts whose maxima add.

    Submitted results have no `planes`, `entries` or `antenna`.
    """

    name: str
    about: str
    parts: tuple[Part, ...]
    signals: tuple[Signal, ...]
    planes: int | None
    epoch: str | None
    entries: tuple[OrbitEntry, ...] = ()
    antenna: Antenna | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A checked scenario, from `load_study`. Give it to `run_study`; its fields are internal."""

    file: str
    title: str
    about: str
    method: Method
    grid: Grid
    orbit_step_deg: float
    refine: bool
    all_systems: bool
    systems: tuple[System, ...]
    rules: tuple[Rule, ...]
    files: tuple[str, ...]
    notes: tuple[str, ...]
    replaced: dict[str, str] = field(default_factory=dict)
    cautions: tuple[str, ...] = ()
    input_files: tuple[InputFile, ...] = ()

    def __repr__(self) -> str:
        return f"<Study of {', '.join(system.name for system in self.systems)}>"


def split_system(
    orbits: Orbits, link: Link, earth: Earth, form: str, split: bool, duration_s: float
) -> tuple[Shell, ...]:
    """The shells of a system's satellites. `form` is auto, list or table."""
    per_day = math.degrees(earth.period_s)
    synchronous = np.abs(orbits.motion + orbits.node_rate) * per_day <= SYNCHRONOUS_DRIFT
    synchronous &= orbits.inclination < math.pi / 2
    if form == "table" or not split:
        groups = [np.arange(len(orbits))]
    else:
        groups = _drifting_apart(orbits, np.flatnonzero(~synchronous), per_day)
        groups += [np.flatnonzero(synchronous)] if synchronous.any() else []
    shells = []
    for group in groups:
        own, in_step = orbits[group], bool(synchronous[group].all())
        chosen = form if form != "auto" else "table" if in_step else "list"
        reason = "geosynchronous" if in_step else "not geosynchronous"
        reason = "geostationary" if own.stationary.all() else reason
        if form != "auto" or not split:
            reason = "as the scenario asks"
        periods = own.period_s[~own.stationary]
        if not periods.size:
            shells.append(Shell(own, link, chosen, reason, earth.period_s, 0.0))
            continue
        longest = float(periods.max())
        if chosen == "table" and not in_step:
            # A ground track that repeats does so after a whole turn of the Earth, or several.
            longest *= math.ceil(earth.period_s / longest - 0.01)
        # Periods that differ by a hair must not add a sample to those of one period.
        period = float(periods.max() if np.ptp(periods) < 0.01 * periods.min() else periods.min())
        shells.append(Shell(own, link, chosen, reason, period, max(longest, duration_s)))
    return tuple(shells)


def _drifting_apart(orbits: Orbits, left: Array, per_day: float) -> list[Array]:
    """Groups within which no two satellites drift apart, along the track or in their nodes."""
    rates = np.stack([orbits.motion, orbits.node_rate]) * per_day
    groups = []
    for measured, drift in ((False, DESIGNED_DRIFT), (True, MEASURED_DRIFT)):
        some = left[orbits.measured[left] == measured]
        for run in _runs(some, rates[0], drift[0]):
            groups += _runs(run, rates[1], drift[1])
    return sorted((np.sort(group) for group in groups), key=lambda group: int(group[0]))


def _runs(members: Array, rates: Array, width: float) -> list[Array]:
    """Cut at the widest gaps until each piece spans no more than `width`."""
    done, pieces = [], [members[np.argsort(rates[members])]] if members.size else []
    while pieces:
        piece = pieces.pop()
        if rates[piece[-1]] - rates[piece[0]] <= width:
            done.append(piece)
        else:
            pieces += np.split(piece, [int(np.diff(rates[piece]).argmax()) + 1])
    return done
