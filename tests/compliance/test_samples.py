"""The sample patterns, whose results come from a separate implementation."""

import shlex

import pytest

from maskengine.patterns import read_pattern

KU = 'frequency=14.25 --density "-14 dBW/4kHz"'
KA = 'frequency=29.5 --density "-19 dBW/40kHz"'
MESSY = (
    *("bom-quoted.csv", "dbd-reordered.csv", "descending.dat", "pasted-minus.csv"),
    *("semicolons.csv", "title-rows.csv", "utf16-tabs.txt", "workbook.xlsx", "zero-to-360.csv"),
)
STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}


@pytest.fixture
def run(cli, test_data):
    def run_(file, options):
        path = test_data / "samples" / "patterns" / file
        return cli("check", path, "--against", "S.524-9", "--format", "json", *shlex.split(options))

    return run_


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "options", "verdict", "margin", "angle"),
    [
        *((file, KU, "pass", 12.414, -5.8) for file in ("ku-dish.csv", "ku-dish.adf")),
        *((f"messy/{file}", KU, "pass", 12.414, -5.8) for file in MESSY),
        ("ku-dish.csv", KU.replace("-14 ", "2 "), "fail", -3.586, -5.8),
        ("ku-dish.csv", KU + " stations=10", "pass", 2.414, -5.8),
        (
            "ku-dish.csv",
            "frequency=14.25 --power 10dBW --carrier-bandwidth 2MHz",
            "pass",
            15.404,
            -5.8,
        ),
        (
            "ku-dish.csv",
            "frequency=14.25 --power 3dBW --carrier-bandwidth 10kHz",
            "pass",
            5.414,
            -5.8,
        ),
        ("ku-dish-relative.csv", KU + ' --peak-gain "43.2 dBi"', "pass", 12.414, -5.8),
        ("refused/peak-at-180.csv", KU + " --boresight 180", "pass", 12.414, -5.8),
        ("ka-dish.csv", KA, "fail", -2.284, -31),
        ("ka-dish.csv", KA + " peak_allowance=true", "pass", -2.284, -31),
        ("ka-dish.csv", KA + " peak_allowance=true --strict", "fail", -2.284, -31),
        ("ka-dish.csv", KA.replace("-19", "8") + " peak_allowance=true", "fail", -29.284, -31),
        ("reflector-linear.cut", KU, "inconclusive", 17.475, 3.31),
        ("reflector-linear.cut", KU + " --angles 2.5:7", "pass", 17.475, 3.31),
    ],
)
def test_verdicts_and_margins(run, file, options, verdict, margin, angle):
    outcome = run(file, options)
    worst = min(outcome.json["limits"], key=lambda each: each["worst_margin_db"])
    assert (outcome.status, outcome.json["verdict"]) == (STATUS[verdict], verdict)
    assert outcome.json["complete"] == (verdict != "inconclusive")
    assert worst["worst_margin_db"] == pytest.approx(margin, abs=0.005)
    assert worst["worst_angle_deg"] == pytest.approx(angle, abs=0.005)


@pytest.mark.parametrize(
    ("file", "options", "counts"),
    [
        ("ku-dish.csv", KU.replace("-14 ", "2 "), (11, 131)),
        ("ka-dish.csv", KA, (2, 169)),
        ("ka-dish.csv", KA.replace("-19", "8"), (168, 169)),
    ],
)
def test_peak_counts(run, file, options, counts):
    (limit,) = run(file, options).json["limits"]
    assert (limit["peaks_exceeding"], limit["peaks"]) == counts


def test_highest_density(run):
    (limit,) = run("ku-dish.csv", KU).json["limits"]
    assert limit["max_density"] == pytest.approx(-1.586, abs=0.005)
    assert limit["density_unit"] == "dBW/4kHz"


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("ku-dish-relative.csv", "--peak-gain"),
        ("refused/bad-cell.csv", ":1842: column 2"),
        ("refused/peak-at-180.csv", "--boresight 180"),
        ("reflector-nearfield.cut", "near field"),
    ],
)
def test_refusals(run, file, cause):
    outcome = run(file, KU)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_gains_on_the_axis(test_data):
    def on_axis(file, cuts):
        pattern = read_pattern(test_data / "samples" / "patterns" / file, cuts=cuts)
        return [cut.levels[abs(cut.angles_deg).argmin()] for cut in pattern.cuts]

    assert on_axis("panel.msi", "horizontal") == pytest.approx([9.57])
    expected = pytest.approx([39.28, 40.86, 42.20], abs=0.005)
    assert on_axis("reflector-linear.cut", "phi 0 co") == expected
    assert on_axis("reflector-circular.cut", "phi 0") == expected
