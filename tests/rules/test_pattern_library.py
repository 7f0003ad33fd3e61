"""The Bureau's Antenna Pattern Library: what its pages leave open, refuse or warn of."""

import math
import warnings

import numpy as np
import pytest
from ruamel.yaml import YAML
from support import ROOT

import maskengine

FILES = sorted(ROOT.glob("rules/apl/*.yaml"))
PHI = np.concatenate([[0], np.geomspace(0.01, 180, 600)])


def parsed(case):
    """The rule and the inputs of a case that is written as on the command line."""
    rule_id, *words = case.split()
    inputs = {name: float(value) for name, value in (word.split("=") for word in words)}
    return maskengine.rule(rule_id), inputs


@pytest.fixture(autouse=True)
def no_cautions():
    warnings.simplefilter("ignore", maskengine.CautionWarning)


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_example_has_a_gain_at_every_angle_and_none_above_its_peak(path):
    reader = YAML(typ="safe", pure=True)
    reader.version = (1, 1)
    for name, written in reader.load(path)["rules"].items():
        rule = maskengine.rule(f"{path.stem}/{name}")
        assert all(isinstance(key, str) for key in written.get("where", {}))
        for example in written["examples"]:
            assert all(isinstance(value, int | float) for value in example["given"].values())
            if example["expect"] is not None:
                gains = rule(**example["given"] | {"phi": PHI})
                assert np.isfinite(gains).all()
                assert gains.max() <= example["given"].get("g_max", gains[0]) + 1e-9


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("APERR_007V01/co-polar g_max=35.5 diameter=0.6 phi=180", 0),
        ("APERR_017V01/co-polar g_max=35.5 diameter=0.6 frequency=11.7 phi=180", 0),
        ("APERR_020V01/co-polar d_over_lambda=110 phi=10", 4),
        ("APERR_020V01/co-polar d_over_lambda=22 phi=33.1", 29 - 25 * math.log10(33.1)),
        ("APERR_020V01/co-polar d_over_lambda=100 phi=34", 29 - 25 * math.log10(34)),
        ("APERR_020V01/co-polar d_over_lambda=100 phi=100", -4),
        ("APERR_011V01/cross-polar g_max=51 diameter=2.5 phi=0.2", 21),
        ("APSRR_406V01/co-polar g_max=40 phi_0=2 phi=2.5", 14.7),
    ],
)
def test_readings_at_the_edges(case, expected):
    rule, inputs = parsed(case)
    assert rule(**inputs) == pytest.approx(expected)


REFUSED = {
    "APERR_001V01/co-polar g_max=14.07": "overlaps the back lobe",
    "APERR_002V01/co-polar g_max=50 coef_a=30": "coef_a",
    "APEREC003V01/co-polar g_max=14 efficiency=0.7": "overlaps the back lobe",
    "APEREC013V01/co-polar g_max=17 efficiency=1": "main lobe overlaps",
    "APEREC015V01/co-polar g_max=50": "efficiency",
    "APERR_007V01/co-polar g_max=37 diameter=0.6": "main lobe overlaps",
    "APERR_007V01/co-polar g_max=14 diameter=0.6": "under the first side lobe",
    "APERR_007V01/cross-polar g_max=21 diameter=0.6": "too low",
    "APERR_007V01/cross-polar g_max=27 diameter=0.24": "too wide",
    "APERR_011V01/cross-polar g_max=57 diameter=2.4": "diameter",
    "APERR_011V01/cross-polar g_max=79 diameter=2.5": "plateau",
    "APERR_019V01/co-polar d_over_lambda=2": "overlaps the back lobe",
    "APERR_020V01/co-polar d_over_lambda=19.9": "too small",
    "APERR_020V01/co-polar diameter=1 frequency=11000": "frequency",
    "APERR_012V01/co-polar g_max=38.5": "too low",
    "APEREC005V01/co-polar g_max=5": "overlaps the back lobe",
    "APEREC023V01/co-polar g_max=30 d_gso=1 frequency=14": "too small",
    "APEREC023V01/co-polar g_max=43 d_gso=1 frequency=14": "d_gso is less",
    "APEREC023V01/co-polar g_max=43 d_gso=1.2 frequency=32": "frequency",
    "APEREC023V01/co-polar g_max=33 d_gso=0.6 frequency=14 theta=90": "too narrow",
    "APENST802V01/co-polar g_max=9 coef_a=29 coef_b=25 coef_c=32 coef_d=25 phi_1=7 g_min=10": (
        "floor"
    ),
    "APENST804V01/co-polar g_max=40 coef_a=48 coef_b=25": "coef_a",
    "APENST805V01/co-polar g_max=12 coef_a=29 coef_b=25 phi_1=2": "overlaps the back lobe",
    "APENST806V01/co-polar g_max=35 efficiency=0.7 coef_a=20": "main lobe overlaps",
    "APSRR_402V01/co-polar g_max=40 phi_0=0.7 b_min=0.8": "beamlet",
    "APSRR_406V01/co-polar g_max=40 phi_0=0.5": "beamlet",
}


