"""Ordinary files in which a side lobe could be lost, or read lower than it is."""

from pathlib import Path

import numpy as np
import pytest

from maskengine import InputError, RuleFileError
from maskengine.patterns import read_antenna, read_pattern
from maskengine.patterns.description.scanning import draft_description

ANGLES = np.arange(-60, 61) / 2
GAINS = np.where(abs(ANGLES) < 1.2, 43 - 8 * ANGLES**2, 15 - abs(ANGLES) + 3 * np.cos(3 * ANGLES))
MASK = np.minimum(43, 29 - 25 * np.log10(np.maximum(abs(ANGLES), 0.1)))


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def save(heading, *columns, name="dish.csv", angles=ANGLES):
    Path(name).write_text(f"{heading}\n{rows(angles, *columns)}", encoding="utf-8")
    return name


def same(text):
    return [text] * len(ANGLES)


@pytest.mark.parametrize(
    "heading",
    ["Gain at band limit (dBi)", "Phase 2 (dBi)", "Gain FCC test (dBi)", "H-plane", "Port 2"],
)
def test_a_column_with_the_beam_is_not_set_aside_by_its_name(heading):
    file = save(f"Angle,Gain (dBi),{heading}", GAINS, GAINS + 1)
    with pytest.raises(InputError, match="column 3 .*--level-column"):
        read_pattern(file)
    cuts = read_pattern(file, level_columns=[2, 3], unit="dBi").cuts
    assert [cut.levels.max() for cut in cuts] == [43, 44]


@pytest.mark.parametrize(
    ("heading", "values"),
    [("Limit (dBi)", MASK), ("XPD (dB)", GAINS - 3), ("Reference horn (dBi)", GAINS - 25)],
)
def test_a_mask_or_a_figure_is_still_set_aside(heading, values):
    assert len(read_pattern(save(f"Angle,Gain (dBi),{heading}", GAINS, values)).cuts) == 1


def test_an_unknown_column_with_lobes_gets_a_caution():
    pattern = read_pattern(save("Angle,Gain (dBi),Kreuz", GAINS, np.roll(GAINS, 6) - 30))
    assert "column 3 ('Kreuz') is not judged" in pattern.cautions[0]


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("S21 (dB)", []),
        ("S21 LogMag (dB)", []),
        ("S(2,1) dB", []),
        ("S12 (dB),S11 (dB)", [same(-9)]),
    ],
)
def test_a_network_analysers_transmission_is_a_reading(heading, columns):
    heading = f'"{heading}"' if "(2," in heading else heading
    (cut,) = read_pattern(save(f"Angle,{heading}", GAINS - 80, *columns), peak_gain=43).cuts
    assert cut.levels == pytest.approx(GAINS)


def test_dbd_in_a_column_a_comment_or_the_name_is_not_read_as_dbi():
    among = "Angle,Gain\n" + rows(ANGLES[:2], GAINS[:2]) + "# in dBd\n" + rows(ANGLES, GAINS)
    Path("comment.csv").write_text(among, encoding="utf-8")
    column = save("Angle,Gain,Unit", GAINS, same("dBd"))
    for file in ("comment.csv", column, save("Angle,Gain", GAINS, name="dish_dBd.csv")):
        with pytest.raises(InputError, match="whether 'Gain'.*--unit dBd"):
            read_pattern(file)
        assert read_pattern(file, unit="dBd").cuts[0].levels.max() == pytest.approx(45.15)


def test_a_second_frequency_among_the_rows_is_not_taken_for_the_first():
    block = "Angle,Gain (dBi)\n" + rows(ANGLES, GAINS)
    text = f"# 14.0 GHz\n{block}# 29.5 GHz\n{rows(ANGLES, GAINS + 1)}"
    Path("two.csv").write_text(text, encoding="utf-8")
    assert read_pattern("two.csv").cuts[0].frequency_hz is None


@pytest.mark.parametrize(
    ("title", "count"),
    [("Offset: 3.0 dB", 1), ("Correction (dB),0.5", 1), ("Offset: 0.0 dB", 0), ("Offset dish", 0)],
)
def test_a_correction_in_a_title_gets_a_caution(title, count):
    assert len(read_pattern(save(f"{title}\nAngle,Gain (dBi)", GAINS)).cautions) == count


@pytest.mark.parametrize("heading", ["ERP (dBW/4kHz)", "e.r.p. (dBW)"])
def test_erp_is_converted_to_eirp(heading):
    (cut,) = read_pattern(save(f"Angle,{heading}", GAINS)).cuts
    assert cut.levels == pytest.approx(GAINS + 2.15)


