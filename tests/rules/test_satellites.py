"""S.1528 against calculations written from the printed pages."""

import math
from decimal import Decimal, localcontext
from functools import cache
from math import log10, pi, radians, sin, sqrt

import numpy as np
import pytest

import maskengine


@pytest.mark.parametrize("z", [1, 2.5])
@pytest.mark.parametrize(("l_n", "slope"), [(-15, 1.4), (-20, 1.0), (-25, 0.6), (-30, 0.4)])
@pytest.mark.parametrize(("g_max", "psi_b"), [(45, 0.5), (30, 2), (50, 8), (14, 12), (10, 40)])
def test_multi_beam(agrees, g_max, psi_b, l_n, slope, z):
    main, plateau = 2.58 * sqrt(1 - slope * log10(z)) * psi_b, 6.32 * psi_b

    def gain(phi):
        if phi > 90:
            return max(0, 15 + l_n + g_max / 4 + 5 * log10(z))
        if phi <= main * (1 + 1e-13):
            return g_max - 3 * (phi / psi_b) ** 1.5
        if phi <= plateau * (1 + 1e-13):
            return g_max + l_n + (20 * log10(z) if phi <= plateau / 2 * (1 + 1e-13) else 0)
        return max(0, g_max + l_n - 25 * log10(phi / plateau))

    inputs = {"g_max": g_max, "psi_b": psi_b, "l_n": l_n, "z": z}
    agrees("S.1528-0/multi-beam", inputs, gain, [0, main, plateau / 2, plateau, 90, 180])


def test_the_back_lobe_has_a_floor_and_needs_no_beamwidth():
    assert maskengine.rule("S.1528-0/multi-beam")(g_max=30, l_n=-25, phi=120) == 0


@pytest.mark.parametrize("bad", [{"l_n": -22}, {"l_n": -15, "z": 5.2}, {"l_n": -20, "z": 10.1}])
def test_what_table_1_lacks_is_refused(bad):
    with pytest.raises(maskengine.InputError, match="Table 1"):
        maskengine.rule("S.1528-0/multi-beam")(g_max=30, psi_b=2, phi=1, **bad)


@pytest.mark.parametrize(("name", "l_s"), [("meo", -12), ("leo", -6.75)])
@pytest.mark.parametrize(
    ("g_max", "psi_b", "l_f"), [(35, 1.6, 3), (35, 1.6, 5), (40, 20, 0), (5, 30, 0), (3, 130, 0)]
)
def test_low_and_medium_orbits(agrees, name, l_s, g_max, psi_b, l_f):
    crossing = psi_b * sqrt(-l_s / 3)

    def gain(phi):
        if phi <= crossing * (1 + 1e-13):
            return g_max - 3 * (phi / psi_b) ** 2
        return max(l_f, g_max + l_s - 25 * log10(phi / crossing))

    inputs = {"g_max": g_max, "psi_b": psi_b, "l_f": l_f}
    agrees(f"S.1528-0/{name}", inputs, gain, [0, psi_b, crossing, 180])


@pytest.mark.parametrize(("name", "level"), [("meo", 3.5), ("leo", 5.65)])
def test_the_forms_in_d_over_lambda_are_the_same_rows(name, level):
    aperture = 20 * log10(22.6)
    gain = maskengine.rule(f"S.1528-0/{name}")(g_max=aperture + 8, psi_b=1.6, phi=8)
    assert gain == pytest.approx(aperture + level - 25 * log10(8 / 1.6), abs=0.03)


def jinc(u):
    """2 J1(u) / u by its power series, in the precision of the current context."""
    total = term = Decimal(1)
    for k in range(1, 100):
        term *= -u * u / (4 * k * (k + 1))
        total += term
    return total


@cache
def root(number):
    """A root of J1, by bisection."""
    with localcontext(prec=60):
        low, high = Decimal(number * pi), Decimal((number + 0.5) * pi)
        for _ in range(130):
            middle = (low + high) / 2
            low, high = (middle, high) if jinc(middle) * jinc(low) > 0 else (low, middle)
        return low


def taylor(u, slr, lobes):
    """The printed formula in 60 digits, where no float is close enough to a root to give 0/0."""
    a = math.acosh(10 ** (slr / 20)) / pi
    sigma = float(root(lobes)) / pi / math.hypot(a, lobes - 0.5)
    with localcontext(prec=60):
        amplitude = jinc(Decimal(u))
        for i in (1, 2, 3):
            null = Decimal(pi * sigma * math.hypot(a, i - 0.5))
            amplitude *= (1 - (Decimal(u) / null) ** 2) / (1 - (Decimal(u) / root(i)) ** 2)
    return 20 * log10(abs(amplitude))


@pytest.mark.parametrize("frequency", [1, 29])
def test_taylor_from_d_over_lambda_is_the_same_at_every_frequency(frequency):
    gain = maskengine.rule("S.1528-0/taylor").bind(g_max=30, d_over_lambda=10, frequency=frequency)
    assert gain(phi=3) == pytest.approx(30 + taylor(pi * 10 * sin(radians(3)), 20, 4), abs=1e-4)


@pytest.mark.parametrize("beside", [1e-13, 1e-9, 3e-6, 1e-5, 1e-4])
def test_taylor_on_the_axis_and_at_the_roots(agrees, beside):
    def gain(phi):
        return 30 + taylor(pi * 5 * sin(radians(phi)), 20, 4) if phi <= 90 else None

    edges = [0, *(math.degrees(math.asin(float(root(i)) / pi / 5)) for i in (1, 2, 3))]
    inputs = {"g_max": 30, "diameter": 0.125, "wavelength": 0.025}
    agrees("S.1528-0/taylor", inputs, gain, edges, steps=7, beside=beside)


@pytest.mark.parametrize(
    ("slr", "lobes", "theta"), [(20, 4, 0), (20, 4, 90), (30, 6, 35), (17, 2, -110), (25, 1, 0)]
)
def test_taylor(agrees, slr, lobes, theta):
    size = math.hypot(0.1 * math.cos(radians(theta)), 0.22 * sin(radians(theta))) / 0.025

    def gain(phi):
        return 30 + taylor(pi * size * sin(radians(phi)), slr, lobes) if phi <= 90 else None

    inputs = {"g_max": 30, "l_r": 0.1, "l_t": 0.22, "wavelength": 0.025, "theta": theta}
    agrees("S.1528-0/taylor", {**inputs, "slr": slr, "lobes": lobes}, gain, [0, 90])


@pytest.mark.parametrize(("roll_off", "null"), [(7, 23), (5, 27), (3, 36)])
def test_taylor_has_the_nulls_and_side_lobes_of_figure_6(roll_off, null):
    edge = math.degrees(math.atan(350 / 1469))
    size = maskengine.rule("S.1528-0/taylor-size")(roll_off=roll_off, edge_angle=edge, frequency=12)
    phi = np.linspace(0, 54, 5401)
    gain = maskengine.rule("S.1528-0/taylor")(g_max=0, l_r=size, frequency=12, phi=phi)
    first_null = np.argmax(np.diff(gain) > 0)
    assert phi[first_null] == pytest.approx(null, abs=1.2)
    assert gain[first_null:].max() == pytest.approx(-20.5, abs=0.5)
