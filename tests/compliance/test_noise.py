"""Noise must not buy tolerance. The antennas here are built with a known number of side lobes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maskengine.compliance import check
from maskengine.patterns import pattern_from_arrays


def antenna(seed, noise_db=0.0, share=0.2):
    """A pattern, its diameter in wavelengths, and how many of how many peaks exceed S.580.

    Its lobes are one to three times as wide as the aperture's narrowest, as with a tapered feed.
    """
    random = np.random.default_rng(seed)
    size = random.uniform(55, 200)
    narrowest = np.degrees(1 / size)
    width, step = narrowest * random.uniform(1, 3), narrowest / random.choice([5, 10, 25, 50])
    angles = np.arange(-int(27 / step), int(27 / step) + 1) * step
    phi = np.abs(angles)
    first = max(1, 100 / size) + 0.01
    count = int((26.2 - first) / width)
    lobe = np.floor((phi - first) / width).astype(int)
    inside = (lobe >= 0) & (lobe < count)
    over = random.permutation(2 * count) < int(share * 2 * count + 0.999)
    heights = np.where(over, 3, -6)[np.clip(lobe, 0, count - 1) + count * (angles > 0)]
    mask = np.where(phi <= 20, 29 - 25 * np.log10(np.maximum(phi, 1)), -3.5)
    shape = 10 * np.log10(np.sin(np.pi * (phi - first) / width) ** 2 + 0.003)
    beam = 10 * np.log10(0.65 * (np.pi * size) ** 2) - 30 * (phi / narrowest) ** 2
    gains = np.where(inside, mask + heights + shape, np.maximum(beam, mask - 40))
    gains += random.normal(0, noise_db, len(gains))
    return pattern_from_arrays(angles, gains, unit="dBi"), size, int(over.sum()), 2 * count


def share_of(pattern, size):
    inputs = {"d_over_lambda": size}
    (limit,) = check(pattern, "S.580-6/objective", inputs, angles="0:26.3").limits
    return limit.verdict, limit.tolerances[0]


@pytest.mark.parametrize("seed", range(4))
def test_a_clean_pattern_has_the_peaks_that_it_was_built_with(seed):
    pattern, size, over, count = antenna(seed)
    verdict, share = share_of(pattern, size)
    assert (verdict, share.used, share.total) == ("fail", over, count)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.floats(0.1, 2))
def test_noise_buys_no_tolerance(seed, noise_db):
    pattern, size, over, count = antenna(seed, noise_db, share=0.12)
    verdict, share = share_of(pattern, size)
    assert verdict == "fail"
    assert share.used >= over
    assert share.total <= count + 1


@pytest.mark.parametrize("seed", range(4))
def test_a_little_noise_fails_no_good_antenna(seed):
    pattern, size, _, count = antenna(seed, 0.3, share=0.03)
    verdict, share = share_of(pattern, size)
    assert (verdict, share.total) == ("pass", pytest.approx(count, abs=1))


def test_no_more_peaks_count_than_the_aperture_can_make():
    # Every other sample is a peak, too coarse to be known for noise: 82 from 2 to 26.3 deg.
    angles = np.arange(-90, 91) * 0.3
    gains = np.maximum(42 - 20 * angles**2, np.where(np.arange(181) % 2, -20, -30))
    _, share = share_of(pattern_from_arrays(angles, gains, unit="dBi"), 50)
    assert share.total == pytest.approx(2 * np.radians(26.3 - 2) * 50, abs=1)


def test_the_main_beam_stands_in_for_a_diameter(dish):
    def total(pattern):
        inputs = {"frequency": 29.5, "peak_allowance": True}
        result = check(pattern, "S.524-9", inputs, density="0 dBW/40kHz")
        return result.limits[0].tolerances[0].total, result.cautions

    pattern = dish((60, 0))
    (cut,) = pattern.cuts
    noisy = replace(cut, levels=cut.levels + np.random.default_rng(1).normal(0, 1, 3601))
    assert total(replace(pattern, cuts=(noisy,)))[0] < 10
    outer = replace(noisy, angles_deg=noisy.angles_deg[1820:], levels=noisy.levels[1820:])
    assert "noise may count as peaks" in total(replace(pattern, cuts=(outer,)))[1][0]


def test_an_envelope_has_no_peaks_to_excuse():
    pattern, size, _, _ = antenna(0, share=0.03)
    drawn = replace(pattern, cuts=(replace(pattern.cuts[0], envelope=True),))
    assert (share_of(pattern, size)[0], share_of(drawn, size)[0]) == ("pass", "fail")
