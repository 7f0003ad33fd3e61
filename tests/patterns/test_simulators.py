"""CST, FEKO, HFSS and GRASP files, and the formats that are only recognised."""

import re

import numpy as np
import pattern_files as files
import pytest
from pattern_files import cut_dbi

from maskengine import InputError
from maskengine.patterns import prepare, read_pattern


@pytest.fixture
def read(tmp_path):
    def read_(content, name="antenna", **options):
        (tmp_path / name).write_text(content)
        return read_pattern(tmp_path / name, **options)

    return read_


def first_cut(pattern):
    return pytest.approx(pattern.cuts[0].levels.tolist(), abs=0.005)


def polar(kind, *fields, header="-5.0 5.0 3 0.0", components=2):
    rows = [" ".join(f"{x * size:.8E}" for x in fields) for size in (10, 100, 1)]
    return files.lines("Field data", f"{header} {kind} 1 {components}", *rows)


@pytest.mark.parametrize(
    ("total", "unit"), [("Grlz", "dB"), ("Gain", ""), ("Realized Gain", "dBi")]
)
def test_cst_gains_in_any_scale(read, total, unit):
    assert cut_dbi(0) == first_cut(read(files.cst(total, unit)))


@pytest.mark.parametrize("unit", ["V/m", "dBV/m"])
def test_a_cst_field_needs_the_peak_gain(read, unit):
    for options in ({}, {"unit": "dBi"}):
        with pytest.raises(InputError, match="field strength, which is no gain"):
            read(files.cst("E", unit), **options)
    assert [x + 3 for x in cut_dbi(0)] == first_cut(read(files.cst("E", unit), peak_gain=43))


def test_cst_cross_comes_before_copol_and_the_axial_ratio_is_not_used(read):
    head = files.cst().split("\n")[0].replace("(Theta)", "(Cross)").replace("(Phi  )", "(Copol)")
    pattern = read(files.lines(head, "---", "0 0 40 10 0 39.996 0 30", "5 0 13.01 10 0 10 0 0"))
    assert [(cut.polarization, cut.levels.round(2).tolist()) for cut in pattern.cuts] == [
        ("co", [40, 10]),
        ("cross", [10, 10]),
    ]
    assert "not used: the column 'ax.ratio'" in pattern.notes


def test_named_columns_read_a_cst_file_as_a_table(read):
    assert cut_dbi(0) == first_cut(read(files.cst(), angle_column=1, level_columns=3))


def test_a_cst_source_without_accepted_power_gives_directivity(read):
    assert [x + 3.0103 for x in cut_dbi(0)] == first_cut(read(files.cst_source(-1)))


def test_an_ffd_file_says_which_power_it_assumes(read):
    assert "for 1 W" in read(files.hfss()).cautions[0]
    text = files.hfss().split("Frequency 1.45")[0].replace("Frequencies 2\nFrequency 1.4e10\n", "")
    assert cut_dbi(0) == first_cut(read(text))


def test_a_circular_antenna_has_the_other_hand_as_cross_polar(read):
    # Hands of 100 and 1 are the fields (101, 99j) over the root of 2.
    co, cross = read(polar(1, 1.01 / 2**0.5, 0, 0, 0.99 / 2**0.5)).cuts
    assert co.levels == pytest.approx([20, 40, 0], abs=1e-6)
    assert cross.levels == pytest.approx([-20, 0, -40], abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        polar(9, 1, 0, 7, 0),
        polar(4, 0.8, 0, 0.6, 0),
        polar(3, 1, 0, 0.01, 0, 0, 0, components=3),
        polar(3, 1, 0, 0.01, 0, header="-5.0D+00 5.0D0 3 0.0D+00").replace("E", "D"),
    ],
)
def test_grasp_totals_ellipses_empty_third_components_and_double_precision(read, text):
    assert first_cut(read(text)) == [20, 40, 0]


def test_a_grasp_grid_may_limit_its_rows_and_shift_its_centre(read):
    assert cut_dbi(0) == first_cut(read(files.grasp_grid(limited=True)))
    shifted = files.grasp_grid().replace("0 0\n0 0", "1 0\n1 0")
    assert cut_dbi(0) == first_cut(read(shifted, cuts="phi 90"))


