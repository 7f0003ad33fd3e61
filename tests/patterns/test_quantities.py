"""What a table's columns hold, and what its headings, titles and name say of each cut."""

import numpy as np
import pytest

from maskengine import InputError
from maskengine.patterns import labels, pattern_from_arrays, read_pattern

ANGLES = [-8, -4, -1, 0, 1, 4, 8]
GAINS = [2, 10, 34, 40, 34, 11, -3]


def rows(form="{a},{g}", shift=0):
    return "".join(
        form.format(a=a, g=g + shift, x=g + shift - 30, r=np.radians(a), f=10 ** ((g - 40) / 20))
        + "\n"
        for a, g in zip(ANGLES, GAINS, strict=True)
    )


@pytest.fixture
def read(tmp_path):
    def read_(content, name="dish.csv", **options):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return read_pattern(tmp_path / name, **options)

    return read_


GRID = "".join(rows(f"{{a}},{other},{{g}}", -5 * abs(other)) for other in (-2, 0, 2))
GAIN = {"peak_gain": 40}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Time (s),Gain (dBi)\n" + rows(), {}, "no angle"),
        ("Time (s),Gain (dBi)\n" + rows(), {"angle_column": 1}, "no angle"),
        ("Time,Gain (dBi),Phase\n" + rows("{a},{g},0"), {"angle_column": 1}, "no angle"),
        ("t [ms],Gain (dBi)\n" + rows(), {}, "a time, not an angle"),
        ("f (GHz),Gain (dBi)\n" + rows(), {}, "frequency"),
        ("Position (mm),Gain (dBi)\n" + rows(), {}, "a length"),
        ("Tilt (deg),Gain (dBi)\n" + rows(), {}, "no angle"),
        ("X Axis Units,s\nDATA\n" + rows(), GAIN, "a time"),
        ("Angle (mdeg),Gain (dBi)\n" + rows(), {}, "'mdeg' is not a known unit"),
        ("angle_gon,Gain (dBi)\n" + rows(), {}, "'gon' is not a known unit"),
        ("Angle [turns],Gain (dBi)\n" + rows(), {}, "'turns' is not a known unit"),
        ("All in radians\nAngle,Gain (dBi)\n" + rows(), {}, "speaks of radians"),
        ("Angle,Gain (bel)\n" + rows(), {}, "'bel', is not known"),
        ("Angle,Level (Np)\n" + rows(), GAIN, "'Np', is not known"),
        ("Angle,Power (mW)\n" + rows("{a},{f}"), GAIN, "is linear"),
        (rows("{a},{f}"), GAIN, "may be linear"),
        ("-9,30\n0,0\n9,28\n", GAIN, "losses"),
        ("Angle,E (dBV/m)\n" + rows(), {}, "field strength"),
        ("Angle,E (dBV/m)\n" + rows(), {"unit": "dBi"}, "field strength"),
        ("Angle,Ax.Ratio [dB]\n" + rows(), {}, "no gain or level"),
        ("Angle,AR (dB)\n" + rows(), {"level_columns": 2}, "no gain or level"),
        ("Angle,FCC (dBi),ITU (dBi)\n" + rows("{a},{g},{g}"), {}, "measurement from the mask"),
        ("Az,El,Gain (dBi)\n" + GRID, {}, "azimuth-elevation grid"),
        ("Az,El,Gain (dBi)\n" + GRID, {"angle_column": 1}, "azimuth-elevation grid"),
        ("Phi,Theta,Gain (dBi)\n" + GRID, {"angle_column": 1}, "rows of a grid"),
        (
            "Angle,Gain (dBi)\n5,30\n6,31\nAngle,Gain (dBi)\n" + rows(),
            {},
            ":2: this row of numbers",
        ),
        ("A,Angle,Gain (dBi),B\n" + rows("a,{a},{g},b") + '",9,30,"', {}, ":9: the one cell"),
        (
            "Freq (GHz),Angle,Gain (dBi)\n" + rows("14,{a},{g}") + "n/a,9,1",
            {},
            ":9: .*'n/a' is not",
        ),
        pytest.param("Angle,Gain" + "(w/" * 200 + "\n" + rows(), {}, "limit of 500", id="long"),
        ("Angle,Cross-pol (dB)\n" + rows(shift=-88), GAIN, "reference"),
    ],
)
def test_what_is_no_angle_or_no_gain_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Angles in radians\nAngle,Gain (dBi)\n" + rows("{r},{g}"), {}),
        ("Phase in radians\nAngle,Gain (dBi)\n" + rows(), {}),
        ("Winkel [Grad],Gain (dBi)\n" + rows(), {}),
        ("Angle (azimuth),Gain (measured)\n" + rows(), {}),
        ("Angle at 14 GHz,Gain (dBi)\n" + rows(), {}),
        ("Time (s),Tilt (deg),Angle (deg),Gain (dBi)\n" + rows("{f},3,{a},{g}"), {}),
        ("Az,El,Gain (dBi)\n" + rows("{a},0.0{g},{g}").replace(".0-", ".0"), {}),
        ("Theta,Phi,Gain (dBi)\n" + rows("90,{a},{g}"), {}),
        ("Angle,E (V/m)\n" + rows("{a},{f}"), GAIN),
        ("Angle,E (dBV/m)\n" + rows(shift=17), GAIN),
        ("Angle,Gain (dBi),Axial ratio (dB),S11 (dB)\n" + rows("{a},{g},50,-20"), {}),
        ("Angle,Gain (dBi),29-25log (dBi)\n" + rows("{a},{g},50"), {}),
        ("Angle,Gain (dBi),FCC 25.209 (dBi)\n" + rows("{a},{g},50"), {}),
        (",Gain (dBd)\nAngle,co\n" + rows(shift=-2.15), {}),
    ],
)
def test_the_quantity_is_known_from_its_heading(read, content, options):
    (cut,) = read(content, **options).cuts
    assert cut.angles_deg.tolist() == ANGLES
    assert cut.levels == pytest.approx(GAINS)


