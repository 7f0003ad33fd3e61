"""What is known of the unit of a formula, and whether two such units agree.

Every size here is in decibels, so that a factor of a plain quantity and an offset of a level are
one thing: `frequency * 1000` and `level + 30` both carry the number 30.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from maskengine.expression.functions import OPERATIONS
from maskengine.units import find_unit

Dimensions = frozenset[tuple[str, float]]

# A conversion may be rounded: 14 dB for 13.98, or 57.3 for 180 / pi.
_ROUNDING = 0.051
# How far a conversion may be from a number that it is folded into, as 1000 is into 2500.
_FOLDED = 6.1
_MAX_NUMBERS = 8
_RADIAN = 10 * math.log10(180 / math.pi)

# Any other kind of unit is a dimension of its own.
_DERIVED: dict[str, dict[str, float]] = {
    "pure number": {},
    "ratio in dB": {},
    "frequency": {"time": -1},
    "bandwidth in dB": {"time": -1},
    "temperature in dB": {"temperature": 1},
    "area": {"length": 2},
    "speed": {"length": 1, "time": -1},
    "angular speed": {"angle": 1, "time": -1},
    "gravitational parameter": {"length": 3, "time": -2},
    "power density": {"power": 1, "time": 1},
    "density below the carrier": {"time": 1},
    "power flux density": {"power": 1, "length": -2},
    "spectral power flux density": {"power": 1, "length": -2, "time": 1},
}
_BELOW_CARRIER = {"level below the carrier", "level below the peak density"}
_RELATIVE = {"gain", *_BELOW_CARRIER}
_USUAL_NAMES = "1 dB deg rad Hz kHz MHz GHz THz um mm cm m km us ms s m2 m/s W mW dBW dBm dBi dBd"


@dataclass(frozen=True)
class Inferred:
    """The unit of a formula: its `dimensions`, and its `size` against their base units.

    `numbers` are the bare numbers applied since, any of which may be a conversion. `sources` are
    the names and declared units that it comes from; without any it fits every unit. It is `exact`
    if nothing but those went into it. `value` is that of a formula of bare numbers alone.
    `from_log` marks the logarithm of a quantity with a unit, and `cancelled` a product whose
    dimensions have cancelled and whose sizes are yet to be checked.
    """

    dimensions: Dimensions = frozenset()
    size: float = 0.0
    decibel: bool = False
    numbers: tuple[float, ...] = ()
    sources: tuple[tuple[str, str], ...] = ()
    exact: bool = False
    value: float | None = None
    from_log: bool = False
    cancelled: bool = False

    def has(self, dimension: str) -> bool:
        return any(name == dimension for name, _ in self.dimensions)

    @property
    def is_relative(self) -> bool:
        """Whether it is a gain or another ratio, which leaves the unit of a level as it is."""
        return bool(self.dimensions) and all(name in _RELATIVE for name, _ in self.dimensions)

    @property
    def is_below_carrier(self) -> bool:
        """Whether it is dBc, dBc in a bandwidth, or dBr."""
        unit = find_unit(self.name) if self.decibel else None
        return unit is not None and unit.kind in (*_BELOW_CARRIER, "density below the carrier")

    def times(self, other: "Inferred") -> "Inferred":
        """The unit of a product, or of a sum in decibels."""
        powers = dict(self.dimensions)
        for name, power in other.dimensions:
            powers[name] = round(powers.get(name, 0) + power, 6)
        return Inferred(
            frozenset(item for item in powers.items() if item[1]),
            self.size + other.size,
            self.decibel or other.decibel,
            (self.numbers + other.numbers)[: _MAX_NUMBERS + 1],
            tuple(dict.fromkeys(self.sources + other.sources))[:6],
            self.exact and other.exact,
            from_log=self.from_log or other.from_log,
            cancelled=self.cancelled or other.cancelled,
        )

    def to_power(self, exponent: float) -> "Inferred":
        return replace(
            self,
            dimensions=frozenset((name, power * exponent) for name, power in self.dimensions),
            size=self.size * exponent,
            numbers=tuple(number * exponent for number in self.numbers),
            value=None,
        )

    def converted(self) -> "Inferred":
        """With its numbers taken into its size, if they can be nothing but a conversion.

        Powers of 1000 and 180 / pi are such. 100 wavelengths and 10 dB less are not.
        """
        if not self.numbers or self.decibel or self.has("power"):
            return self
        total = sum(self.numbers)
        if self.has("angle"):
            certain = abs(abs(total) - _RADIAN) < 0.005
        else:
            certain = all(number and _is_multiple(number, 30) for number in self.numbers)
        return replace(self, size=self.size - total, numbers=()) if certain else self

    @property
    def name(self) -> str:
        """The unit as it is written, leaving its numbers aside; empty if it has no name."""
        written = [unit for _, unit in self.sources]
        bandwidths = [unit[3:] for unit in written if unit.startswith("dBc/")]
        densities = [level + per for per in bandwidths for level in ("dBW", "dBm")]
        for text in (*written, *densities, *_USUAL_NAMES.split()):
            unit = declared_unit(text)
            if same_kind(self, unit) and abs(unit.size - self.size) < 0.005:
                return text
        return ""

    @property
    def usual_name(self) -> str:
        """The usual spelling of the unit, whichever the file has."""
        return replace(self, sources=()).name


BARE = Inferred()


@lru_cache(maxsize=1024)
def declared_unit(text: str, name: str = "") -> Inferred:
    """The unit that a file declares for `name`."""
    unit = find_unit(text) if text else None
    if unit is None:
        return BARE
    dimensions = frozenset(_DERIVED.get(unit.kind, {unit.kind: 1}).items())
    size = 10 * math.log10(unit.scale)
    return Inferred(dimensions, size, unit.decibel, sources=((name, text),), exact=True)


def bare_number(value: float) -> Inferred:
    """A bare number."""
    if not math.isfinite(value):
        return BARE
    return Inferred(
        numbers=() if abs(value) in (0, 1) else (10 * math.log10(abs(value)),), value=value
    )


def same_kind(first: Inferred, second: Inferred) -> bool:
    return first.dimensions == second.dimensions and first.decibel == second.decibel


def agree(first: Inferred, second: Inferred) -> bool:
    """Whether two units of one kind are the same, or their numbers convert one to the other."""
    if first.dimensions:
        first, second = first.converted(), second.converted()
    gap = first.size - second.size
    numbers = (*first.numbers, *(-number for number in second.numbers))
    if can_add_up_to(numbers, gap):
        return True
    if first.decibel and not (first.from_log or second.from_log):
        return False
    can_fold = abs(gap) > 29 or first.has("angle")
    is_round = all(_is_multiple(number, 10) for number in numbers)
    return can_fold and not is_round and abs(gap - sum(numbers)) < _FOLDED


def can_add_up_to(numbers: tuple[float, ...], gap: float) -> bool:
    """Whether some of the numbers, or none, add up to `gap`. Too many to try are taken to."""
    if abs(gap) < _ROUNDING or len(numbers) > _MAX_NUMBERS:
        return True
    sums = [0.0]
    for added in numbers:
        sums += [total + added for total in sums]
    return any(abs(total - gap) < _ROUNDING for total in sums)


def unit_of_power(unit: Inferred | None, exponent: float | None) -> Inferred | None:
    """The unit of a power. An exponent of None is one that varies."""
    if unit is None or unit.decibel:
        return None
    if exponent is None or not 0 < abs(exponent) < 100:
        return None if unit.dimensions or unit.size else BARE
    if unit.value is not None:
        return bare_number(OPERATIONS["^"](unit.value, exponent))
    return unit.to_power(exponent)


def is_comparable(first: Inferred, second: Inferred) -> bool:
    """Whether two units are of one kind, or are both levels."""
    return (
        first.dimensions == second.dimensions
        or (first.has("power") and second.has("power"))
        or (first.is_below_carrier and second.is_below_carrier)
    )


def clash(found: Inferred, wanted: Inferred) -> bool:
    """Whether a value in one unit cannot stand where the other is wanted."""
    if same_kind(found, wanted):
        return not agree(found, wanted)
    if found.is_below_carrier and wanted.is_below_carrier:
        return found.exact and wanted.exact
    # Two levels added, 20 * log10 of watts, or a level divided by two bandwidths.
    is_squared = found.decibel and not found.dimensions.isdisjoint({("power", 2), ("time", 2)})
    if is_squared and not found.numbers and wanted.decibel and ("power", 1) in wanted.dimensions:
        return True
    # A bare number could have changed the kind, and ratios go by many names.
    return all(
        unit.exact and unit.dimensions and not unit.is_relative and unit.name
        for unit in (found, wanted)
    )


def _is_multiple(value: float, step: float) -> bool:
    return abs((value + step / 2) % step - step / 2) < 1e-6
