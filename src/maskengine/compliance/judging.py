"""Judging one cut against one rule: its margins, its tolerances and its coverage."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maskengine.compliance import tolerances
from maskengine.compliance.lobes import Flags, Lobes, find_coverage, find_lobes, ranges, runs
from maskengine.compliance.masks import Mask, check_unit
from maskengine.compliance.options import Amount, Carrier, Settings
from maskengine.compliance.results import ROUNDING_DB, LimitResult, Samples, Share, Span, verdict_of
from maskengine.errors import InputError, quote
from maskengine.patterns.model import GAIN_UNIT, Cut, Floats
from maskengine.units import convert, parse_unit


@dataclass(frozen=True, eq=False)
class Judge:
    """Judges one cut, working out once what every rule needs of it."""

    cut: Cut
    carrier: Carrier
    settings: Settings
    step_deg: float

    @cached_property
    def _asked(self) -> Flags:
        low, high = self.settings.angles_deg
        phi = np.abs(self.cut.angles_deg)
        return (phi >= low) & (phi <= high)

    @cached_property
    def _phi(self) -> Floats:
        return np.concatenate([np.abs(self.cut.angles_deg[self._asked]), self.settings.grid])

    @cached_property
    def _lobes(self) -> Lobes:
        return find_lobes(self.cut, self.settings.prominence_db)

    def judge(self, mask: Mask, notes: list[str]) -> LimitResult | str:
        """The result or, when the rule has no limit for this cut, the reason."""
        values, reason = mask.limits(self._phi)
        if values is None:
            return reason
        rule, cut, grid = mask.rule, self.cut, self.settings.grid
        check_unit(rule)
        limits, on_grid = np.full(len(cut.levels), np.nan), values[-len(grid) :].copy()
        limits[self._asked] = values[: -len(grid)]
        offset_db, density = self._offset(mask, notes)
        samples = Samples(cut.angles_deg, cut.levels + offset_db, limits)
        margins = samples.margins_db
        judged = int(np.count_nonzero(~np.isnan(margins)))
        sides, gaps = find_coverage(cut.angles_deg, grid, ~np.isnan(on_grid), self.step_deg)
        gaps = gaps or (() if judged else ("no sample lies at an angle with a limit",))
        if len(sides) == 1:
            notes.append(
                f"{cut.name}: only the {sides[0]} side of the axis covers the mask, and "
                "it stands for the other side where that has no data"
            )
        limited = ranges(grid, ~np.isnan(on_grid))
        worst = worst_deg = room = None
        shares: tuple[Share, ...] = ()
        if judged:
            room = worst = float(np.nanmin(margins))
            tied = cut.angles_deg[margins <= worst + ROUNDING_DB]
            worst_deg = float(tied[np.abs(tied).argmin()])
        if judged and mask.definition.tolerances and not self.settings.strict:
            ends = (limited[0][0], limited[-1][1]) if limited else self.settings.angles_deg
            cut_margins = tolerances.CutMargins(
                cut.angles_deg, margins, self._lobes, ends, self.step_deg, not gaps
            )
            room, shares = tolerances.headroom(mask, cut_margins, self.settings)
        amount = self.carrier.amount
        power = amount if density and amount and amount.unit.kind == "power" else None
        excused = -worst if worst is not None and worst < -ROUNDING_DB <= (room or 0) else None
        counted = ~np.isnan(margins[self._lobes.peaks]) & ~self._lobes.is_main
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
            peaks=int(counted.sum()),
            peaks_exceeding=int((self._lobes.least(margins)[counted] < -ROUNDING_DB).sum()),
            spans=_spans(cut.angles_deg, margins),
            gaps=gaps,
            limited_deg=limited,
            samples_judged=judged,
            title=rule.title,
            ref=rule.ref,
            unit=rule.unit,
            fingerprint=rule.fingerprint,
            working="" if worst_deg is None else _working(mask, abs(worst_deg), notes),
            samples=samples,
            mask=(grid, on_grid),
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


def _raised(amount: Amount | None, decibels: float | None) -> float | None:
    return None if amount is None or decibels is None else amount.raised(decibels)


def _working(mask: Mask, phi: float, notes: list[str]) -> str:
    """How the limit comes about at one angle, clause by clause."""
    explanation = mask.rule.explain(**mask.inputs(phi))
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
