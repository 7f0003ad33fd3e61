"""The frequency at which a cut is judged, and the side of the axis. Figures are worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from support import library_of, rule_file

from maskengine import InputError
from maskengine.compliance import check

ANGLES = np.arange(-360, 361) / 2
BANDS = """
format: 1
document: {id: B}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  frequency: {unit: MHz, above: 0, max: 20000}
rules:
  low:  {ref: a, kind: limit, unit: dBi, applies: [{when: 13750 <= frequency <= 14000, ref: a}],
         segments: {phi >= 10: -10}}
  high: {ref: b, kind: limit, unit: dBi, applies: [{when: 14000 <= frequency <= 14500, ref: b}],
         segments: {phi >= 10: 0}}
"""


@pytest.fixture
def judged(dish):
    """The result for cuts at these frequencies in GHz, each with a side lobe of -4 dBi."""

    def run(frequencies, given=None):
        pattern = dish((60, -4), angles=ANGLES)
        cuts = [
            replace(pattern.cuts[0], name=f"c{n}", frequency_hz=ghz and ghz * 1e9)
            for n, ghz in enumerate(frequencies)
        ]
        inputs = {"frequency": f"{given} GHz"} if given else {}
        return check(replace(pattern, cuts=tuple(cuts)), "B", inputs, library=library_of(BANDS))

    return run


@pytest.mark.parametrize(
    ("frequencies", "given", "expected"),
    [
        ([13.8, 14.25], None, [("c0", "low", 13.8), ("c1", "high", 14.25)]),
        ([13.8, 14.25], 14.25, [("c0", "low", 13.8), ("c1", "high", 14.25)]),
        ([13.8, None], 14.25, [("c0", "low", 13.8), ("c1", "high", 14.25)]),
        ([13.8, 13.8], 14.25, [("c0", "high", 14.25), ("c1", "high", 14.25)]),
        ([14.0], None, [("c0", "low", 14), ("c0", "high", 14)]),
        ([14.0, 14.5], 14.25, [("c0", "high", 14), ("c1", "high", 14.5)]),
        ([14.0, 14.5], 13.9, [("c0", "low", 14), ("c1", "high", 14.5)]),
        ([14.0, 14.5], 16, [("c0", "low", 14), ("c0", "high", 14), ("c1", "high", 14.5)]),
        ([12.0, 14.5], None, [("c1", "high", 14.5)]),
    ],
)
def test_a_cut_is_judged_at_its_own_frequency(judged, frequencies, given, expected):
    limits = judged(frequencies, given).limits
    assert [(x.cut, x.rule[2:], x.frequency_hz / 1e9) for x in limits] == expected
    assert [x.worst_margin_db for x in limits] == [{"low": -6, "high": 4}[x[1]] for x in expected]


def test_the_result_says_which_frequency_it_took(judged):
    text = str(judged([12, 13.8, 14.25]))
    assert "c1 at 13.8 GHz" in text
    assert "no rule applies: c0 at 12 GHz" in text
    assert "at 14.2 GHz, which is taken to hold at 14.25 GHz" in judged([14.2], 14.25).cautions[0]
    assert judged([14.25], 14.25).cautions == ()


def test_a_frequency_that_is_missing_or_impossible_is_refused(judged):
    with pytest.raises(InputError, match="needs the input 'frequency'"):
        judged([14.25, None])
    with pytest.raises(InputError, match="the cut 'c0'.*frequency"):
        judged([30])


def test_a_given_frequency_does_not_overrule_files_that_differ(cli, gains):
    for ghz in (13.8, 14.25):
        table = np.column_stack([np.full(721, ghz), ANGLES, gains([(60, -4)], ANGLES)])
        heading = "Frequency (GHz),Angle (deg),Gain (dBi)"
        np.savetxt(f"{ghz}.csv", table, "%.2f", ",", header=heading, comments="")
    with open("b.yaml", "w") as file:
        file.write(BANDS)
    job = "--against", "B", "--rules", "b.yaml", "frequency=14250"
    assert cli("check", "13.8.csv", "14.25.csv", *job).status == 1
    assert cli("check", "13.8.csv", *job).status == 0


def own_mask(rows, phi, more=""):
    text = rule_file(f"segments: {{{rows}}}{more}", f"phi: {{{phi}}}", unit="dBi", kind="limit")
    return {"against": "T-1", "library": library_of(text)}


SIGNED = "phi <= -10: -20, phi >= 10: 5", "unit: deg, min: -180, max: 180"


@pytest.mark.parametrize(
    ("rule", "margin"),
    [
        (SIGNED, -21),
        (("10 <= phi <= 180: 5, 180 < phi <= 350: -20", "unit: deg, min: 0, max: 360"), -21),
        ((SIGNED[0], "unit: deg"), -21),
        (("phi >= 10: 5", "unit: deg, min: 0, max: 180"), 4),
        (("phi >= 10: 5", "unit: deg"), 4),
        (("not -10 < phi < 10: 5 + 0 * log10(phi)", "unit: deg"), 4),
    ],
)
def test_a_rule_that_does_not_fold_is_judged_at_signed_angles(dish, rule, margin):
    (limit,) = check(dish((-40, 1), angles=ANGLES), **own_mask(*rule)).limits
    assert (limit.worst_margin_db, limit.worst_angle_deg) == (margin, -40)


def test_one_side_does_not_stand_for_the_other_under_a_signed_rule(dish):
    result = check(dish(angles=ANGLES[360:]), **own_mask(*SIGNED))
    assert result.verdict == "inconclusive"
    assert result.gaps[0].startswith("on the negative side, the mask holds from 10 to 180 deg")
    narrowed = check(dish(angles=ANGLES), **own_mask(*SIGNED), angles="20:30")
    assert (narrowed.verdict, narrowed.limits[0].limited_deg) == ("pass", ((-30, -20), (20, 30)))


def test_a_tolerance_of_a_signed_rule_reads_signed_angles(dish):
    rule = own_mask(*SIGNED, "\ntolerances: [{ref: a, when: phi < 0, angle_share: 10, excess: 3}]")
    spikes = (-40, -18), (40, 7)
    assert [check(dish(x, angles=ANGLES), **rule).verdict for x in spikes] == ["pass", "fail"]


def test_a_documents_caution_on_the_angle_is_carried(dish):
    text = BANDS.replace("rules:", "cautions: [{when: phi > 90, message: Behind the dish}]\nrules:")
    options = {"inputs": {"frequency": 14250}, "library": library_of(text)}
    assert "Behind the dish" in check(dish(angles=ANGLES), "B", **options).cautions[0]
    assert check(dish(angles=ANGLES), "B", **options, angles="0:80").cautions == ()
