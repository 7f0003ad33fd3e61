"""F.699-8 and F.1245-3 against calculations written from the printed pages."""

from math import log10, sqrt

import numpy as np
import pytest

import maskengine

PHI = np.linspace(0, 180, 3601)
BESIDE = 1 - 1e-13


@pytest.mark.parametrize("frequency", [0.1, 0.999, 1, 70, 70.001, 86])
@pytest.mark.parametrize(("d", "g_max"), [(3, 17), (100, 47), (100.1, 47), (400, 59)])
def test_peak_envelope(agrees, d, g_max, frequency):
    g_1, large = 2 + 15 * log10(d), d > 100 and frequency >= 1
    main, start = 20 / d * sqrt(g_max - g_1), 15.85 * d**-0.6 if large else 100 / d
    at_one_degree = 32 if large else 52 - 10 * log10(d)
    if frequency < 1:
        end, back = 144.5 * d**-0.2, -2 - 5 * log10(d)
    else:
        end, back = (48, at_one_degree - 42) if frequency <= 70 else (120, at_one_degree - 52)

    def gain(phi):
        if phi < main * BESIDE:
            return g_max - (d * phi / 20) ** 2
        if phi < start * BESIDE:
            return g_1
        return at_one_degree - 25 * log10(phi) if phi < end * BESIDE else back

    inputs = {"d_over_lambda": d, "g_max": g_max, "frequency": frequency}
    agrees("F.699-8/peak", inputs, gain, [0, main, start, end, 180], steps=360)


@pytest.mark.parametrize(
    ("given", "d", "g_max"),
    [
        ({"g_max": 47.7}, 100, 47.7),
        ({"d_over_lambda": 10}, 10, 27.7),
        ({"diameter": 0.299792458}, 10, 27.7),
        ({"beamwidth": 10}, 7, 24.5),
        ({"beamwidth": 10, "g_max": 23}, 7, 23),
        ({"beamwidth": 10, "d_over_lambda": 8}, 8, 24.5),
    ],
)
def test_what_is_not_given_is_estimated(given, d, g_max):
    gains = maskengine.rule("F.699-8/peak")(frequency=10, phi=[0, 180], **given)
    assert gains == pytest.approx([g_max, 10 - 10 * log10(d)])


@pytest.mark.parametrize(
    ("frequency", "refused", "allowed"), [(10, 2.08, 2.09), (80, 0.83, 0.84), (0.5, 0.631, 0.632)]
)
def test_an_antenna_whose_rows_overlap_is_refused(frequency, refused, allowed):
    peak = maskengine.rule("F.699-8/peak").bind(frequency=frequency, phi=0)
    assert peak(d_over_lambda=allowed) == pytest.approx(20 * log10(allowed) + 7.7)
    with pytest.raises(maskengine.InputError, match="so small"):
        peak(d_over_lambda=refused)


@pytest.mark.parametrize("name", ["average", "generalized"])
@pytest.mark.parametrize("d", [4, 100, 101, 500])
def test_the_third_edition_keeps_the_second_and_lowers_the_back_lobe_above_70_ghz(name, d):
    old = maskengine.rule(f"F.1245-2/{name}")(d_over_lambda=d, phi=PHI)
    new = maskengine.rule(f"F.1245-3/{name}").bind(d_over_lambda=d, phi=PHI)
    np.testing.assert_allclose(new(frequency=70), old, atol=1e-9)
    change = new(frequency=70.001) - old
    slope = (PHI >= 48) & (PHI < 120)
    np.testing.assert_allclose(change[PHI < 48], 0, atol=1e-9)
    np.testing.assert_allclose(change[slope], 42 - 25 * np.log10(PHI[slope]), atol=1e-9)
    np.testing.assert_allclose(change[PHI >= 120], -10, atol=1e-9)


def test_note_7_ends_at_35_wavelengths_over_the_diameter():
    average = maskengine.rule("F.1245-3/average").bind(d_over_lambda=100, frequency=18)
    phi = [0, 0.3499, 0.35]
    assert average(phi=phi) - average(phi=phi, circular=True) == pytest.approx([1.7, 1.7, 0])


def test_the_polarization_loss_is_that_of_the_second_edition():
    inputs = {"xpi": [10, 20, 40], "axial_ratio": [2, 1.5, 0], "tilt": [0, 30, 90]}
    old, new = (maskengine.rule(f"F.1245-{n}/polarization-loss")(**inputs) for n in (2, 3))
    assert new == pytest.approx(old)
