"""Choosing limits, counting the carrier, and covering the mask. Figures are worked out by hand."""

from math import log10

import numpy as np
import pytest
from support import library_of, rule_file

from maskengine import InputError, UnknownRuleError
from maskengine.compliance import check
from maskengine.patterns import pattern_from_arrays

ANGLES = np.arange(-1800, 1801) / 10
KU, KA = {"frequency": "14.25 GHz"}, {"frequency": 28}
DENSITY = "-14 dBW/4kHz"
PHI = "phi: {unit: deg, min: 0, max: 180, fold: true}"


def margins(result):
    return {each.rule.partition("/")[2]: each.worst_margin_db for each in result.limits}


def test_margin_angle_spans_and_highest_density(dish):
    # At 8 deg the limit is 18 dBW/40kHz, and at 100 deg it is 0. The input is -4 dBW/40kHz.
    result = check(dish((-8.2, -8, 23), (-8.1, 25), (100, 5)), "S.524-9", KU, density=DENSITY)
    (limit,) = result.limits
    assert (result.verdict, result.complete, limit.worst_angle_deg) == ("fail", True, -8.1)
    assert limit.worst_margin_db == pytest.approx(-3)
    assert (limit.max_density, limit.density_unit) == (pytest.approx(-17), "dBW/4kHz")
    spans = [(s.from_deg, s.to_deg, round(s.excess_db, 9), s.at_deg) for s in limit.spans]
    assert spans == [(-8.2, -8, 3, -8.1), (100, 100, 1, 100)]
    assert limit.limited_deg == ((2.5, 180),)


def test_a_level_on_the_mask_passes(dish):
    assert check(dish((8, 22.1)), "S.524-9", KU, density="-14.1 dBW/4kHz").verdict == "pass"


@pytest.mark.parametrize(
    ("carrier", "in_40_khz"),
    [
        ({"density": "-4 dB(W/40 kHz)"}, -4),
        ({"density": "-20 dBm/Hz"}, -50 + 10 * log10(40e3)),
        ({"density": "25 W/MHz"}, 0),
        ({"density": DENSITY, "carrier_bandwidth": "2 MHz"}, -4),
        ({"density": DENSITY, "carrier_bandwidth": "8 kHz"}, -14 + 10 * log10(2)),
        ({"density": DENSITY, "carrier_bandwidth": "1 kHz"}, -14),
        ({"density": "0 dBW/MHz", "carrier_bandwidth": "400 kHz"}, -10),
        ({"power": "10 W", "carrier_bandwidth": "4 MHz"}, -10),
        ({"power": "33 dBm", "carrier_bandwidth": "10 kHz"}, 3),
    ],
)
def test_the_carrier_counts_as_far_as_it_fills_the_reference_bandwidth(dish, carrier, in_40_khz):
    result = check(dish((8, 10)), "S.524-9", KU, **carrier)
    assert margins(result) == {"14ghz": pytest.approx(18 - 10 - in_40_khz)}


def test_the_highest_power_is_in_the_unit_given(dish):
    result = check(dish((8, 18)), "S.524-9", KU, power="10 W", carrier_bandwidth="4 MHz")
    assert (result.max_power, result.power_unit) == (pytest.approx(100), "W")
    assert (result.max_density, result.density_unit) == (pytest.approx(0), "dBW/40kHz")


def test_fm_tv_is_held_to_its_total_power(dish):
    pattern, inputs = dish((8, 10)), {**KU, "emission": "fm-tv"}
    assert margins(check(pattern, "S.524-9", inputs, power="20 dBW")) == {"14ghz-fm-tv": 2}
    inputs["emission"] = "fm-tv-unmodulated"
    result = check(pattern, "S.524-9", inputs, density="0 dBW/40kHz", carrier_bandwidth="4 MHz")
    assert margins(result) == pytest.approx({"14ghz-fm-tv": 2, "14ghz-fm-tv-unmodulated": 11})
    assert result.max_density == pytest.approx(2)


def test_a_pattern_of_eirp_needs_no_input(dish):
    pattern = dish((8, 7), unit="dBW/4kHz")
    result = check(pattern, "S.524-9", KU)
    assert (result.verdict, result.max_density) == ("pass", None)
    assert result.limits[0].headroom_db == pytest.approx(1)
    with pytest.raises(InputError, match="leave out --density"):
        check(pattern, "S.524-9", KU, density=DENSITY)
    with pytest.raises(InputError, match="limits the gain"):
        check(pattern, "S.580-6", {**KU, "diameter": 1.2})


