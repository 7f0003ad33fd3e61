"""Limits in dB below an antenna's peak: which level is the peak, and doing without its gain."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from maskengine.compliance.lobes import shows_main_beam
from maskengine.compliance.masks import is_below_peak
from maskengine.compliance.selection import RuleSelection
from maskengine.errors import InputError
from maskengine.patterns import Cut, Pattern
from maskengine.patterns.model import shortfall_db

Gain = float | str | None
_ANY_GAIN_DBI = 40.0


def peak_for(cut: Cut, at_its_frequency: Sequence[Cut]) -> float | None:
    """The co-polar peak for a cut: its own, or else that of the others at its port."""
    alike = (
        other for other in at_its_frequency if (other.unit, other.port) == (cut.unit, cut.port)
    )
    beams = [other for other in alike if shows_main_beam(other)]
    # The lowest peak gives the strictest limit.
    peaks = (float(other.levels.max()) for other in ([cut] if cut in beams else beams))
    # An envelope's levels are written below the peak gain, but a receiver's readings are not.
    return min(peaks, default=cut.offset_db if cut.envelope else None)


def read_for(selection: RuleSelection, read: Callable[[Gain], Pattern], peak_gain: Gain) -> Pattern:
    """The pattern that `read` gives for the user's peak gain, which may be None.

    Where every limit is below the peak, relative levels need no gain but to tell how fine their
    steps must be, and the width of the beam tells that.
    """
    try:
        return read(peak_gain)
    except InputError as error:
        rules = (selection.library[key] for key in selection.rule_ids)
        if peak_gain is not None or not all(map(is_below_peak, rules)):
            raise
        try:
            cuts = read(_ANY_GAIN_DBI).cuts
        except InputError:
            raise error from None
        beams = (cut for cut in cuts if shows_main_beam(cut))
        shortfall = max((shortfall_db(c.angles_deg, c.levels) for c in beams), default=-math.inf)
        if not math.isfinite(shortfall):
            raise
    gain_dbi = round(min(_ANY_GAIN_DBI + shortfall, 100.0), 1)
    pattern = read(gain_dbi)
    note = f"no peak gain is needed; {gain_dbi:g} dBi, from the beam's width, only sets the step"
    return replace(pattern, notes=(*pattern.notes, note))
