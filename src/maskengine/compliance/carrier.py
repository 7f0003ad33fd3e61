"""What goes into the antenna, and how much of it counts in each reference bandwidth."""

import math
from dataclasses import dataclass

from maskengine.errors import InputError, quote
from maskengine.units import Unit, convert, parse_unit, split_quantity

_LARGEST_DB = 1000.0


@dataclass(frozen=True)
class Amount:
    value: float
    unit: Unit

    def raised(self, decibels: float) -> float:
        """The value, in its own unit, after a rise of so many dB."""
        if self.unit.decibel:
            return self.value + decibels
        return self.value * 10 ** (decibels / 10) if decibels < _LARGEST_DB else math.inf


@dataclass(frozen=True)
class Carrier:
    """`amount` is the density or the power at the antenna input."""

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
                    f"{rule_id} limits a {target.kind} ({target.text}), and {source.text} is a "
                    f'{source.kind}; give the width of the carrier, as in --carrier-bandwidth "2 '
                    f'MHz", or give a {target.kind}'
                )
            return float(convert(value, source.text, target.text))
        held, counted = (min(unit.bandwidth_hz or width, width) for unit in (source, target))
        watts = convert(value, source.text, _in_watts(source)) + 10 * math.log10(counted / held)
        return float(convert(watts, _in_watts(target), target.text))


def _in_watts(unit: Unit) -> str:
    return f"dBW/{unit.bandwidth_hz!r}Hz" if unit.bandwidth_hz else "dBW"


def read_carrier(density: str | None, power: str | None, bandwidth: str | None) -> Carrier:
    if density is not None and power is not None:
        raise InputError("--density and --power say the same thing twice; give one of them")
    amount, bandwidth_hz = None, None
    if density is not None:
        amount = _amount(density, "--density", "power density", "-14 dBW/4kHz")
    if power is not None:
        amount = _amount(power, "--power", "power", "10 dBW")
    if bandwidth is not None:
        width = _amount(bandwidth, "--carrier-bandwidth", "frequency", "2 MHz")
        bandwidth_hz = convert(width.value, width.unit.text, "Hz")
    return Carrier(amount, bandwidth_hz)


def _amount(given: object, option: str, kind: str, example: str) -> Amount:
    number, written = split_quantity(str(given)) or ("", "")
    advice = f'write a {kind} with its unit and a decimal point, as in {option} "{example}"'
    if not written or written[0] in ",.'0123456789":
        raise InputError(f"{option} {quote(given)} cannot be read; {advice}")
    try:
        value, unit = float(number), parse_unit(written)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
    if unit.kind != kind:
        raise InputError(f"{option} {quote(given)} is a {unit.kind}; {advice}")
    if not (abs(value) < _LARGEST_DB if unit.decibel else 1e-100 < value < 1e100):
        raise InputError(f"{option} {quote(given)} is no {kind} that a carrier can have")
    return Amount(value, unit)