def test_both_limits_of_a_new_antenna_at_6_ghz(dish):
    result = check(dish((8, 20)), "S.524-9", {"frequency": 6}, density="-10 dBW/4kHz")
    assert margins(result) == pytest.approx({"6ghz": 25 - 25 * log10(8), "6ghz-new-antenna": 1})
    assert result.binding.rule == "S.524-9/6ghz-new-antenna"
    reasons = {each.rule: each.reason for each in result.left_out}
    assert "emission == 'scpc-fm'" in reasons["S.524-9/6ghz-scpc-fm"]


@pytest.mark.parametrize(
    ("against", "claim"),
    [
        ("S.524-9", {"small_antenna": True}),
        ("S.524-9/30ghz", {"small_antenna": True}),
        ("S.524-9/30ghz-small-antenna", {"small_antenna": True}),
        ("S.524-9/30ghz-small-antenna", {}),
    ],
)
def test_note_12_holds_both_of_its_limits(dish, against, claim):
    result = check(
        dish((8, 10)), against, {**KA, "diameter": 0.6, **claim}, density="-10 dBW/40kHz"
    )
    assert margins(result) == pytest.approx(
        {"30ghz": 1, "30ghz-small-antenna": 16 - 10 * log10(50)}
    )
    assert result.verdict == "fail"


def test_a_named_rule_is_asserted_to_apply(dish):
    result = check(dish((8, 10)), "S.524-9/14ghz-fm-tv", power="20 dBW")
    assert margins(result) == {"14ghz-fm-tv": 2}
    assert any("assumes" in each and "fm-tv" in each for each in result.assumptions)


@pytest.mark.parametrize(
    ("against", "inputs", "options"),
    [
        ("S.524-9", {"frequency": 20}, {}),
        ("S.524-9", {**KU, "rain_fade": True}, {}),
        ("S.524-9/30ghz", KU, {}),
        ("S.524-9", KU, {"angles": "0:2"}),
        (["S.524-9", "S.580-6"], {**KU, "diameter": 0.6}, {}),
    ],
)
def test_no_limit_is_no_pass(dish, against, inputs, options):
    result = check(dish(), against, inputs, density=DENSITY, **options)
    assert (result.verdict, result.complete) == ("inconclusive", False)
    assert "sets no limit" in result.gaps[0]


def test_cross_polar_cuts_meet_cross_polar_rules(gains):
    levels = {"co": gains([(30, -6)]) - 10 * (abs(ANGLES) < 2), "cross": gains([(30, 27)]) - 30}
    pattern = pattern_from_arrays(ANGLES, levels, unit="dBi")
    result = check(pattern, "BO.1900-0", {"diameter": 0.45, "frequency": 21.7})
    assert margins(result) == {"co-polar": 1, "cross-polar": -2}
    assert [each.cut for each in result.limits] == ["co", "cross"]
    result = check(pattern, "S.524-9", KU, density=DENSITY)
    assert (result.verdict, result.complete, result.cuts_without_rule) == ("pass", True, ("cross",))


@pytest.mark.parametrize(
    ("skew", "angle", "allowance"),
    [(None, 8, 0), (90, 8, 3), (-90, 3, 0), (90, 3.1, 3), (30, 6, 0), (30, 6.1, 3), (90, 178, 0)],
)
def test_skew_gives_the_distance_from_the_arc(dish, skew, angle, allowance):
    pattern = dish((angle, 25))
    along = check(pattern, "S.524-9", KU, density=DENSITY).limits[0].worst_margin_db
    skewed = check(pattern, "S.524-9", KU, density=DENSITY, skew=skew).limits[0].worst_margin_db
    assert skewed - along == pytest.approx(allowance)


def test_skew_is_never_inferred_from_a_name(gains):
    levels = dict.fromkeys(["Azimuth", "Elevation"], gains([(8, 20)]))
    pattern = pattern_from_arrays(ANGLES, levels, unit="dBi")
    for skew, expected in ((None, [2, 2]), ({"elevation": 90}, [2, 5])):
        result = check(pattern, "S.524-9", KU, density=DENSITY, skew=skew)
        assert [each.worst_margin_db for each in result.limits] == pytest.approx(expected)
        assert any("along the GSO arc" in each for each in result.assumptions)


def test_away_from_the_arc_6_ghz_has_no_limit(dish):
    result = check(dish((8, 40)), "S.524-9", {"frequency": 6}, density=DENSITY, skew=90)
    assert result.limits[0].limited_deg == ((2.5, 3), (177, 180))