@pytest.mark.parametrize("heading", ["ITU-R S.580 (dBi)", "Gain with margin (dBi)"])
def test_a_column_taken_for_a_mask_is_a_caution(read, heading):
    pattern = read(f"Angle,Gain (dBi),{heading}\n" + rows("{a},{g},50"))
    assert "--level-column" in pattern.cautions[0]


@pytest.mark.parametrize("lower", [",co az,co el", ",az,el"])
def test_a_unit_spans_the_headings_under_it(read, lower):
    cuts = read(f"Angle (deg),Gain (dBd),\n{lower}\n" + rows("{a},{g},{g}")).cuts
    assert [(cut.plane, cut.levels.max()) for cut in cuts] == [
        ("azimuth", pytest.approx(42.15)),
        ("elevation", pytest.approx(42.15)),
    ]


@pytest.mark.parametrize(
    ("text", "gigahertz"),
    [
        ("Frequency (GHz)\t14.25", 14.25),
        ("Frequency\t14,25\tGHz", 14.25),
        ("freq_mhz: 14250", 14.25),
        ("Gain_13.8GHz (dBW/4kHz)", 13.8),
        ("LO 13.05 GHz\nRBW 30 kHz\nFrequency: 14250 MHz", 14.25),
        ("Feed for 12 GHz\nf = 14.25 GHz", 14.25),
        ("Frequency: 14.0-14.5 GHz", None),
        ("Frequency (GHz)\t14.0\t14.5", None),
        ("At 14 GHz and 14.5 GHz", None),
        ("Frequency: 14,250 MHz", None),
        ("The 14 GHz band", None),
        ("EIRP (dBW in 1 MHz)", None),
        ("A carrier of 36 MHz", None),
    ],
)
def test_only_one_plain_frequency_is_taken(text, gigahertz):
    assert labels.frequency_hz(text) == (gigahertz and gigahertz * 1e9)


@pytest.mark.parametrize(
    "content",
    [
        "Frequency (MHz),Port,Cut,Angle,Gain (dBi)\n" + rows("13800,2,EL,{a},{g}"),
        "# Port 2\n# Elevation cut at 13.8 GHz\nAngle,Gain (dBi)\n" + rows(),
        "Angle,Port 2 elevation 13.8 GHz (dBi)\n" + rows(),
        "Cut,Angle,Gain (dBi)\n" + rows("port 2 el 13.8 GHz,{a},{g}"),
    ],
)
def test_a_cut_carries_what_its_file_states(read, content):
    (cut,) = read(content).cuts
    assert (cut.frequency_hz, cut.port, cut.plane) == (13.8e9, "2", "elevation")