def test_a_sphere_with_its_beam_off_z_is_not_told_to_move_the_axis(read):
    rows = [
        f"{t},{p},{40 - abs(t - 30) - p / 9}" for p in (0, 90) for t in range(0, 61 - p // 2, 5)
    ]
    with pytest.raises(InputError, match="beam along z") as refusal:
        read(files.lines("Theta,Phi,Gain (dBi)", *rows))
    assert "--boresight 30" not in str(refusal.value)


def test_a_choice_of_cuts_lifts_the_limit_on_their_number(read, monkeypatch):
    monkeypatch.setattr(prepare, "MAX_CUTS", 4)
    with pytest.raises(InputError, match="8 cuts.*--cut"):
        read(files.hfss())
    assert {cut.frequency_hz for cut in read(files.hfss(), cuts="14.5 GHz").cuts} == {14.5e9}


def report(*headings, values=("10", "1000", "1")):
    rows = [
        ",".join([a, *[x] * len(headings)]) for a, x in zip(("-5", "0", "5"), values, strict=True)
    ]
    return files.lines(",".join(f'"{x}"' for x in ("Theta [deg]", *headings)), *rows)


@pytest.mark.parametrize("heading", ["GainTotal []", "abs(GainTotal)", "mag(RealizedGainTotal) []"])
def test_an_hfss_gain_outside_db_is_linear(read, heading):
    assert first_cut(read(report(heading))) == [10, 30, 0]


def test_a_wide_hfss_report_names_each_cut_in_its_heading(read):
    names = [f"dB(GainTotal) [] - Freq='14.5GHz' Phi='{phi}deg'" for phi in (0, 90)]
    cuts = read(report(*names, "dB(GainTheta) []", values=("1", "30", "2"))).cuts
    assert [(cut.frequency_hz, cut.plane) for cut in cuts] == [
        (14.5e9, "phi 0"),
        (14.5e9, "phi 90"),
    ]


def test_a_design_variable_tells_hfss_cuts_apart(read):
    rows = [f"{size},{t},{40 - abs(t) - size}" for size in (1, 2) for t in (-5, 0, 5)]
    cuts = read(files.lines('"gap [mm]","Theta [deg]","dB(GainTotal) []"', *rows)).cuts
    assert [np.max(cut.levels) for cut in cuts] == [39, 38]


ATOLL = (
    "Name\tGain (dBi)\tPattern\tTilt\n" + "A\t15\t2 0 0 2 0 0 180 25 1 0 2 0 0 180 25 0\t2\n" * 3
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ATOLL, "Atoll.*export"),
        ("   - - - RADIATION PATTERNS - - -\nTHETA PHI\n0 0\n5 0\n", "NEC output"),
        ("CM dipole\nCE\nGW 1 9 0 0 0 0 0 1 0.001\n", "NEC model"),
        ("# GHz S DB R 50\n1 -20 5\n2 -21 6\n", "Touchstone"),
        (report("dB(rETotal) []", values=("1", "30", "2")), "field strength"),
        (report("dB(GainPhi) []", values=("1", "30", "2")), "one component"),
        (report("dB20(GainTotal) []"), r"dB20\(\) of it is no level"),
        (report("GainTotal []", values=("-1", "30", "2")), "negative"),
        (files.cst("RCS", "dBsm"), "is no gain"),
        (files.cst().replace("Theta [", "Elev. [").replace("Phi   [", "Azim. ["), "another grid"),
        (re.sub(r"(?m)^  [1-9].*\n", "", files.cst()), "conical"),
        (files.cst_source().replace("\nFarfield", "\nMultipoles"), "no far field"),
        (files.feko().replace("Far field", "Electric near field"), "no gain pattern"),
        (files.feko().replace("Type: Gain", "Type: RCS"), "not an antenna's far field"),
        (files.feko().replace("Phi Samples: 4", "Phi Samples: 3"), "comes after the rows"),
        (files.hfss().replace("Frequencies 2", "Frequencies 1"), "comes after all the rows"),
        (files.grasp_grid().replace("2 1 2 7", "2 1 2 5"), "azimuth-elevation grid.*export"),
        (files.grasp_grid().replace("2 1 2 7", "2 1 2 1"), "u-v grid"),
    ],
)
def test_what_is_no_gain_by_angle_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_first_line_of_a_splat_file_is_not_taken_for_a_sample(read):
    with pytest.raises(InputError, match="SPLAT"):
        read("1.0 90\n-10 0.1\n0 1\n10 0.1\n", "tower.el", unit="field", peak_gain=9)
