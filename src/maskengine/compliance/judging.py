"""Judging one cut against one rule: its margins, its tolerances and its coverage."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from maskengine.compliance import tolerances
from maskengine.compliance.coverage import (
    Flags,
    find_coverage,
    ranges,
    runs,
    signed_gaps,
    widest_step_deg,
)
from maskengine.compliance.limit_result import (
    ROUNDING_DB,
    LimitResult,
    Samples,
    Share,
    Span,
    verdict_of,
)
from maskengine.compliance.lobes import Lobes, find_lobes
from maskengine.compliance.masks import FREQUENCY, Mask, check_unit
from maskengine.compliance.options import Amount, Carrier, Settings
from maskengine.errors import InputError, quote
from maskengine.patterns.model import GAIN_UNIT, Cut, Floats
from maskengine.units import convert, parse_unit

_SPEED_OF_LIGHT = 299_792_458.0


@dataclass(frozen=True, eq=False)
class Judge:
    """Judges one cut, working out once what every rule needs of it.

    `lobe_deg` is the width of a side lobe that the main beam implies, if the data shows it.
    """

    cut: Cut
    carrier: Carrier
    settings: Settings
    lobe_deg: float | None
    frequency_hz: float | None
    cautions: list[str] = field(default_factory=list)
    _lobes_by_width: dict[float | None, Lobes] = field(default_factory=dict)

    @property
    def step_deg(self) -> float:
        return self.settings.max_step_deg or widest_step_deg(self.lobe_deg)

    @cached_property
    def _asked(self) -> Flags:
        low, high = self.settings.angles_deg
        phi = np.abs(self.cut.angles_deg)
        return (phi >= low) & (phi <= high)

    def _lobes(self, mask: Mask) -> Lobes:
        width_deg = _lobe_of_aperture_deg(mask) or self.lobe_deg
        if width_deg not in self._lobes_by_width:
            lobes = find_lobes(self.cut, self.settings.prominence_db, width_deg)
            if self.cut.envelope:
                lobes = replace(lobes, distinct=np.zeros_like(lobes.distinct))
            self._lobes_by_width[width_deg] = lobes
        return self._lobes_by_width[width_deg]

    def _coverage(
        self, mask: Mask, grid: Floats, on_grid: Floats, notes: list[str]
    ) -> tuple[str, ...]:
        cut, limited, declared = self.cut, ~np.isnan(on_grid), mask.definition.inputs["phi"]
        if mask.signed:
            notes.append(f"{mask.rule.id} does not fold phi, and is judged at signed angles")
            unbounded = declared.min is None and declared.above is None
            if unbounded and not np.array_equal(on_grid, on_grid[::-1], equal_nan=True):
                self.cautions.append(
                    f"{mask.rule.id} does not fold phi, and has other limits at negative angles. "
                    "If it is the same on both sides, give phi fold: true; if not, min: -180."
                )
            return signed_gaps(cut.angles_deg, grid, limited, self.step_deg)
        if not declared.fold:
            notes.append(f"{mask.rule.id} has no negative angles, and is taken for both sides")
        sides, gaps = find_coverage(cut.angles_deg, grid, limited, self.step_deg)
        if len(sides) == 1:
            notes.append(
                f"{cut.name}: only the {sides[0]} side of the axis covers the mask, and "
                "it stands for the other side where that has no data"
            )
        return gaps

    def judge(self, mask: Mask, notes: list[str]) -> LimitResult | str:
        """The result or, when the rule has no limit for this cut, the reason."""
        rule, cut, grid = mask.rule, self.cut, self.settings.grid
        mask, phi = mask.with_sides(grid), cut.angles_deg[self._asked]
        if mask.signed:
            grid = np.union1d(-grid[grid > 0], grid)
        values, reason = mask.limits(np.concatenate([phi if mask.signed else np.abs(phi), grid]))
        if values is None:
            return reason
        check_unit(rule)
        limits, on_grid = np.full(len(cut.levels), np.nan), values[-len(grid) :].copy()
        limits[self._asked] = values[: -len(grid)]
        offset_db, density = self._offset(mask, notes)
        samples = Samples(cut.angles_deg, cut.levels + offset_db, limits)
        margins, lobes = samples.margins_db, self._lobes(mask)
        judged = int(np.count_nonzero(~np.isnan(margins)))
        self.cautions.extend(mask.cautions_at(grid[~np.isnan(on_grid)]))
        gaps = self._coverage(mask, grid, on_grid, notes)
        gaps = gaps or (() if judged else ("no sample lies at an angle with a limit",))
        if mask.signed and self.settings.angles_deg[0]:
            # The angles round the axis that were not asked for part the two sides.
            grid, on_grid = np.insert([grid, on_grid], len(grid) // 2, [0, np.nan], axis=1)
        limited = ranges(grid, ~np.isnan(on_grid))
        worst = worst_deg = room = None
        shares: tuple[Share, ...] = ()
        if judged:
            room = worst = float(np.nanmin(margins))
            tied = cut.angles_deg[margins <= worst + ROUNDING_DB]
            worst_deg = float(tied[np.abs(tied).argmin()])
        if judged and mask.definition.tolerances and not self.settings.strict:
            off_axis = np.abs(grid[~np.isnan(on_grid)])
            ends = (off_axis.min(), off_axis.max()) if limited else self.settings.angles_deg
            cut_margins = tolerances.CutMargins(
                cut.angles_deg, margins, lobes, ends, self.step_deg, not gaps
            )
            room, shares = tolerances.headroom(mask, cut_margins, self.settings)
            if lobes.width_deg is None and any(s.kind == "peaks" and s.used for s in shares):
                self.cautions.append(
                    "Neither a main beam nor a diameter shows how many side lobes the antenna can "
                    "have, so noise may count as peaks and widen a tolerance."
                )
        amount = self.carrier.amount
        power = amount if density and amount and amount.unit.kind == "power" else None
        excused = -worst if worst is not None and worst < -ROUNDING_DB <= (room or 0) else None
        counted = ~np.isnan(margins[lobes.peaks]) & ~lobes.is_main
        return LimitResult(
            rule=rule.id,
            cut=cut.name,
            verdict=verdict_of(room or 0, not gaps),
            complete=not gaps,
            worst_margin_db=worst,
            worst_angle_deg=worst_deg,
            headroom_db=room,
            max_density=_raised(density, room),
            density_unit=density.unit.text if density else None,
            max_power=_raised(power, room),
            power_unit=power.unit.text if power else None,
            strict_verdict=verdict_of(worst or 0, not gaps),
            strict_max_density=_raised(density, worst),
            excused_db=excused,
            tolerances=shares,
            peaks=int((counted & lobes.distinct).sum()),
            peaks_exceeding=int((lobes.least(margins)[counted] < -ROUNDING_DB).sum()),
            spans=_spans(cut.angles_deg, margins),
            gaps=gaps,
            limited_deg=limited,
            samples_judged=judged,
            title=rule.title,
            ref=rule.ref,
            unit=rule.unit,
            fingerprint=rule.fingerprint,
            working="" if worst_deg is None else _working(mask, worst_deg, notes),
            samples=samples,
            mask=(grid, on_grid),
            frequency_hz=self.frequency_hz,
        )

    def _offset(self, mask: Mask, notes: list[str]) -> tuple[float, Amount | None]:
        """What turns the cut's levels into the rule's unit, and the input density behind it."""
        rule, cut, amount = mask.rule, self.cut, self.carrier.amount
        target = parse_unit(rule.unit)
        if target.kind == "gain":
            if cut.unit != GAIN_UNIT:
                raise InputError(
                    f"{rule.id} limits the gain, but {quote(cut.name)} is e.i.r.p. in {cut.unit}",
                    hint="check a pattern of gains against it",
                )
            return convert(0.0, GAIN_UNIT, rule.unit), None
        if cut.unit != GAIN_UNIT:
            source = Amount(0.0, parse_unit(cut.unit))
        elif amount:
            source = amount
        else:
            raise InputError(
                f"{rule.id} limits the e.i.r.p.",
                hint='say what goes into the antenna: --density "-14 dBW/4kHz", '
                'or --power "10 dBW" --carrier-bandwidth "2 MHz"',
            )
        level = self.carrier.level(source.value, source.unit, target, rule.id)
        widths = source.unit.bandwidth_hz or 0, target.bandwidth_hz or 0
        if self.carrier.bandwidth_hz is None and widths[0] != widths[1]:
            notes.append(
                f"{source.unit.text} is converted to {rule.unit} as for a flat carrier at least "
                f"{max(widths) / 1e3:g} kHz wide; give --carrier-bandwidth if it is narrower"
            )
        elif (self.carrier.bandwidth_hz or np.inf) < widths[1]:
            notes.append(
                f"the carrier is narrower than the bandwidth of {rule.unit}: all of it counts"
            )
        if source is not amount:
            return level, None
        return level, source if source.unit.kind == "power density" else Amount(level, target)


def _lobe_of_aperture_deg(mask: Mask) -> float | None:
    """Wavelength over diameter, if the rule's inputs give it."""
    ratio, diameter = mask.given_in("d_over_lambda", ""), mask.given_in("diameter", "m")
    hertz, wavelength = mask.given_in(FREQUENCY, "Hz"), mask.given_in("wavelength", "m")
    wavelength = wavelength or (hertz and _SPEED_OF_LIGHT / hertz)
    ratio = ratio or (diameter and wavelength and diameter / wavelength)
    return math.degrees(1 / ratio) if ratio and ratio > 0 else None


def _raised(amount: Amount | None, decibels: float | None) -> float | None:
    return None if amount is None or decibels is None else amount.raised(decibels)


def _working(mask: Mask, phi: float, notes: list[str]) -> str:
    """How the limit comes about at one angle, clause by clause."""
    explanation = mask.rule.explain(**mask.inputs(phi if mask.signed else abs(phi)))
    if mask.asserted and explanation.assumed:
        conditions = "; ".join(explanation.assumed)
        notes.append(f"{mask.rule.id} is taken to apply, which assumes {conditions}")
    return str(explanation)


def _spans(angles_deg: Floats, margins_db: Floats) -> tuple[Span, ...]:
    over = margins_db < -ROUNDING_DB
    first, last = runs(over)
    if not first.size:
        return ()
    least = np.minimum.reduceat(np.where(over, margins_db, 0), first)
    members = np.flatnonzero(over)
    at_least = members[margins_db[members] == np.repeat(least, last - first + 1)]
    at = at_least[np.searchsorted(at_least, first)]
    columns = angles_deg[first], angles_deg[last], -least, angles_deg[at]
    return tuple(map(Span, *(column.tolist() for column in columns)))
