"""The options of a check, read and validated: the carrier, the angles and the skews."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path

import numpy as np

from maskengine.compliance.limit_result import ranges_text
from maskengine.errors import InputError, quote
from maskengine.patterns import Antenna
from maskengine.patterns.model import Floats, Pattern, named
from maskengine.patterns.prepare import option_value
from maskengine.units import Unit, convert, parse_unit, split_quantity

_LARGEST_DB = 1000.0
_GRID = np.arange(18_001) / 100
Range = str | tuple[float, float]
Skew = float | str | Mapping[str, float | str]


@dataclass(frozen=True)
class Amount:
    """A power, a density or a bandwidth, in the unit that the user wrote."""

    value: float
    unit: Unit

    def raised(self, decibels: float) -> float:
        """The value, in its own unit, after a rise of so many dB."""
        if self.unit.decibel:
            return self.value + decibels
        return self.value * 10 ** (decibels / 10) if decibels < _LARGEST_DB else math.inf


@dataclass(frozen=True)
class Carrier:
    """What goes into the antenna. `amount` is the density or the power at its input."""

    amount: Amount | None
    bandwidth_hz: float | None

    def level(self, value: float, source: Unit, target: Unit, rule_id: str) -> float:
        """A power or a density as it counts against a limit in the unit `target`.

        The spectrum is flat across the carrier, and a bandwidth wider than it holds all its power.
        """
        width = self.bandwidth_hz
        if width is None:
            if source.kind != target.kind:
                raise InputError(
                    f"{rule_id} limits a {target.kind} ({target.text}), "
                    f"and {source.text} is a {source.kind}",
                    hint='give the width of the carrier, as in --carrier-bandwidth "2 MHz", '
                    f"or give a {target.kind}",
                    options=["carrier_bandwidth"],
                )
            return float(convert(value, source.text, target.text))
        held, counted = (min(unit.bandwidth_hz or width, width) for unit in (source, target))
        watts = convert(value, source.text, _in_watts(source)) + 10 * math.log10(counted / held)
        return float(convert(watts, _in_watts(target), target.text))


def _in_watts(unit: Unit) -> str:
    return f"dBW/{unit.bandwidth_hz!r}Hz" if unit.bandwidth_hz else "dBW"


def read_carrier(density: str | None, power: str | None, bandwidth: str | None) -> Carrier:
    if density is not None and power is not None:
        raise InputError(
            "--density and --power say the same thing twice",
            hint="give one of them",
            options=["density", "power"],
        )
    amount, bandwidth_hz = None, None
    if density is not None:
        amount = read_amount(density, "--density", "power density", "-14 dBW/4kHz")
    if power is not None:
        amount = read_amount(power, "--power", "power", "10 dBW")
    if bandwidth is not None:
        width = read_amount(bandwidth, "--carrier-bandwidth", "frequency", "2 MHz")
        bandwidth_hz = convert(width.value, width.unit.text, "Hz")
    return Carrier(amount, bandwidth_hz)


def read_amount(given: object, option: str, kind: str, example: str) -> Amount:
    number, written = split_quantity(str(given)) or ("", "")
    advice = f'write a {kind} with its unit and a decimal point, as in {option} "{example}"'
    if not written or written[0] in ",.'0123456789":
        raise InputError(f"{option} {quote(given)} cannot be read", hint=advice, options=[option])
    try:
        value, unit = float(number), parse_unit(written)
    except InputError as error:
        raise error.in_option(option) from None
    if unit.kind != kind:
        raise InputError(f"{option} {quote(given)} is a {unit.kind}", hint=advice, options=[option])
    if not (abs(value) < _LARGEST_DB if unit.decibel else 1e-100 < value < 1e100):
        raise InputError(
            f"{option} {quote(given)} is no {kind} that a carrier can have", options=[option]
        )
    return Amount(value, unit)


@dataclass(frozen=True)
class Settings:
    """How to judge. `angles_deg` are off the axis on both sides; `spillover_deg` are signed.

    An `exact` pattern is a rule's, so a wide step in it is a range where the rule has no value.
    """

    angles_deg: tuple[float, float]
    spillover_deg: tuple[tuple[float, float], ...]
    strict: bool
    prominence_db: float
    max_step_deg: float | None
    exact: bool = False

    @cached_property
    def grid(self) -> Floats:
        """Fine angles that show where a mask holds, whether or not there is data."""
        low, high = self.angles_deg
        return np.union1d(_GRID[(low < _GRID) & (high > _GRID)], (low, high))


def _read_settings(
    angles: Range | None,
    spillover: Range | Sequence[Range],
    strict: bool,
    prominence: float | str,
    max_step: float | str | None,
) -> Settings:
    low, high = (0.0, 180.0) if angles is None else _range(angles, "--angles")
    if low < 0 and low != -high:
        raise InputError(
            f"--angles counts off the axis on both sides, so {low:g} cannot start it",
            hint="write it as 2.5:7",
            options=["angles"],
        )
    single = isinstance(spillover, str) or any(isinstance(end, Real) for end in spillover)
    regions = []
    for region in [spillover] if single else spillover:
        first, last = _range(region, "--spillover")
        regions.append((first, last))
        if first >= 0 and not str(region).lstrip().startswith("+"):
            regions.append((-last, -first))
    return Settings(
        (max(low, 0.0), high),
        tuple(regions),
        bool(strict),
        option_value(prominence, "dB", "--prominence", 0.01, 100),
        None if max_step is None else option_value(max_step, "deg", "--max-step", 0.001, 30),
    )


@dataclass(frozen=True)
class Question:
    """The options of a check. `given` holds those that a result repeats, as they were written."""

    carrier: Carrier
    settings: Settings
    given: Mapping[str, str]


def read_question(
    density: str | None,
    power: str | None,
    carrier_bandwidth: str | None,
    angles: Range | None,
    spillover: Range | Sequence[Range],
    strict: bool,
    prominence: float | str,
    max_step: float | str | None,
) -> Question:
    carrier = read_carrier(density, power, carrier_bandwidth)
    settings = _read_settings(angles, spillover, strict, prominence, max_step)
    options = {"density": density, "power": power, "carrier bandwidth": carrier_bandwidth}
    if angles is not None:
        options["angles"] = ranges_text((settings.angles_deg,))
    given = {name: str(text) for name, text in options.items() if text is not None}
    return Question(carrier, settings, given)


def refuse_options(subject: str, **options: object) -> None:
    """Refuse the first of these options that was given, since it has no meaning for the subject."""
    for name, value in options.items():
        if value is not None and value not in ((), [], {}):
            option = f"--{name.replace('_', '-')}"
            raise InputError(
                f"{option} is not for {subject}", hint=f"leave out {option}", options=[option]
            )


def _range(given: object, option: str) -> tuple[float, float]:
    ends = given.split(":") if isinstance(given, str) else given
    if not isinstance(ends, Sequence) or len(ends) != 2:
        raise InputError(
            f"{option} {quote(given)} is not a range",
            hint="write FROM:TO, as in 2.5:7",
            options=[option],
        )
    first, last = (option_value(end, "deg", option, -180, 180) for end in ends)
    if first >= last:
        raise InputError(
            f"{option} {quote(given)} is empty",
            hint="write the lower angle first",
            options=[option],
        )
    return first, last


def read_skews(skew: Skew | None, pattern: Pattern) -> dict[str, float]:
    """The skew of each cut that has been given one. The empty name stands for all the others.

    A skew given for a cut by name overrules its description; one for all the others does not.
    """
    names = [cut.name for cut in pattern.cuts]
    given = skew if isinstance(skew, Mapping) else {} if skew is None else {"": skew}
    skews: dict[str, float] = {}
    others: dict[str, float] = {}
    for selector in given:
        value = option_value(given[selector], "deg", "--skew", -180, 180)
        if not selector:
            others = dict.fromkeys(names, value)
        for name in named(selector, names, "--skew") if selector else ():
            if skews.setdefault(name, value) != value:
                raise InputError(
                    f"--skew gives the cut {quote(name)} two angles", hint="give it one"
                )
    described = pattern.skews_deg if isinstance(pattern, Antenna) else {}
    if others and not skews and others.keys() <= described.keys():
        raise InputError(
            f"{pattern.name} gives every cut its plane, so --skew would change nothing",
            hint="name the cuts, as in --skew tangent=10",
        )
    return {**others, **described, **skews}


def by_file(
    cuts: Mapping[str, Sequence[str]], given: Mapping[str, str], option: str
) -> list[dict[str, str]]:
    """The values of an option that concern each file, whose `cuts` are given by its name.

    A name in `given` is that of a file, or of cuts in any of them. The empty one is for the rest.
    """
    files = {name for file in cuts for name in (file, Path(file).name)}
    every = [name for names in cuts.values() for name in names]
    chosen = {name: named(name, every, option) for name in given if name and name not in files}
    found = []
    for file, own in cuts.items():
        values = {name: given[name] for name, hits in chosen.items() if set(own).intersection(hits)}
        whole = [given[name] for name in (file, Path(file).name, "") if name in given]
        found.append(values | ({"": whole[0]} if whole else {}))
    return found
