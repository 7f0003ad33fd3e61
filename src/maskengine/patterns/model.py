"""Antenna patterns and their cuts: raw as a file gives them, and ready to be judged."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.errors import InputError, quote, suggest

Floats = NDArray[np.float64]

GAIN_UNIT = "dBi"
RELATIVE = "dB"
LINEAR = "linear"
# What relative levels are known to be: a field strength, or levels of which 0 dB is the peak gain.
FIELD, BELOW_PEAK = "field", "below the peak"
MAX_CUTS = 1000
MAX_CUTS_IN_FILE = 20_000
# Stands for a perfect null, which has no level in dB.
FLOOR_DB = -400.0
NEAR_AXIS_DEG = 1.0
# A positioner reads back an angle with this much play.
POSITIONER_PLAY_DEG = 0.25
HALF_POWER_DB = 3.0
# A peak this close to 0 is that of a pattern that has been normalised.
NORMALISED_DB = 1.0
# Levels this close are the same, when written with two decimals.
SAME_LEVEL_DB = 0.005
# A main beam stands at least this far above the rest of its cut.
BEAM_HEIGHT_DB = 10.0
PEAK_GAINS_DBI = (-50, 120)
# A round beam has a gain of about 30 000 over its width squared, in degrees.
_ONE_DEGREE_DBI = 44.8


@dataclass(frozen=True, eq=False)
class Cut:
    """An antenna's levels by angle, in one plane and one polarization (`co` or `cross`).

    The angles ascend within -180 to 180, each once. `unit` is dBi, or a unit of e.i.r.p.
    `frequency_hz`, `port` and `plane` are what the file states, if it does. A plane is `azimuth`,
    `elevation`, `tangent`, `perpendicular`, or one such as `phi 45`. An `envelope` is a line drawn
    over the side lobes, and so shows none of them. `offset_db` was added to relative levels to make
    them gains.
    """

    name: str
    polarization: str
    angles_deg: Floats
    levels: Floats
    unit: str
    frequency_hz: float | None = None
    port: str = ""
    plane: str = ""
    envelope: bool = False
    offset_db: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "polarization": self.polarization,
            "unit": self.unit,
            "frequency_hz": self.frequency_hz,
            "port": self.port or None,
            "plane": self.plane or None,
            "samples": len(self.levels),
            "from_deg": float(self.angles_deg[0]),
            "to_deg": float(self.angles_deg[-1]),
            "peak": float(self.levels.max()),
        }


@dataclass(frozen=True, eq=False)
class Pattern:
    """The cuts of one antenna.

    `notes` say how the data was read, and what of it was not used. `cautions` are what had to be
    assumed, and could change the verdict.
    """

    name: str
    format: str
    sha256: str
    cuts: tuple[Cut, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "format": self.format,
            "sha256": self.sha256,
            "cuts": [cut.to_dict() for cut in self.cuts],
            "notes": list(self.notes),
            "cautions": list(self.cautions),
        }


@dataclass(frozen=True, eq=False)
class RawCut:
    """A cut with its angles and levels as the file gives them. `unit` is empty if it has none.

    Cuts of one `group` were measured together, so a co-polar peak calibrates the cross-polar ones.
    `peak_gain_dbi` is the gain that the file itself gives for 0 dB. `gain_hint` is what may show
    that levels with no unit are in dBi: the `heading`, or the width of the `beam`. `meaning` is
    FIELD or BELOW_PEAK where the file says so, and `doubt` is why the unit must be asked for.
    """

    name: str
    polarization: str
    angles_deg: Floats
    levels: Floats
    unit: str
    group: str = ""
    peak_gain_dbi: float | None = None
    frequency_hz: float | None = None
    gain_hint: str = ""
    port: str = ""
    plane: str = ""
    envelope: bool = False
    meaning: str = ""
    doubt: str = ""


@dataclass(frozen=True)
class RawPattern:
    """The cuts of a file before they are ordered and calibrated, with notes on their reading."""

    format: str
    cuts: Sequence[RawCut]
    notes: Sequence[str] = ()
    cautions: Sequence[str] = ()


class MissingReference(InputError):
    """A cut's levels are relative, and nothing in its file shows which of them is the peak gain."""