@pytest.mark.parametrize(
    ("kept", "gap"),
    [
        (ANGLES >= 0, ""),
        (ANGLES <= 10, ""),
        (ANGLES >= 2.5, ""),
        ((ANGLES >= 0) & (ANGLES < 180), ""),
        ((abs(ANGLES) <= 20) | (ANGLES % 1 == 0), ""),
        (abs(ANGLES) <= 90, "90.01 to 180 deg, where there is no data"),
        (ANGLES >= 2.6, "2.5 to 2.59 deg, where there is no data"),
        ((ANGLES >= -60) & (ANGLES <= 0) | (ANGLES >= 50), "too coarse"),
        ((abs(ANGLES) <= 30) | (abs(ANGLES) >= 35), "between 30 and 35 deg"),
        (ANGLES % 1 == 0, "too coarse"),
        (abs(ANGLES) <= 2, "no data"),
        (ANGLES == 0, "no data"),
    ],
)
def test_coverage(dish, kept, gap):
    result = check(dish(angles=ANGLES[kept]), "S.524-9", KU, density=DENSITY)
    assert (result.verdict, result.complete) == ("inconclusive" if gap else "pass", not gap)
    assert gap in "".join(result.gaps)


def test_a_larger_dish_needs_finer_steps(gains):
    pattern = pattern_from_arrays(ANGLES[::2], gains()[::2] + 15, unit="dBi")
    assert "too coarse" in check(pattern, "S.524-9", KU, density=DENSITY).gaps[0]
    assert check(pattern, "S.524-9", KU, density=DENSITY, max_step=0.2).verdict == "pass"


@pytest.mark.parametrize(
    ("peak", "step", "complete"),
    [(60, 0.1, True), (54, 0.2, True), (46, 0.5, True), (50, 0.5, False), (25, 5, False)],
)
def test_usual_steps_suit_usual_dishes(peak, step, complete):
    angles = ANGLES[:: round(step * 10)]
    pattern = pattern_from_arrays(angles, np.maximum(peak - 30 * angles**2, -30), unit="dBi")
    assert check(pattern, "S.524-9", KU, density=DENSITY).complete == complete


def test_a_pass_that_a_hidden_peak_could_undo_has_a_caution(dish):
    # 43 dBi makes a lobe 1.066 deg wide, and 20 log cos(90 deg * 0.5 / 1.066) is -2.6 dB.
    narrow, wide = (
        check(dish((60, gain), angles=ANGLES[::5]), "S.524-9", KU, density=DENSITY)
        for gain in (2, 1)
    )
    assert (narrow.verdict, wide.cautions) == ("pass", ())
    assert "can peak 2.6 dB above its samples" in narrow.cautions[0]


@pytest.mark.parametrize(("lower", "cautions"), [(-25, 1), (2, 1), (25, 0)])
def test_an_unjudged_cut_with_the_main_beam_has_a_caution(gains, lower, cautions):
    pattern = pattern_from_arrays(ANGLES, {"co": gains(), "cross": gains() - lower}, unit="dBi")
    result = check(pattern, "S.524-9", KU, density=DENSITY)
    assert result.verdict == "pass"
    assert sum("cut cross is taken as cross-polar" in each for each in result.cautions) == cautions


def test_a_claim_that_no_limit_reads_is_stated(dish):
    result = check(dish(), "S.524-9", KU | {"peak_allowance": True}, density=DENSITY)
    assert "given, but read by no limit in force: peak_allowance" in result.assumptions


def test_a_clause_in_brackets_gets_no_second_pair(dish):
    result = check(dish(), "47CFR25.218-2019", KU, density=DENSITY)
    reasons = {each.rule[-2:]: each.reason for each in result.left_out}
    assert reasons["e1"] == "applies only when analog (e)"
    assert "13.75 <= frequency" in reasons["g1"]


def test_one_side_is_stated_and_the_other_still_judged(dish):
    result = check(dish((-8, 30), angles=ANGLES[ANGLES > -9]), "S.524-9", KU, density=DENSITY)
    assert (result.verdict, result.complete) == ("fail", True)
    assert any("only the positive side" in each for each in result.assumptions)


def test_angles_narrow_the_question(dish):
    pattern = dish((8, 30), angles=ANGLES[abs(ANGLES) < 9])
    whole = check(pattern, "S.524-9", KU, density=DENSITY)
    assert (whole.verdict, whole.complete) == ("fail", False)
    narrowed = str(check(pattern, "S.524-9", KU, density=DENSITY, angles="2.5:7"))
    assert narrowed.startswith(
        "PASS: pattern against S.524-9\nThe verdict is only for 2.5 to 7 deg"
    )
    assert check(pattern, "S.524-9", KU, density=DENSITY, angles=(2.5, 8)).verdict == "fail"
    between = check(pattern, "S.524-9", KU, density=DENSITY, angles=(3.01, 3.09))
    assert between.verdict == "inconclusive"


