import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.coordinates import angular_separation

from maskengine import InputError, off_axis


@pytest.mark.parametrize(
    ("directions", "angle"),
    [
        ((10, 20, 10, 20), 0),
        ((360, 20, 0, 20), 0),
        ((359, 0, 1, 0), 2),
        ((-170, 0, 530, 0), 20),
        ((180, 85, 0, 85), 10),
        ((123, 90, 0, 30), 60),
        ((0, 30, 180, -30), 180),
        ((0, 1e-10, 0, 0), 1e-10),
        ((2**-30, 60, 0, 60), 2**-31),
        ((360 - 2**-30, 60, 0, 60), 2**-31),
        ((0, 45 + 2**-40, 0, 45), 2**-40),
        ((180 - 1e-7, 0, 0, 0), 180 - 1e-7),
    ],
)
def test_known_angles_keep_their_digits(directions, angle):
    exact = pytest.approx(angle, rel=1e-13, abs=0)
    assert off_axis(*directions) == exact
    assert off_axis(*(np.full(2, each) for each in directions))[1] == exact


def test_random_directions_agree_with_astropy():
    random = np.random.default_rng(3)
    azimuth, pointing_azimuth = random.uniform(-720, 720, (2, 300))
    elevation, pointing_elevation = random.uniform(-90, 90, (2, 300))
    directions = azimuth[:, None], elevation[:, None], pointing_azimuth, pointing_elevation
    expected = np.degrees(angular_separation(*map(np.radians, directions)))
    np.testing.assert_allclose(off_axis(*directions), expected, rtol=0, atol=1e-11)


def test_units_labels_and_nan():
    angles = off_axis(pd.Series([0, np.nan], ["a", "b"]), np.pi / 2 * u.rad, "0 rad", 30)
    pd.testing.assert_series_equal(angles, pd.Series([60, np.nan], ["a", "b"]), check_names=False)


def test_swapped_arguments_are_noticed():
    with pytest.raises(InputError, match="pointing_elevation = 200 deg is not allowed"):
        off_axis(10, 20, 30, 200)
