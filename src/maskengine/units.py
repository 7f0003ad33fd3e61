"""Units of measure: reading their many spellings, and converting between them."""

import math
import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from maskengine.errors import InputError, nearest, quote
from maskengine.text.numbers import ASCII_MINUS, NUMBER, UNSIGNED

_DIPOLE_GAIN_DBI = 2.15

_LINEAR: dict[str, dict[str, float]] = {
    "angle": {
        **dict.fromkeys(("deg", "°", "º", "degree", "degrees"), 1.0),
        **dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
        "mrad": 0.18 / math.pi,
        "arcmin": 1 / 60,
        "arcsec": 1 / 3600,
        "mas": 1 / 3_600_000,
    },
    "frequency": {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "THz": 1e12},
    "length": {
        **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
        "mm": 1e-3,
        "cm": 1e-2,
        "km": 1e3,
        "um": 1e-6,
        "ft": 0.3048,
        "in": 0.0254,
    },
    "time": {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0, "day": 86400.0},
    "area": {"m2": 1.0, "cm2": 1e-4, "km2": 1e6},
    "speed": {"m/s": 1.0, "km/s": 1e3, "km/h": 1 / 3.6},
    "angular speed": {"deg/s": 1.0, "rad/s": 180 / math.pi},
    "gravitational parameter": {"m3/s2": 1.0, "km3/s2": 1e9},
    "temperature": {"K": 1.0},
    "data rate": {"bit/s": 1.0, "kbit/s": 1e3, "Mbit/s": 1e6},
    "rain rate": {"mm/h": 1.0},
    "pure number": {
        **dict.fromkeys(("1", "", "ratio", "none", "dimensionless", "count"), 1.0),
        **dict.fromkeys(("%", "percent"), 0.01),
    },
}
_DECIBEL: dict[str, dict[str, float]] = {
    "ratio in dB": {"dB": 0.0},
    "gain": {"dBi": 0.0, "dB(i)": 0.0, "dBd": _DIPOLE_GAIN_DBI},
    "level below the carrier": {"dBc": 0.0},
    "level below the peak density": {"dBr": 0.0},
    "temperature in dB": {"dBK": 0.0, "dB(K)": 0.0},
    "figure of merit": {"dB/K": 0.0, "dB(1/K)": 0.0, "dB(K-1)": 0.0},
    "bandwidth in dB": {"dBHz": 0.0, "dB(Hz)": 0.0},
    "field strength": {"dBuV/m": 0.0, "dB(uV/m)": 0.0},
    "attenuation rate": {"dB/km": 0.0},
}
_WATTS = {"W": 1.0, "mW": 1e-3, "uW": 1e-6, "kW": 1e3, "MW": 1e6}
_DECIBEL_WATTS = {"dbw": 1.0, "dbm": 1e-3, "dbmw": 1e-3, "dbkw": 1e3, "dbc": 1.0}
_POWER_KINDS = ("power", "power density", "power flux density", "spectral power flux density")
_SPELLING = str.maketrans({"²": "2", "³": "3", "µ": "u", "μ": "u", "^": None})
_POWER = re.compile(r"(db)?(mw|kw|uw|w|m|c)(?:/(.+))?", re.IGNORECASE)
_DIVISOR = re.compile(
    rf"(?:[/*·⋅× ]|(?<=[2z])\.)*(?:(m2)|({UNSIGNED})? ?([kmgt]?hz))", re.IGNORECASE
)
_EXAMPLES = ("deg", "rad", "GHz", "MHz", "m", "cm", "dB", "dBi", "dBW", "dBW/40kHz", "dBW/m2/MHz")


@dataclass(frozen=True)
class Unit:
    """A value v in this unit is `v * scale` of the kind's base unit, or 10^(v/10) times that."""

    text: str
    kind: str
    scale: float
    decibel: bool = False
    bandwidth_hz: float | None = None