def test_three_documents_together_name_the_limit_that_binds(dish):
    against, inputs = ["S.524-9", "S.580-6", "47CFR25.218-2019"], {**KU, "diameter": 1.2}
    result = check(dish((5, 10)), against, inputs, density=DENSITY)
    room = 19 - 25 * log10(5)
    assert margins(result) == pytest.approx({"14ghz": room + 14, "objective": room, "f1": room})
    assert (result.verdict, result.binding.rule) == ("pass", "47CFR25.218-2019/f1")
    assert result.max_density == pytest.approx(room - 14)
    assert [each.rule[-2:] for each in result.left_out if each.needs_cut] == ["f2", "f3"]
    assert "superseded" in result.cautions[0]

    result = check(dish((60, -9)), against, inputs, density="-30 dBW/4kHz")
    assert (result.binding.rule, result.max_density) == ("S.580-6/objective", None)


def test_the_carrier_bandwidth_reaches_documents_that_declare_it(dish):
    def rules(width):
        inputs = {**KU, "carrier": "analog"}
        return list(
            margins(check(dish(), "47CFR25.218-2019", inputs, power="1 W", carrier_bandwidth=width))
        )

    assert (rules("200 kHz"), rules("27 MHz")) == (["e1"], [])


def test_a_users_rule_in_its_own_units(dish):
    text = rule_file("segments: {phi >= 0.1: 3}", "phi: {unit: rad}", unit="dBd", kind="limit")
    result = check(dish((5.7, 30), (5.8, 4)), "T-1", library=library_of(text))
    assert margins(result) == {"r": pytest.approx(1.15)}


def test_a_bare_number_cannot_go_to_inputs_with_different_units(dish):
    inputs = PHI + "\nfrequency: {unit: MHz}"
    library = library_of(rule_file("formula: frequency / 100", inputs, unit="dBi", kind="limit"))
    options = {"density": DENSITY, "library": library}
    with pytest.raises(InputError, match="GHz and MHz"):
        check(dish(), ["T-1", "S.524-9"], {"frequency": 14.25}, **options)
    assert margins(check(dish(), ["T-1", "S.524-9"], KU, **options))["r"] == 142.5 - 43


def test_a_limit_in_force_that_is_no_mask_is_refused_not_skipped(dish):
    library = library_of(rule_file("formula: phi", PHI, unit="dBW/m2", kind="limit"))
    with pytest.raises(InputError, match="which is in dBW/m2"):
        check(dish(), "T-1", library=library)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inputs": {}}, "needs the input 'frequency'"),
        ({"inputs": {"frequncy": 14}}, "did you mean 'frequency'"),
        ({"inputs": {"frequency": float("nan")}}, "NaN"),
        ({"inputs": {"frequency": [14, 14.5]}}, "needs one"),
        ({"inputs": {**KU, "arc_distance": 5}}, "--skew"),
        ({"inputs": {**KU, "stations": 0}}, "stations = 0"),
        ({"inputs": {**KA, "small_antenna": True, "diameter": 1}}, "under 65 cm"),
        ({"inputs": {**KU, "emission": "fm-tv"}}, "--carrier-bandwidth"),
        ({"density": None}, "--density"),
        ({"density": -14}, "with its unit"),
        ({"density": "-14,5 dBW/4kHz"}, "decimal point"),
        ({"density": "10 dBW"}, "is a power;"),
        ({"density": "0 W/Hz"}, "no power density"),
        ({"density": "-1e999 dBW/Hz"}, "no power density"),
        ({"power": "1 W"}, "give one of them"),
        ({"density": None, "power": "1 W"}, "--carrier-bandwidth"),
        ({"carrier_bandwidth": "2"}, "with its unit"),
        ({"carrier_bandwidth": "-2 MHz"}, "no frequency"),
        ({"angles": "7:2"}, "lower angle first"),
        ({"angles": "-3:7"}, "both sides"),
        ({"spillover": "100"}, "FROM:TO"),
        ({"skew": {"EL": 90}}, "names no cut"),
        ({"prominence": 0}, "--prominence"),
        ({"against": []}, "--against"),
        ({"against": "S.524-9/generic-6ghz"}, "quantity"),
        ({"against": "M.1642-2"}, "no limit or pattern"),
        ({"pattern": [1, 2]}, "no pattern"),
    ],
)
def test_bad_questions_are_refused(dish, changes, message):
    question = {"pattern": dish(), "against": "S.524-9", "inputs": KU, "density": DENSITY}
    with pytest.raises(InputError, match=message):
        check(**question | changes)


def test_a_document_needs_its_edition(dish):
    with pytest.raises(UnknownRuleError, match="S.524-9"):
        check(dish(), "S.524", KU, density=DENSITY)
