"""What stays allowed beside the slips in broken/ that concern the use of another rule."""

import pytest
from support import make_rule


def test_a_named_value_is_passed_on_by_with():
    body = "where: {elevation: 10, a: {rule: S.524-9/30ghz, with: {elevation: elevation}}}"
    assert make_rule(f"{body}\nformula: a", unit="dB(W/40 kHz)")(phi=8) == -2 + 2


def test_a_value_may_share_its_name_with_an_input_that_the_other_rule_never_reads():
    rule = make_rule("where: {phi: {rule: RA.1631-0/typical-gain}}\nformula: phi", unit="dBi")
    assert rule(frequency="1420 MHz") == 63


def test_with_takes_a_conversion_that_is_written_out():
    body = "where: {a: {rule: S.524-9/30ghz, with: {phi: degrees(x)}}}\nformula: a - 10"
    assert make_rule(body, "x: {unit: rad}", unit="dBW/4kHz")(x=1) == pytest.approx(-20)


@pytest.mark.parametrize(("formula", "value"), [("2 × 10 – 3", 17), ("2 × 10^–3", 0.002)])
def test_a_pasted_minus_after_ten_is_read_when_it_is_clear(formula, value):
    assert make_rule(f"formula: {formula}")() == pytest.approx(value)
