import numpy as np
import pytest

from maskengine.patterns import pattern_from_arrays

ANGLES = np.arange(-1800, 1801) / 10


def _gains(spikes=(), angles=ANGLES):
    """A 43 dBi beam on a floor of -30 dBi. A spike is (angle, dBi), or (from, to, dBi)."""
    gains = np.maximum(43 - 30 * angles**2, -30.0)
    for *where, level in spikes:
        gains[(angles >= where[0] - 1e-9) & (angles <= where[-1] + 1e-9)] = level
    return gains


@pytest.fixture(scope="session")
def gains():
    return _gains


@pytest.fixture(scope="session")
def dish():
    def make(*spikes, angles=ANGLES, **options):
        return pattern_from_arrays(angles, _gains(spikes, angles), **{"unit": "dBi", **options})

    return make
