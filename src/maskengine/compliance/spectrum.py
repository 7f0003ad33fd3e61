"""A measured spectrum: the sweeps of one measurement, and the carrier's level in them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskengine.compliance.integration import Density, Sweep
from maskengine.compliance.limit_result import hertz_text
from maskengine.errors import InputError, quote
from maskengine.patterns import Trace
from maskengine.patterns.model import FLOOR_DB, Floats
from maskengine.patterns.traces import wording
from maskengine.units import Unit, convert, linear_map, parse_unit

ABSOLUTE = "dBm"
_ASK_CARRIER = 'give the power of the carrier, as in --carrier-level "30 dBm"'


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Sweeps whose levels are all in `unit`: dBm, dBc, or dB from a reference that is not known.

    Their frequencies count from `origin_hz`, which is None for offsets from an unknown centre.
    `centre` is where the channel's centre is among them, if that is known.
    """

    sweeps: tuple[Sweep, ...]
    unit: str
    origin_hz: float | None
    centre: float | None

    def channel(self, width_hz: float) -> tuple[float, float]:
        if self.centre is None:
            hint = f'give it, as in --centre "14.25 GHz", or {_ASK_CARRIER}'
            raise InputError(
                "the centre of the channel is not known", hint=hint, options=["centre"]
            )
        return self.centre - width_hz / 2, self.centre + width_hz / 2

    def carrier_powers(self, width_hz: float | None) -> list[tuple[float, Sweep]]:
        """The power within the channel in each sweep that spans it, the best suited first.

        Of sweeps that suit equally, the lowest power is the strictest, and comes first.
        """
        if not width_hz:
            raise InputError(
                "the mask is relative to the carrier, whose width is not known",
                hint=f"give the input bandwidth or --carrier-bandwidth, or {_ASK_CARRIER}",
                options=["carrier_bandwidth", "carrier_level"],
            )
        start, end = self.channel(width_hz)
        found = []
        for sweep in self.sweeps:
            inside = sweep.levels[(sweep.hertz >= start) & (sweep.hertz <= end)]
            alike = [s for s in self.sweeps if s is not sweep and s.rbw_hz <= sweep.rbw_hz]
            if inside.size and (density := Density(sweep, alike)).covers(start, end):
                power = float(density.power_db(np.array([start]), np.array([end]))[0])
                # A filter that is wider than the signal reads all of it, and spreads it.
                found.append((max(power, float(inside.max())), sweep))
        if found:
            return sorted(found, key=lambda pair: (_unsuitability(pair[1]), pair[0]))
        raise InputError(
            f"the mask is relative to the carrier, but no trace spans its {hertz_text(width_hz)}",
            hint=f"check --centre, add a trace of the channel, or {_ASK_CARRIER}",
            options=["centre", "carrier_level"],
        )


def _unsuitability(sweep: Sweep) -> tuple[bool, bool, float]:
    return sweep.detector == wording.MINIMUM, sweep.is_coarse, sweep.rbw_hz


def as_spectrum(
    traces: Sequence[Trace],
    centre_hz: float | None,
    by_offset: bool,
    offset_db: float,
    notes: list[str],
) -> Spectrum:
    """Traces as one spectrum, `by_offset` from the centre or else by frequency."""
    units = {_scale(parse_unit(trace.unit), trace) for trace in traces}
    if len(units) > 1:
        raise InputError(
            f"the traces are in {' and '.join(sorted(units))}, which share no reference",
            hint="export them in one unit, or check them apart",
        )
    sweeps = []
    for trace in traces:
        hertz = convert(trace.positions, trace.axis_unit, "Hz")
        is_offset = wording.axis_named(trace.heading) == "offset" or hertz[0] < 0
        if is_offset != by_offset:
            if centre_hz is None:
                has, wanted = ("offset", "frequency") if is_offset else ("frequency", "offset")
                raise InputError(
                    f"{trace.file}: the trace is by {has} and the mask by {wanted}",
                    hint='give the centre of the channel, as in --centre "14.25 GHz"',
                    options=["centre"],
                )
            hertz = hertz + (centre_hz if is_offset else -centre_hz)
        # Rounding must not move a point that lies on the edge of a row into the next.
        hertz, levels = np.round(hertz, 3), _in_resolution(trace) + offset_db
        if not (is_new := np.diff(hertz, prepend=-np.inf) > 0).all():
            levels = np.maximum.reduceat(levels, np.flatnonzero(is_new))
            hertz = hertz[is_new]
            notes.append(
                f"{trace.name} repeats frequencies, and the highest level at each is taken"
            )
        if len(hertz) < 2:
            problem = "the points are less than a thousandth of a hertz apart"
            raise InputError(f"{trace.file}: {problem}", hint="check the unit of the frequencies")
        assert trace.rbw_hz
        sweeps.append(Sweep(trace.name, hertz, levels, trace.rbw_hz, trace.detector))
    origin_hz, centre = (centre_hz, 0.0) if by_offset else (0.0, centre_hz)
    return Spectrum(tuple(sweeps), units.pop(), origin_hz, centre)


def refuse_unless_spectra(traces: Sequence[Trace]) -> None:
    for trace in traces:
        if not linear_map(trace.axis_unit, "Hz"):
            raise _no_frequency(trace)


def _no_frequency(trace: Trace) -> InputError:
    if not trace.axis_unit and wording.axis_named(trace.heading) in ("", "offset", "frequency"):
        hint = "write it in the heading, or give it as in --axis-unit MHz"
        return InputError(
            f"{trace.file}: the frequencies have no unit", hint=hint, options=["axis_unit"]
        )
    return InputError(
        f"{trace.file}: the levels are by {quote(trace.heading or trace.axis_unit)}, and an "
        "emission mask needs a spectrum",
        hint="give a sweep by frequency or by offset, not a pattern or one in zero span",
    )


def _scale(unit: Unit, trace: Trace) -> str:
    if unit.kind in ("power", "power density"):
        return ABSOLUTE
    if unit.kind.endswith("below the carrier"):
        return "dBc"
    if linear_map(unit.text, "dB") or linear_map(unit.text, "dBr"):
        return "dB"
    raise InputError(
        f"{trace.file}: {trace.name} is a {unit.kind} ({unit.text}), and no spectrum of power",
        hint="give levels in dBm, dBW, dBm/Hz or dBc",
    )


def _in_resolution(trace: Trace) -> Floats:
    """The readings as the power in the resolution bandwidth."""
    unit, levels = parse_unit(trace.unit), trace.levels
    if unit.kind.startswith("power"):
        try:
            levels = convert(levels, unit.text, "dBm/Hz" if unit.bandwidth_hz else ABSOLUTE)
        except InputError as error:
            raise error.at(trace.file) from None
    elif unit.bandwidth_hz:
        levels = convert(levels, unit.text, "dBc/Hz")
    if unit.bandwidth_hz:
        levels = levels + 10 * math.log10(trace.rbw_hz or 1)
    return np.maximum(levels, FLOOR_DB)