def test_a_slip_in_one_label_is_a_caution(read):
    pattern = read("Cut,Angle,Gain (dBi)\n" + rows("az,{a},{g}") + "ＡＺ,9,1\naz.,10,1")
    assert [len(cut.levels) for cut in pattern.cuts] == [8, 1]
    assert "only one row is labelled 'az.'" in pattern.cautions[0]


def test_a_frequency_with_no_unit_is_not_guessed(read):
    pattern = read("Frequency,Angle,Gain (dBi)\n" + rows("900,{a},{g}"))
    assert (pattern.cuts[0].frequency_hz, "unit" in pattern.cautions[0]) == (None, True)


@pytest.mark.parametrize(
    ("column", "first", "second"), [("Freq (GHz)", 14, 14.5), ("Port", 1, 2), ("Cut", "A", "B")]
)
def test_a_cross_polar_cut_takes_the_reference_of_its_own_co_polar_cut(read, column, first, second):
    body = rows(f"{first},{{a}},{{g}},{{x}}", -60) + rows(f"{second},{{a}},{{g}},{{x}}", -68)
    cuts = read(f"{column},Angle,Co-pol (dB),Cross-pol (dB)\n{body}", **GAIN).cuts
    assert [cut.levels.max() for cut in cuts] == [40, 40, 10, 10]
    assert [cut.offset_db for cut in cuts] == [60, 68, 60, 68]


def test_a_lone_cross_polar_cut_may_be_said_to_be_below_the_peak(read):
    for heading, options in (("Cross (dB)", {"unit": "dB"}), ("Cross, relative (dB)", {})):
        text = f'Angle,"{heading}"\n' + rows(shift=-70)
        assert read(text, **GAIN, **options).cuts[0].levels.max() == 10


@pytest.mark.parametrize(
    ("name", "above", "below", "shift", "polarization", "is_cautioned"),
    [
        ("az_xpol.csv", "", "", -30, "cross", True),
        ("a.csv", "# Polarization: cross\n", "", -30, "cross", True),
        ("a.csv", "Cross-polar pattern\n", "", -30, "cross", True),
        ("a.csv", "", "# cross-pol run\n", -30, "cross", True),
        ("southern-cross.csv", "", "", 0, "co", True),
        ("co-and-cross.csv", "", "", -30, "co", True),
        ("cross-elevation.csv", "# Cross-pol isolation: 35 dB\n", "", -30, "co", False),
    ],
)
def test_a_file_that_says_cross_polar_is_not_silently_co_polar(
    read, name, above, below, shift, polarization, is_cautioned
):
    pattern = read(f"{above}Angle,Gain (dBi)\n{rows(shift=shift)}{below}", name)
    assert (pattern.cuts[0].polarization, bool(pattern.cautions)) == (polarization, is_cautioned)


def test_control_characters_do_not_reach_a_cuts_name(read):
    (cut,) = read("Angle,\x1b[31mCross\x07 gain (dBi)\n" + rows()).cuts
    assert (cut.name.split(), cut.polarization) == (["Cross", "gain"], "cross")


def tilted(**options):
    levels = {"az co": [5, 40, 8, 0], "el co": [0, 9, 40, 7], "el cross": [0, 1, 2, 3]}
    return pattern_from_arrays([-4, 0, 4, 8], levels, unit="dBi", **options)


@pytest.mark.parametrize("options", [{}, {"boresight": 4}])
def test_a_tilt_in_one_plane_must_not_move_the_axis_of_the_other(options):
    with pytest.raises(InputError, match='give --boresight "el co=4" to'):
        tilted(**options)


def test_a_cross_polar_cut_follows_the_axis_of_its_co_polar_cut():
    assert [cut.angles_deg[0] for cut in tilted(boresight={"el co": 4}).cuts] == [-4, -8, -8]