@pytest.mark.parametrize("case", REFUSED)
def test_validation_errors(case):
    rule, inputs = parsed(case)
    with pytest.raises(maskengine.InputError, match=REFUSED[case]):
        rule(phi=5, **inputs)


CAUTIONED = {
    "APERR_002V01/co-polar g_max=50 coef_a=32": "APEREC015V01",
    "APEREC003V01/co-polar g_max=50 efficiency=0.7": "obsolete",
    "APEREC005V01/co-polar g_max=25": "M.694",
    "APERR_008V01/co-polar g_max=35 phi_0=10.1": "usual",
    "APERR_019V01/co-polar diameter=3 frequency=12": "usual",
    "APSRR_404V01/cross-polar g_max=34 phi_0=2": "0 dBi at every angle",
}


@pytest.mark.parametrize("case", CAUTIONED)
def test_validation_warnings(case):
    rule, inputs = parsed(case)
    (caution,) = rule.explain(phi=5, **inputs).cautions
    assert CAUTIONED[case] in caution


def test_appendix_8_is_only_for_gains_above_9_3_dbi():
    with pytest.warns(maskengine.NotApplicableWarning):
        assert math.isnan(maskengine.rule("APERR_001V01/co-polar")(g_max=9.3, phi=5))


@pytest.mark.parametrize("number", range(401, 407))
def test_a_planned_space_station_stops_at_0_dbi(number):
    inputs = {"g_max": 40, "phi_0": 1, "phi": PHI} | ({"b_min": 0.6} if number == 402 else {})
    co, cross = (
        maskengine.rule(f"APSRR_{number}V01/{name}-polar")(**inputs) for name in ("co", "cross")
    )
    assert co.min() == cross.min() == co[-1] == 0
    assert (cross <= co).all()


@pytest.mark.parametrize("g_max", [0, 3, 6, 10, 16, 19, 35])
@pytest.mark.parametrize("number", [409, 410, 411, 414])
def test_s_1528_takes_the_highest_row_that_holds(agrees, number, g_max):
    half = math.sqrt(1200) / 10 ** ((g_max - 7.7) / 20)
    level = {409: -15, 410: -12, 411: -6.75, 414: -20}[number]
    start = half * (6.32 if number == 409 else math.sqrt(-level / 3))
    end = start * 10 ** ((g_max + level) / 25)
    main = half * (2.58 if number == 409 else 1)
    rows = [
        (-1, main, lambda phi: g_max - 3 * (phi / half) ** 1.5),
        (main, start, lambda phi: g_max - (15 if number == 409 else 3 * (phi / half) ** 2)),
        (start, end, lambda phi: g_max + level - 25 * math.log10(phi / start)),
        (end, 90 if number == 409 else 180, lambda phi: 0),
        (90 if number == 409 else 180, 180, lambda phi: g_max / 4),
    ]

    def gain(phi):
        return max(row(phi) for low, high, row in rows if low < phi <= high)

    agrees(f"APSREC{number}V01/co-polar", {"g_max": g_max}, gain, [0, 90, 180], steps=360)
