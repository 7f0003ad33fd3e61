"""The axis, the calibration and the choice of cuts, which every source shares."""

import json

import astropy.units as u
import numpy as np
import pytest

from maskengine import InputError
from maskengine.patterns import pattern_from_arrays as make

ANGLES = np.array([-180, -20, -5, 0, 5, 20, 180.0])
GAINS = np.array([-15, -5, 10, 43, 11, -6, -16.0])


def test_a_repeated_angle_keeps_its_highest_level():
    pattern = make([5, 0, 355, -5, 5, 360], [1, 40, 9, 2, 3, 40], unit="dBi")
    assert pattern.cuts[0].angles_deg.tolist() == [-5, 0, 5]
    assert pattern.cuts[0].levels.tolist() == [9, 40, 3]
    assert any("2 of the angles came more than once" in note for note in pattern.notes)


@pytest.mark.parametrize("unit", ["dB", "dBi", "dBd"])
@pytest.mark.parametrize("peak", [0, -0.05, 0.4, -35])
def test_a_normalised_pattern_never_passes_for_gain(unit, peak):
    with pytest.raises(InputError, match="--peak-gain"):
        make(ANGLES, GAINS - 43 + peak, unit=unit)


@pytest.mark.parametrize(("unit", "peak"), [("dB", 0), ("dBi", 0), ("dB", -35), ("dB", 12)])
def test_the_co_polar_peak_calibrates_both_polarizations(unit, peak):
    levels = {"co": GAINS - 43 + peak, "cross": GAINS - 73 + peak}
    co, cross = make(ANGLES, levels, unit=unit, peak_gain="40.85 dBd").cuts
    assert co.levels == pytest.approx(GAINS)
    assert cross.levels == pytest.approx(GAINS - 30)


def test_side_lobes_alone_are_not_raised_to_the_peak_gain():
    (cut,) = make([3, 4, 5], [-25, -30, -28], unit="dB", peak_gain=43).cuts
    assert cut.levels.tolist() == [18, 13, 15]


def test_a_peak_gain_must_agree_with_absolute_levels():
    assert make(ANGLES, GAINS, unit="dBi", peak_gain=43.2).cuts[0].levels.max() == 43
    with pytest.raises(InputError, match="peak at 43.00 dBi"):
        make(ANGLES, GAINS, unit="dBi", peak_gain=46)
    with pytest.raises(InputError, match="e.i.r.p. already"):
        make(ANGLES, GAINS, unit="dBW/4kHz", peak_gain=43)


@pytest.mark.parametrize(("angles", "axis"), [(ANGLES, 180), (ANGLES / 9, 30), (ANGLES, 5)])
def test_a_beam_off_the_axis_needs_the_boresight(angles, axis):
    with pytest.raises(InputError, match=f"--boresight {axis} "):
        make(angles + axis, GAINS, unit="dBi")
    (cut,) = make(angles + axis, GAINS, unit="dBi", boresight=axis).cuts
    assert cut.angles_deg == pytest.approx(angles)
    assert cut.levels.tolist() == GAINS.tolist()


def test_a_cross_polar_cut_may_peak_anywhere():
    assert (
        make(ANGLES, GAINS[::-1] * -1, unit="dBi", cross="co-polar").cuts[0].polarization == "cross"
    )


def test_the_callers_arrays_are_left_alone():
    angles, gains = ANGLES.copy(), GAINS.copy()
    pattern = make(angles, gains, unit="dBi")
    gains[:] = angles[:] = 0
    assert pattern.cuts[0].levels.tolist() == GAINS.tolist()
    assert pattern.sha256 != make(ANGLES, GAINS + 0.01, unit="dBi").sha256


@pytest.mark.parametrize(
    ("angles", "levels", "options", "message"),
    [
        ([0, 1], [40, np.nan], {}, "nan at index 1"),
        ([0, 1], np.ma.array([40, 1], mask=[0, 1]), {}, "nan at index 1"),
        ([0, 1], [40, np.inf], {}, "inf at index 1"),
        ([0, -np.inf], [40, 1], {}, "outside -360 to 360"),
        ([0, 1], [40], {}, "1 levels for 2 angles"),
        ([0, 1], [[40, 1]], {}, "one dimension"),
        ([0, 1], [40, 1j], {}, "real numbers"),
        ([0, 1] * u.rad, [40, 1], {}, "carries a unit"),
        ([], [], {}, "0 cuts"),
        ([0, 1], [40, 1], {"unit": "GHz"}, "no unit for these levels"),
        ([0, 1], [40, 1], {"cross": "other"}, "names no cut"),
        ([0, 1], [0, -9], {"peak_gain": "43 dBW"}, "--peak-gain"),
    ],
)
def test_bad_arrays_are_refused(angles, levels, options, message):
    with pytest.raises(InputError, match=message):
        make(angles, levels, **{"unit": "dBi", **options})


def test_a_pattern_as_data():
    data = make([0, 3], [40, 10], unit="dBi", name="dish").to_dict()
    assert json.loads(json.dumps(data)) == data
    assert (data["name"], data["format"], data["cuts"][0]["peak"]) == ("dish", "arrays", 40)


def test_each_cut_may_have_its_own_axis():
    levels = {"flat": [10, 40, 12, 0], "tilted": [0, 10, 40, 12]}
    flat, tilted = make([-4, 0, 4, 8], levels, unit="dBi", boresight={"tilted": 4}).cuts
    assert flat.angles_deg.tolist() == [-4, 0, 4, 8]
    assert tilted.angles_deg.tolist() == [-8, -4, 0, 4]
