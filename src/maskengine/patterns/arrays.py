"""A pattern from arrays."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import headers
from maskengine.patterns.model import FLOOR_DB, Floats, Pattern, RawCut, Reading
from maskengine.patterns.prepare import Options, listed, prepare


def pattern_from_arrays(
    angles_deg: Any,
    levels: Any,
    *,
    unit: str,
    peak_gain: float | str | None = None,
    boresight: float | str | None = None,
    cross: str | Sequence[str] = (),
    name: str = "pattern",
) -> Pattern:
    """A pattern of one cut or, when `levels` maps names to arrays, of several.

    `unit` is dBi, dBd, dB (relative to `peak_gain`) or an e.i.r.p. such as dBW/4kHz. A cut is
    cross-polar when its name says so, or `cross` names it. A level of -inf is a perfect null.
    """
    angles = _numbers(angles_deg, "angles_deg")
    digest = hashlib.sha256(angles.astype("<f8").tobytes())
    cuts = []
    for title, given in (levels if isinstance(levels, Mapping) else {"co-polar": levels}).items():
        values = np.maximum(_numbers(given, quote(title)), FLOOR_DB)
        if len(values) != len(angles):
            raise InputError(f"{quote(title)} has {len(values)} levels for {len(angles)} angles")
        digest.update(values.astype("<f8").tobytes())
        cuts.append(RawCut(str(title), headers.polarization(str(title)), angles, values, ""))
    options = Options(unit, peak_gain, boresight, (), listed(cross))
    return prepare(Reading("arrays", cuts), name, digest.hexdigest(), options)


def _numbers(given: Any, what: str) -> Floats:
    # NumPy would drop the unit, and read radians as degrees.
    if hasattr(given, "to_value") or hasattr(given, "m_as"):
        raise InputError(f"{what} carries a unit; give plain numbers, with the angles in degrees")
    try:
        if np.iscomplexobj(given):
            raise TypeError
        values: Floats = np.ma.filled(np.ma.array(given, dtype=np.float64), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{what} is not an array of real numbers") from None
    if values.ndim != 1:
        raise InputError(f"{what} has the shape {values.shape}; give one dimension")
    if (bad := np.flatnonzero(~(values <= -FLOOR_DB))).size:
        raise InputError(f"{what} is {values[bad[0]]} at index {bad[0]}; correct or remove it")
    return np.array(values)