@pytest.mark.parametrize("names", [("Gain Theta", "Gain Phi"), ("Etheta", "Ephi"), ("Gθ", "Gφ")])
def test_components_along_theta_and_phi_are_summed(names):
    half = GAINS - 10 * np.log10(2)
    cuts = read_pattern(save("Theta,{} (dBi),{} (dBi)".format(*names), half, half)).cuts
    assert cuts[-1].levels == pytest.approx(GAINS)


@pytest.mark.parametrize("names", [("Gain phi=0", "Gain phi=90"), ("Theta cut", "Phi cut")])
def test_planes_are_not_summed(names):
    assert len(read_pattern(save("Angle,{} (dBi),{} (dBi)".format(*names), GAINS, GAINS)).cuts) == 2


def test_a_linear_gain_is_not_offered_as_a_field():
    file = save("Angle,Gain (linear)", 10 ** (GAINS / 10))
    with pytest.raises(InputError) as error:
        read_pattern(file)
    assert "field" not in str(error.value)
    assert read_pattern(file, unit="power", peak_gain=43).cuts[0].levels == pytest.approx(GAINS)
    assert "twice as many dB" in read_pattern(file, unit="field", peak_gain=43).cautions[0]


@pytest.mark.parametrize(("other", "polarization"), [("Y", "co"), ("co", "cross")])
def test_x_beside_y_is_an_axis(other, polarization):
    columns = same("X") + same(other), np.tile(GAINS, 2)
    file = save("Angle,Pol,Gain (dBi)", *columns, angles=np.tile(ANGLES, 2))
    assert read_pattern(file).cuts[0].polarization == polarization


def test_readings_beyond_the_beam_are_sent_to_a_description():
    file = save("Angle,Level (dBm)", GAINS[70:] - 63, angles=ANGLES[70:])
    with pytest.raises(InputError, match="--unit dB if 0 dB is the peak; .* antenna description"):
        read_pattern(file, peak_gain=43)


def test_a_narrow_beam_beside_the_axis_gets_a_caution():
    pattern = read_pattern(save("Angle,Gain (dBi)", GAINS, angles=ANGLES + 1))
    assert pattern.cautions == ("Gain: the highest level is at 1 deg, not on the axis",)


def half_planes(*planes):
    cut = "Field data\n0 1 3 {} 3 1 2\n100 0 1 0\n{} 0 1 0\n1 0 1 0\n"
    Path("a.cut").write_text("".join(cut.format(x, 10 if x < 180 else 1) for x in planes))
    return "a.cut"


@pytest.mark.parametrize(("selector", "count"), [("phi 180", 2), ("phi 180 co", 1)])
def test_a_half_plane_chooses_its_whole_cut(selector, count):
    cuts = read_pattern(half_planes(0, 90, 180, 270), cuts=selector).cuts
    assert (len(cuts), cuts[0].name) == (count, "phi 0 co")
    assert cuts[0].levels == pytest.approx([0, 0, 40, 20, 0])
    with pytest.raises(InputError, match="names no cut"):
        read_pattern(half_planes(0, 90), cuts=selector)


def describe(*entries):
    lines = "".join(f"  - {{file: {entry}}}\n" for entry in entries)
    Path("a.yaml").write_text(f"format: 1\ncuts:\n{lines}", encoding="utf-8")
    return "a.yaml"


@pytest.fixture
def sweeps():
    """A narrow sweep that is normalised, and others in which the peak would read -20."""
    heading, outer = "Angle,Level (dB)", ANGLES >= 3
    save(heading, GAINS - 43, name="narrow.csv", angles=ANGLES)
    save(heading, GAINS[::2] - 63, name="wide.csv", angles=ANGLES[::2])
    save(heading, GAINS[outer] - 63, name="outer.csv", angles=ANGLES[outer])
    save(heading, GAINS - 93, name="x.csv")


@pytest.mark.parametrize(
    ("others", "message", "peak"),
    [
        (["outer.csv"], "lies 20.0 dB under narrow.csv", 43),
        (["wide.csv", "x.csv, polarization: cross"], "20.0 dB higher with that of wide.csv", 13),
    ],
)
def test_a_reference_that_the_sweeps_contradict_is_asked_for(sweeps, others, message, peak):
    entries = ["narrow.csv, peak_gain: 43", *others]
    with pytest.raises(RuleFileError, match=message):
        read_antenna(describe(*entries))
    entries[-1] += ", reference: -20"
    assert read_antenna(describe(*entries)).cuts[-1].levels.max() == pytest.approx(peak)


