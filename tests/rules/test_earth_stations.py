"""S.465, S.580 and S.1855 against calculations written from the printed pages."""

import math
from math import cos, log10, pi, radians, sin, sqrt

import pytest

import maskengine


def s465_start(d, receiving=False):
    if receiving and d < 33.3:
        return 2.5
    return max(1, 100 / d) if d >= 50 else max(2, 114 / d**1.09)


def s465(phi, d, receiving=False):
    if phi >= 48:
        return -10
    return 32 - 25 * log10(phi) if phi >= s465_start(d, receiving) else None


@pytest.mark.parametrize("receiving", [False, True])
@pytest.mark.parametrize("d", [2, 20, 33.2, 33.3, 45, 50, 80, 300])
def test_s465(agrees, d, receiving):
    inputs = {"d_over_lambda": d, "receiving": receiving}
    edges = [s465_start(d, receiving), 48]
    agrees("S.465-6/reference", inputs, lambda phi: s465(phi, d, receiving), edges)


@pytest.mark.parametrize("d", [2, 40, 100])
def test_s465_before_1993(agrees, d):
    def gain(phi):
        if phi >= 48:
            return 10 - 10 * log10(d)
        return 52 - 10 * log10(d * phi**2.5) if phi >= 100 / d else None

    agrees("S.465-6/pre-1993", {"d_over_lambda": d}, gain, [100 / d, 48])


@pytest.mark.parametrize("arc_distance", [0, 3, 3.01])
@pytest.mark.parametrize("d", [50, 80, 300])
def test_s580(agrees, d, arc_distance):
    def gain(phi):
        if phi > 26.3 or arc_distance > 3:
            return s465(phi, d)
        if phi > 20:
            return -3.5
        return 29 - 25 * log10(phi) if phi >= max(1, 100 / d) else None

    inputs = {"d_over_lambda": d, "arc_distance": arc_distance}
    agrees("S.580-6/objective", inputs, gain, [1, 100 / d, 20, 26.3, 48])


def s1855_start(width, receiving):
    start = max(15.85 / width**0.6, 118 / width**1.06)
    return min(start, 2.5) if receiving else start


def s1855(phi, start, equivalent, relaxation):
    if phi < start * (1 - 1e-13):
        return None
    if phi <= 7:
        return 29 + relaxation - 25 * log10(phi)
    if phi <= 9.2:
        return 7.9 + relaxation * (9.2 - phi) / 2.2
    if equivalent >= 46.8:
        return 32 - 25 * log10(phi) if phi <= 48 else -10
    return 32 - 25 * log10(phi) if phi <= 30.2 else -5 if phi <= 70 else 0


@pytest.mark.parametrize("receiving", [False, True])
@pytest.mark.parametrize("theta", [0, 30, 90, -120, 180])
@pytest.mark.parametrize(("along", "across"), [(60, 30), (60, 40), (16, 50), (300, 100), (20, 20)])
def test_s1855_elliptical(agrees, along, across, theta, receiving):
    # The polar equation of an ellipse, in place of the form that Annex 1 gives.
    width = along * across / math.hypot(across * cos(radians(theta)), along * sin(radians(theta)))
    start, equivalent = s1855_start(width, receiving), sqrt(along * across)
    relaxation = 3 * sin(radians(theta)) ** 2
    inputs = {"d_gso": along * 0.02, "diameter": equivalent * 0.02, "wavelength": 0.02}
    agrees(
        "S.1855-0/reference",
        {**inputs, "theta": theta, "receiving": receiving},
        lambda phi: s1855(phi, start, equivalent, relaxation),
        [start, 7, 9.2, 30.2, 48, 70],
    )


def test_s1855_takes_the_equivalent_diameter_from_the_gain():
    rule = maskengine.rule("S.1855-0/reference").bind(d_gso=1.2, wavelength=0.02, theta=90)
    g_max = 10 * log10(0.7 * (pi * 0.8 / 0.02) ** 2)
    start = s1855_start(0.8**2 / 1.2 / 0.02, False)
    gains = rule(g_max=g_max, efficiency=0.7, phi=[start - 1e-6, start + 1e-6, 100])
    assert gains.tolist() == pytest.approx([math.nan, 32 - 25 * log10(start), 0], 1e-6, nan_ok=True)


def test_s1855_never_takes_an_ellipse_for_a_circle():
    rule = maskengine.rule("S.1855-0/reference").bind(d_gso=1.2, phi=5)
    with pytest.raises(maskengine.InputError, match="diameter"):
        rule(d_over_lambda=40)
    with pytest.raises(maskengine.InputError, match="circular"):
        rule(diameter=0.8, frequency=14, symmetric=True)
