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
    signed_gaps,
    widest_step_deg,
)
from maskengine.compliance.levels import UnderMask, input_offset, judge_levels
from maskengine.compliance.limit_result import ROUNDING_DB, LimitResult, Samples, Share
from maskengine.compliance.lobes import Lobes, find_lobes
from maskengine.compliance.masks import FREQUENCY, Mask, check_unit, is_below_peak
from maskengine.compliance.options import Amount, Carrier, Settings
from maskengine.errors import InputError, quote
from maskengine.patterns.model import Cut, Floats

_SPEED_OF_LIGHT = 299_792_458.0


@dataclass(frozen=True, eq=False)
class Judge:
    """Judges one cut, working out once what every rule needs of it.

    `lobe_deg` is the width of a side lobe that the main beam implies, if the data shows it.
    `peak` is the co-polar peak in the unit of the cut, if the data shows that.
    """

    cut: Cut
    carrier: Carrier
    settings: Settings
    lobe_deg: float | None
    frequency_hz: float | None
    peak: float | None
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
            return signed_gaps(cut.angles_deg, grid, limited, self.step_deg, self.settings.exact)
        if not declared.fold:
            notes.append(f"{mask.rule.id} has no negative angles, and is taken for both sides")
        sides, gaps = find_coverage(
            cut.angles_deg, grid, limited, self.step_deg, self.settings.exact
        )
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
        offset_db, density = self._offset(mask, on_grid, notes)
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

        def tolerate(margins: Floats) -> tuple[float, tuple[Share, ...]]:
            off_axis = np.abs(grid[~np.isnan(on_grid)])
            ends = (off_axis.min(), off_axis.max()) if limited else self.settings.angles_deg
            cut_margins = tolerances.CutMargins(
                cut.angles_deg, margins, lobes, ends, self.step_deg, not gaps
            )
            return tolerances.headroom(mask, cut_margins, self.settings)

        under = UnderMask(mask, cut.name, samples, gaps, (grid, on_grid), limited, density)
        result = judge_levels(
            under, None if self.settings.strict else tolerate, self.carrier, notes
        )
        if lobes.width_deg is None and any(s.kind == "peaks" and s.used for s in result.tolerances):
            self.cautions.append(
                "Neither a main beam nor a diameter shows how many side lobes the antenna can "
                "have, so noise may count as peaks and widen a tolerance."
            )
        counted = ~np.isnan(margins[lobes.peaks]) & ~lobes.is_main
        return replace(
            result,
            peaks=int((counted & lobes.distinct).sum()),
            peaks_exceeding=int((lobes.least(margins)[counted] < -ROUNDING_DB).sum()),
            frequency_hz=self.frequency_hz,
        )

    def _offset(self, mask: Mask, limits: Floats, notes: list[str]) -> tuple[float, Amount | None]:
        """What turns the cut's levels into the rule's unit, and the input density behind it."""
        rule, cut = mask.rule, self.cut
        if not is_below_peak(rule):
            return input_offset(rule, cut.name, cut.unit, self.carrier, notes)
        if np.fmin.reduce(limits) > 0:
            raise InputError(
                f"{rule.id} is in dB relative to the peak, yet all its limits are above 0",
                hint="write a suppression of 25 dB as -25, or give a gain the unit dBi",
            )
        if self.peak is None:
            raise InputError(
                f"{rule.id} is relative to the co-polar peak, and {quote(cut.name)} shows none",
                hint="include a co-polar cut through the main beam at the same frequency or, for "
                "--pattern, give --peak-gain",
            )
        notes.append(f"for a limit below the peak, 0 dB is {self.peak:.2f} {cut.unit}")
        return -self.peak, None


def _lobe_of_aperture_deg(mask: Mask) -> float | None:
    """Wavelength over diameter, if the rule's inputs give it."""
    ratio, diameter = mask.given_in("d_over_lambda", ""), mask.given_in("diameter", "m")
    hertz, wavelength = mask.given_in(FREQUENCY, "Hz"), mask.given_in("wavelength", "m")
    wavelength = wavelength or (hertz and _SPEED_OF_LIGHT / hertz)
    ratio = ratio or (diameter and wavelength and diameter / wavelength)
    return math.degrees(1 / ratio) if ratio and ratio > 0 else None