def test_a_cross_polar_sweep_beside_a_normalised_one_gets_a_caution(sweeps):
    cross = "x.csv, polarization: cross"
    assert "normalised" in read_antenna(describe("narrow.csv, peak_gain: 43", cross)).cautions[0]
    assert not read_antenna(describe("wide.csv, peak_gain: 43", cross)).cautions


def test_validate_reads_a_description_and_its_files(cli, sweeps):
    good = describe("narrow.csv, peak_gain: 43", "x.csv, polarization: cross")
    report = cli("validate", good, "--format", "json").json
    assert (report["valid"], report["errors"], len(report["warnings"])) == (["a.yaml"], [], 1)
    (fault,) = cli("validate", describe("none.csv"), "--format", "json").json["errors"]
    assert (fault["line"], fault["column"]) == (3, 12)


@pytest.mark.parametrize(
    ("name", "heading", "shift", "drafted"),
    [
        ("az_X", "Level (dB)", -90, "polarization: TODO"),
        ("az_2", "Gain (dBi)", -30, "polarization: TODO"),
        ("az_2", "Gain (dBi)", 0, "polarization: co"),
        ("az_VV", "Gain (dBi)", 0, "port: V,"),
        ("az_dBd", "Gain", -2.15, "peak_gain: TODO"),
    ],
)
def test_a_draft_marks_what_a_name_leaves_in_doubt(tmp_path, name, heading, shift, drafted):
    save(f"Angle,{heading}", GAINS + shift, name=f"{name}.csv")
    assert drafted in draft_description(tmp_path, tmp_path / "a.yaml").text


WIDE = ANGLES * 3


@pytest.mark.parametrize("second", [WIDE, WIDE[::-1], WIDE % 360, ANGLES + 0.1, range(121)])
@pytest.mark.parametrize("heading", ["Position", "X2", ""])
def test_levels_do_not_take_the_first_angles_past_an_unknown_sweep(heading, second):
    file = save(f"Angle,A (dBi),{heading},B (dBi)", GAINS, second, GAINS)
    for options in ({}, {"angle_column": 1}, {"level_columns": 4}):
        with pytest.raises(InputError, match="column 3.* like a sweep.* column 4"):
            read_pattern(file, **options)


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("Position,A (dBi),Angle,B (dBi)", (WIDE, GAINS, ANGLES, GAINS)),
        ("A (dBi),Angle,B (dBi),Position", (GAINS, ANGLES, GAINS, WIDE)),
        ("Angle,Position,A (dBi),B (dBi)", (ANGLES, WIDE, GAINS, GAINS)),
        ("Angle,A (dBi),Angle,B (dBi),Position,C (dBi)", (*(ANGLES, GAINS) * 2, WIDE, GAINS)),
    ],
)
def test_an_unknown_sweep_is_refused_in_any_layout(heading, columns):
    with pytest.raises(InputError, match="'Position'.* like a sweep"):
        read_pattern(save(heading, *columns[1:], angles=columns[0]))


def test_naming_one_of_two_sweeps_does_not_give_it_every_level():
    file = save("Angle A,A (dBi),Angle B,B (dBi)", GAINS, WIDE, GAINS)
    assert [cut.angles_deg[-1] for cut in read_pattern(file).cuts] == [30, 90]
    with pytest.raises(InputError, match="'Angle B'.* like a sweep"):
        read_pattern(file, angle_column=1)
    assert read_pattern(file, angle_column=3, level_columns=4).cuts[0].angles_deg[-1] == 90


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("Angle,A (dBi),Position,B (dBi)", (GAINS, ANGLES, GAINS)),
        ("Angle,A (dBi),Time,B (dBi)", (GAINS, WIDE + 90, GAINS)),
        ("Angle,No,A (dBi),B (dBi)", (range(1, 122), GAINS, GAINS)),
        ("Angle,Actual,A (dBi),B (dBi)", (ANGLES + 0.01, GAINS, GAINS)),
        ("Angle,A (dBi),B (dBi),Elapsed", (GAINS, GAINS, WIDE + 90)),
    ],
)
def test_a_column_that_cannot_misplace_levels_is_only_listed(heading, columns):
    cuts = read_pattern(save(heading, *columns)).cuts
    assert [cut.angles_deg.tolist() for cut in cuts] == [ANGLES.tolist()] * 2
