"""MSI Planet, NSMA and GRASP files."""

import math

import pytest

from maskengine import InputError
from maskengine.patterns import read_pattern

MSI = """NAME Panel
FREQUENCY 2450
GAIN 10 dBd
HORIZONTAL 3
0 0.5
90 12
270 14
VERTICAL 2
0 0
180 25
"""
NSMA = """REVNUM:,NSMA WG16.99.050
GUNITS:,DBI/DBR
MDGAIN:,40 ! at mid-band
NOFREQ:,1
PATFRE:,14250
NUMCUT:,2
PATCUT:,AZ
POLARI:,H/H
NUPOIN:,3
FSTLST:,-10,10
-10,-35,
0,0
10,-36,
PATCUT:,AZ
POLARI:,H/V
NUPOIN:,2
! a remark
-10,-50,
10,-51,
ENDFIL:,EOF
"""


def grasp(plane=0, kind=3, shape=1, components=2, field=(1, 0, 0.01, 0)):
    lines = [" ".join(f"{x * size:.10E}" for x in field) for size in (10, 100, 1)]
    return f"Field data\n-5.0 5.0 3 {plane} {kind} {shape} {components}\n" + "\n".join(lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def read_(content, **options):
        (tmp_path / "antenna").write_text(content)
        pattern = read_pattern(tmp_path / "antenna", **options)
        return {(c.name, c.polarization): c.levels.round(6).tolist() for c in pattern.cuts}

    return read_


@pytest.mark.parametrize(("gain", "peak"), [("10 dBd", 12.15), ("10", 12.15), ("10dBi", 10)])
def test_msi_losses_are_below_a_gain_in_dbd_unless_marked(read, gain, peak):
    cuts = read(MSI.replace("10 dBd", gain))
    assert cuts["horizontal", "co"] == pytest.approx([peak - 14, peak - 0.5, peak - 12])
    assert cuts["vertical", "co"] == pytest.approx([peak, peak - 25])


def test_nsma_cuts_are_relative_to_the_peak_gain(read):
    assert read(NSMA) == {("AZ H/H", "co"): [5, 40, 4], ("AZ H/V", "cross"): [-10, -11]}
    assert read(NSMA, peak_gain=41)["AZ H/V", "cross"] == [-9, -10]
    assert read(NSMA.lower().replace("nupoin:,3", "nupoin:,9"))["az h/h", "co"] == [5, 40, 4]


@pytest.mark.parametrize(
    ("units", "points", "options", "levels"),
    [
        ("DBD/DBR", (-35, 0, -36), {}, [7.15, 42.15, 6.15]),
        ("DBI/DBI", (5, 40, 4), {}, [5, 40, 4]),
        ("DBI/DBD", (5, 37.85, 4), {}, [7.15, 40, 6.15]),
        ("DBI", (-35, 0, -36), {}, [5, 40, 4]),
        ("DBI", (5, 40, 4), {}, [5, 40, 4]),
        ("DBR", (-35, 0, -36), {"peak_gain": 42}, [7, 42, 6]),
        ("DBI/LIN", (0.1, 1, 0.01), {"unit": "field"}, [20, 40, 0]),
        ("DBI/LIN", (0.1, 1, 0.01), {"unit": "power"}, [30, 40, 20]),
    ],
)
def test_nsma_units(read, units, points, options, levels):
    text = NSMA.replace("DBI/DBR", units).replace(
        "-10,-35,\n0,0\n10,-36,", "-10,{}\n0,{}\n10,{}".format(*points)
    )
    assert read(text, cuts="H/H", **options) == {("AZ H/H", "co"): levels}


def test_nsma_frequencies_name_the_cuts(read):
    second = NSMA[NSMA.index("PATFRE") :].replace("14250", "14500")
    cuts = read(NSMA.replace("ENDFIL:,EOF\n", "") + second, cuts="14500")
    assert list(cuts) == [("14500 MHz AZ H/H", "co"), ("14500 MHz AZ H/V", "cross")]


def test_grasp_gain_is_the_squared_field(read):
    cuts = read(grasp(field=(0.6, 0.8, 0, 0.01)) + grasp(90) + grasp())
    assert cuts["set 1 phi 0 co", "co"] == [20, 40, 0]
    assert cuts["set 1 phi 90 cross", "cross"] == [-20, 0, -40]
    assert ("set 2 phi 0 co", "co") in cuts


def test_grasp_the_stronger_component_is_co_polar(read):
    assert read(grasp(kind=2, field=(0.01, 0, 1, 0)))["phi 0 co", "co"] == [20, 40, 0]


def test_grasp_components_of_equal_strength_are_added(read):
    cuts = read(grasp(kind=2, field=(0.6, 0, 0.8, 0)))
    assert cuts == {("phi 0 total", "co"): [20, 40, 0]}


def test_grasp_theta_and_phi_components_are_turned_to_co_and_cross(read):
    # An x-polarized field of 1 with 0.01 along y, seen in the plane at 30 deg.
    cosine, sine = math.cos(math.pi / 6), math.sin(math.pi / 6)
    cuts = read(grasp(30, 1, field=(cosine + 0.01 * sine, 0, -sine + 0.01 * cosine, 0)))
    assert cuts == {("phi 30 co", "co"): [20, 40, 0], ("phi 30 cross", "cross"): [-20, 0, -40]}


def test_grasp_perfect_nulls_and_three_digit_exponents(read):
    text = grasp(field=(1, 0, 0, 0)).replace("0.0000000000E+00", "0.1000000000-100", 1)
    assert read(text) == {("phi 0 co", "co"): [20, 40, 0], ("phi 0 cross", "cross"): [-400] * 3}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MSI.replace("GAIN 10 dBd\n", ""), "--peak-gain"),
        (MSI.replace("10 dBd", "0"), "--peak-gain"),
        (MSI.replace("10 dBd", "high"), ":3: GAIN"),
        (MSI.replace("90 12", "90 x"), ":6: in column 2"),
        (MSI.replace("90 12", "x 12"), ":6: in column 1"),
        (MSI.replace("90 12", "90 -12"), "positive loss"),
        (MSI.replace("180 25\n", ""), "cut short"),
        (NSMA.replace("10,-36", "10,#"), ":13: in column 2"),
        (NSMA.replace("10,-36", "10,-36,5"), ":13: .* not one angle and one level"),
        (NSMA.replace("10,-36", "10,-9999"), "-9999"),
        (NSMA.replace("DBI/DBR", "DBI/LIN"), "--unit field"),
        (NSMA.replace("DBI/DBR", "DBI/DBI"), "--peak-gain"),
        (NSMA.replace("DBI/DBR", "DBR"), "--peak-gain"),
        (NSMA.replace("DBI/DBR", "DBM"), "GUNITS"),
        (NSMA.replace("\n0,0", "\n0,40"), "calls 'AZ H/H' relative"),
        (NSMA.replace("POLARI:,H/V\n", ""), ":14: this cut needs a POLARI"),
        (NSMA[: NSMA.index("10,-51")], "cut short"),
        (NSMA[: NSMA.rindex("PATCUT")], "NUMCUT is 2"),
        (grasp(components=3, field=(1,) * 6), "near field"),
        (grasp(shape=2), "conical"),
        (grasp(kind=5), "ICOMP 5"),
        (grasp().replace(" 3 0 ", " 4 0 "), "cut short"),
        (grasp().replace(" 3 0 ", " 2 0 "), "V_NUM"),
        (grasp().replace("1.0000000000E+02", "NaN"), ":4: in column 1"),
        (grasp(field=(0.01, 0, 0, 0)), "--peak-gain"),
    ],
)
def test_faults_are_refused_with_their_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