def off_axis_deg(angles_deg: Floats) -> Floats:
    """How far each angle is from 0, the shorter way round."""
    return np.abs((angles_deg + 180) % 360 - 180)


def has_axis(angles_deg: Floats) -> bool:
    """Whether there is a sample close enough to the axis to show the main beam."""
    return bool(np.abs(angles_deg).min() <= NEAR_AXIS_DEG / 2)


def beamwidth_deg(angles_deg: Floats, levels: Floats) -> float:
    """The half-power width of a parabolic beam through the nearest sample that is 3 dB down."""
    peak = levels.max()
    off_peak = np.abs(angles_deg - angles_deg[levels.argmax()])
    down = np.flatnonzero(levels <= peak - HALF_POWER_DB)
    if not down.size:
        return math.inf
    nearest = down[off_peak[down].argmin()]
    return float(2 * off_peak[nearest] * math.sqrt(HALF_POWER_DB / (peak - levels[nearest])))


def shortfall_db(angles_deg: Floats, levels: Floats) -> float:
    """How far the peak is under the gain that the beam's width implies. -inf if it has no width."""
    width_deg = max(beamwidth_deg(angles_deg, levels), 1e-9)
    return _ONE_DEGREE_DBI - 20 * math.log10(width_deg) - float(levels.max())


def is_main_beam(cut: RawCut) -> bool:
    """Whether a cut's peak is that of a whole antenna: 0 dB, or a gain that fits its beam."""
    peak = float(cut.levels.max())
    if cut.unit in ("", RELATIVE) and abs(peak) <= NORMALISED_DB:
        return True
    on_axis = abs(cut.angles_deg[cut.levels.argmax()]) <= NEAR_AXIS_DEG
    is_gain = cut.unit in ("", RELATIVE, GAIN_UNIT, "dBd") and peak > NORMALISED_DB
    return bool(on_axis and is_gain and -math.inf < shortfall_db(cut.angles_deg, cut.levels) <= 10)


def decibels(power: Floats) -> Floats:
    return 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))


def phi_plane(phi_deg: float) -> str:
    """The name of the plane at this angle round the axis."""
    return f"phi {phi_deg + 0.0:.7g}"


def phi_of(plane: str) -> float | None:
    """The angle in a name that `phi_plane` gave."""
    return float(plane[4:]) if plane.startswith("phi ") else None


def words(text: str) -> list[str]:
    """The words and numbers of a name, in lower case."""
    plain = unicodedata.normalize("NFKC", text)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).lower()
    return re.findall(r"[^\W\d_]+|(?:(?<![^\W_])-)?\d+(?:\.\d+)?", spaced)


def matching(selector: str, names: Sequence[str]) -> list[str]:
    """The name that `selector` is or, failing that, the names that hold its words in order."""
    found = [name for name in names if name.casefold() == selector.strip().casefold()]
    if not found and (wanted := " ".join(words(selector))):
        found = [name for name in names if f" {wanted} " in f" {' '.join(words(name))} "]
    return found


def all_named(selectors: Iterable[str], names: Collection[str], option: str) -> set[str]:
    """The names that any of the selectors matches. Each selector must match one."""
    return {name for selector in selectors for name in named(selector, names, option)}


def named(selector: str, names: Iterable[str], option: str) -> list[str]:
    """The names that match `selector`. The half plane at phi + 180 is part of the cut at phi."""
    known = list(names)
    found = matching(selector, known)
    text = " ".join(words(selector))
    if not found and (phi := re.search(r"(?<=\bphi )-?[\d.]+", text)):
        for turn in (-180, 180):
            opposite = f"{text[: phi.start()]}{float(phi[0]) + turn:.7g}{text[phi.end() :]}"
            found += matching(opposite, known)
    if not found:
        hint = suggest(selector, known, "cuts")
        raise InputError(f"{option} {quote(selector)} names no cut", hint=hint, options=[option])
    return found
