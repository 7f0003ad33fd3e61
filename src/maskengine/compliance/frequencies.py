"""The frequency at which each cut is judged, and its band when it is on the edge of two."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from maskengine.compliance.masks import FREQUENCY
from maskengine.compliance.results import some_names
from maskengine.compliance.selection import RuleSelection
from maskengine.errors import InputError
from maskengine.patterns.description.antenna import frequency_text
from maskengine.patterns.model import Cut
from maskengine.rulefile.tree import Input
from maskengine.units import linear_map

# Far less than any band, and far more than rounding.
_NUDGE = 1e-9


def one_frequency(cuts: Sequence[Cut]) -> bool:
    """Whether all the cuts state the same frequency, which the user's may then overrule."""
    return len({cut.frequency_hz and round(cut.frequency_hz) for cut in cuts}) == 1


@dataclass(frozen=True, eq=False)
class Frequencies:
    """Gives each cut its frequency. `band_hz` is the band that the antenna is used in."""

    selection: RuleSelection
    may_overrule: bool
    band_hz: tuple[float, float] | None
    _elsewhere: dict[tuple[float, str, float], dict[str, str]] = field(default_factory=dict)

    @cached_property
    def given_hz(self) -> float | None:
        masks = (self.selection.mask(key, "co", 0) for key in self.selection.rule_ids)
        return next(filter(None, (mask.given_in(FREQUENCY, "Hz") for mask in masks)), None)

    def _is_own(self, cut: Cut) -> bool:
        return bool(cut.frequency_hz) and not (self.may_overrule and self.given_hz)

    def of(self, cut: Cut) -> float | None:
        return cut.frequency_hz if self._is_own(cut) else self.given_hz

    def selection_for(self, cut: Cut) -> RuleSelection:
        if not self._is_own(cut):
            return self.selection
        return replace(self.selection, frequency_hz=cut.frequency_hz)

    def in_other_band(self, cut: Cut, skew_deg: float) -> dict[str, str]:
        """The rules whose band the cut only touches, each with the reason to leave it out."""
        hertz, given = self.of(cut), self.given_hz
        in_use = self.band_hz or (given and (given, given))
        if not hertz or not in_use or in_use[0] < hertz < in_use[1] or in_use == (hertz, hertz):
            return {}
        key = hertz, cut.polarization, skew_deg
        if key not in self._elsewhere:
            found = self._elsewhere[key] = {}
            for rule_id in self._only_touching(*key, in_use):
                span = " to ".join(map(frequency_text, dict.fromkeys(in_use)))
                found[rule_id] = (
                    f"{frequency_text(hertz)} is on the edge of two bands, and is taken in the one "
                    f"that holds {span}"
                )
        return self._elsewhere[key]

    def _only_touching(
        self, hertz: float, polarization: str, skew_deg: float, in_use: tuple[float, float]
    ) -> list[str]:
        def holds(rule_id: str, at_hz: float) -> bool:
            try:
                selection = replace(self.selection, frequency_hz=at_hz)
                return selection.mask(rule_id, polarization, skew_deg).in_band()
            except InputError:
                return False

        nudge = hertz * (_NUDGE if in_use[0] >= hertz else -_NUDGE)
        here = [rule_id for rule_id in self.selection.rule_ids if holds(rule_id, hertz)]
        touching = [rule_id for rule_id in here if not holds(rule_id, hertz + nudge)]
        # A rule gives way only to another band of its own document, which starts at the edge.
        others = {
            rule_id.partition("/")[0]
            for rule_id in (here if touching else ())
            if not holds(rule_id, hertz - nudge) and all(holds(rule_id, end) for end in in_use)
        }
        return [rule_id for rule_id in touching if rule_id.partition("/")[0] in others]

    def notes(self, cuts: Sequence[Cut]) -> list[str]:
        """What the result says of the frequencies of these cuts."""
        own = sorted({cut.frequency_hz or 0 for cut in cuts if self._is_own(cut)})
        if not own:
            return []
        stated = ", ".join(map(frequency_text, own))
        notes = [f"a cut is judged at the frequency that it states: {stated}"]
        if self.given_hz and own != [self.given_hz]:
            notes[0] += f"; the given {frequency_text(self.given_hz)} is for cuts that state none"
        return notes

    def cautions(self, cuts: Sequence[Cut]) -> list[str]:
        stated, cautions = [cut for cut in cuts if cut.frequency_hz], []
        hertz = stated[0].frequency_hz if stated else None
        given = self.given_hz
        if hertz and given and self.may_overrule and round(hertz) != round(given):
            cautions.append(
                f"The file gives a pattern at {frequency_text(hertz)}, which is taken to hold at "
                f"{frequency_text(given)} too. Leave out frequency= to judge it at its own."
            )
        rules = (self.selection.library[rule_id] for rule_id in self.selection.rule_ids)
        unitless = [rule.id for rule in rules if _lacks_unit(rule.inputs.get(FREQUENCY))]
        if stated and unitless:
            cautions.append(
                f"The frequency of a cut cannot be given to {some_names(unitless)}, whose input "
                "frequency has no unit of frequency."
            )
        low, high = self.band_hz or (0, float("inf"))
        slack = 1 + _NUDGE
        outside = [c.name for c in cuts if not low / slack <= (self.of(c) or low) <= high * slack]
        if outside:
            cautions.append(f"Outside the description's band: {some_names(outside)}.")
        return cautions


def _lacks_unit(declared: Input | None) -> bool:
    return declared is not None and not linear_map(declared.unit, "Hz")