@lru_cache(maxsize=512)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None."""
    if len(text) > 60:
        return None
    spelled = text.replace("**", "^").translate(_SPELLING).translate(ASCII_MINUS).strip()
    tight = spelled.replace(" ", "")
    # Letter case tells milli from mega, so these two are not read as their neighbours.
    if "mHz" in tight or tight == "Mm":
        return None
    for kind, scales in _LINEAR.items():
        for name, scale in scales.items():
            if name.lower() == tight.lower():
                return Unit(text, kind, scale)
    for kind, offsets in _DECIBEL.items():
        for name, offset in offsets.items():
            if name.lower() == tight.lower():
                return Unit(text, kind, 10 ** (offset / 10), decibel=True)
    return _power_unit(text, spelled)


def _power_unit(text: str, spelled: str) -> Unit | None:
    head, slash, tail = re.sub(r"[()]", "", spelled).partition("/")
    match = _POWER.fullmatch(head.replace(" ", "") + slash + tail.strip())
    if not match or spelled.count("(") != spelled.count(")"):
        return None
    decibel, watts, divisors = bool(match[1]), match[2], match[3] or ""
    scale = _DECIBEL_WATTS.get("db" + watts.lower()) if decibel else _WATTS.get(watts)
    if scale is None or (decibel and watts == "MW" and match[1] == "dB"):
        return None
    per_area, bandwidth_hz, at = False, None, 0
    while at < len(divisors):
        part = _DIVISOR.match(divisors, at)
        if not part or (per_area if part[1] else bandwidth_hz):
            return None
        if part[1]:
            per_area = True
        else:
            hertz = {name.lower(): size for name, size in _LINEAR["frequency"].items()}
            bandwidth_hz = float(part[2] or 1) * hertz[part[3].lower()]
            if not 1e-6 <= bandwidth_hz <= 1e15:
                return None
        at = part.end()
    kind = _POWER_KINDS[2 * per_area + (bandwidth_hz is not None)]
    if watts.lower() == "c":
        if per_area or bandwidth_hz is None:
            return None
        kind = "density below the carrier"
    return Unit(text, kind, scale / (bandwidth_hz or 1.0), decibel, bandwidth_hz)


def unit_hint(text: str) -> str:
    """What to write in place of a unit that is not known."""
    known = [*_EXAMPLES, *(name for table in _LINEAR.values() for name in table if name)]
    if close := nearest(text, known, cutoff=0.7):
        return f"did you mean '{close}'?"
    return f"write a unit such as {', '.join(_EXAMPLES)}, or 1 for a pure number"


def parse_unit(text: str) -> Unit:
    """The unit that `text` spells; an InputError when there is none."""
    if unit := find_unit(text):
        return unit
    raise InputError(f"unknown unit {quote(text)}", hint=unit_hint(text))


def linear_map(source: str, target: str) -> tuple[float, float] | None:
    """The factor and offset that turn `source` into `target`, when two such numbers can."""
    old, new = find_unit(source), find_unit(target)
    if not old or not new or (old.kind, old.decibel) != (new.kind, new.decibel):
        return None
    if old.decibel:
        return 1.0, round(10 * math.log10(old.scale / new.scale), 13)
    return old.scale / new.scale, 0.0


def convert(value: Any, source: str, target: str) -> Any:
    """A number or array in another unit. Densities convert as for a flat spectrum.

    >>> convert(19, "dBW/40kHz", "dBW/4kHz")
    9.0
    """
    old, new = parse_unit(source), parse_unit(target)
    if old.kind != new.kind:
        raise InputError(
            f"cannot convert {source or 'a pure number'} ({old.kind}) "
            f"to {target or 'a pure number'} ({new.kind})"
        )
    if not isinstance(value, int | float):
        for label in unit_labels(value):
            if linear_map(label, source) != (1, 0):
                problem = f"this value's units attribute is {quote(label)}, not {quote(source)}"
                raise InputError(problem, hint="correct either, or give the bare numbers")
        value = _plain_array(value)
    if mapping := linear_map(source, target):
        if old.decibel:
            return value + mapping[1]
        # Dividing by 1000 gives the number that a person would type; multiplying by 0.001 may not.
        return value * mapping[0] if mapping[0] >= 1 else value / (new.scale / old.scale)
    return _across_decibels(value, old, new)


def unit_labels(value: Any) -> list[str]:
    """The units that the `attrs` of a labelled array state, under `units` or `unit` in any case."""
    attributes = getattr(value, "attrs", None)
    if not isinstance(attributes, Mapping):
        return []
    found = (attributes[key] for key in attributes if str(key).lower() in ("units", "unit"))
    return [text for label in found if label is not None and (text := str(label).strip())]


def _plain_array(value: Any) -> Any:
    import numpy as np

    # A quantity would keep its own unit while its number changed.
    if any(hasattr(type(value), name) for name in ("unit", "units")):
        hint = "give the bare number, or use its .to()"
        raise InputError("this value has a unit of its own", hint=hint)
    if value is not None:
        with suppress(TypeError, ValueError):
            return np.asanyarray(value, dtype=np.float64)
    raise InputError(f"{quote(value)} is not a number or an array of numbers")


def _across_decibels(value: Any, old: Unit, new: Unit) -> Any:
    import numpy as np

    ratio = old.scale / new.scale
    if not old.decibel and np.any(value < 0):
        raise InputError(f"a negative value in {old.text} has no level in {new.text}")
    with np.errstate(all="ignore"):
        result = np.power(10.0, value / 10) * ratio if old.decibel else 10 * np.log10(value * ratio)
    return float(result) if isinstance(value, int | float) else result


def split_quantity(text: str) -> tuple[str, str] | None:
    """The number and the unit (perhaps empty) of text such as `1420 MHz`; None without a number."""
    plain = text.strip().translate(ASCII_MINUS)
    match = NUMBER.match(plain)
    return (match[0], " ".join(plain[match.end() :].split())) if match else None


def read_quantity(text: str, unit: str) -> float:
    """Text such as `65cm` as a number in `unit`. A bare number is in that unit already."""
    parts = split_quantity(text)
    if not parts:
        raise InputError(f"{quote(text)} is not a number")
    number, written = parts
    if re.match(r"[,.']?[0-9]", written):
        hint = "write a decimal point, and no separator between thousands"
        raise InputError(f"{quote(text)} is not one number", hint=hint)
    try:
        value = float(convert(float(number), written, unit) if written else number)
    except InputError as error:
        raise error.at(quote(text)) from None
    if not math.isfinite(value):
        raise InputError(f"{quote(text)} is not a finite number in {unit or 'this form'}")
    return value


def unit_key(text: str) -> Hashable:
    """The same for every spelling of a unit. Fingerprints hash it, so it must not change."""
    unit = find_unit(text)
    return (unit.kind, f"{unit.scale:.12g}", unit.decibel, unit.bandwidth_hz) if unit else text
