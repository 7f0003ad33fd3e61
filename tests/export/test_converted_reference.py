"""`{rule: id, unit: U}` gives the converted value on every path."""

import math

import numpy as np
import pytest
from export_targets import RUNNERS, Job, disagreements
from support import library_of, rule_file

from maskengine.audit import audit, diff
from maskengine.engine.library import checked_file
from maskengine.export.plan import make_plan

# The other rule's unit, the unit asked for, and the value of 20 in it.
CONVERSIONS = [
    ("dBW/40kHz", "dBW/4kHz", 10.0),
    ("dBW/40kHz", "dBW/MHz", 20 + 10 * math.log10(25)),
    ("dBd", "dBi", 22.15),
    ("dBm", "W", 0.1),
    ("W", "dBm", 30 + 10 * math.log10(20)),
    ("deg", "rad", math.pi / 9),
    ("MHz", "GHz", 0.02),
]


def text_of(own, wanted, result=None, extra=""):
    key = f", unit: {wanted}" if wanted else ""
    body = f"where: {{other: {{rule: s{key}}}}}\nformula: other\n{extra}"
    rows = "{x <= 30: x, x > 30: {unspecified: too far}}"
    return (
        rule_file(body, "x: {min: 1, max: 40}", unit=result or wanted or own)
        + f"  s: {{ref: clause 2, kind: quantity, unit: {own}, segments: {rows}}}\n"
    )


def rule_of(*units):
    return library_of(text_of(*units))["T-1/r"]


@pytest.mark.parametrize(("own", "wanted", "value"), CONVERSIONS)
def test_single_values_arrays_and_the_explanation_convert(own, wanted, value):
    rule = rule_of(own, wanted)
    assert rule(x=20) == pytest.approx(value)
    assert rule(x=np.array([20.0, 35.0])) == pytest.approx([value, math.nan], nan_ok=True)
    explanation = rule.explain(x=20)
    (step,) = explanation.where
    assert (step.value, step.unit, explanation.cautions) == (pytest.approx(value), wanted, ())


@pytest.mark.parametrize(("own", "wanted", "value"), CONVERSIONS)
def test_the_audit_holds_examples_to_the_converted_value(own, wanted, value, tmp_path):
    for expected, kinds in ((value, []), (20, ["example"])):
        example = f"examples: [{{given: {{x: 20}}, expect: {expected:.6f}, ref: clause 1}}]"
        (tmp_path / "a.yaml").write_text(text_of(own, wanted, extra=example))
        found = audit(tmp_path / "a.yaml").findings
        assert [finding.kind for finding in found if finding.severity == "error"] == kinds


def only_converted(wanted):
    """A file that differs from its fellows in nothing but the unit asked for."""
    text = text_of("dBW/40kHz", wanted, "dBW/40kHz")
    return library_of(text.replace("formula: other", "formula: other - 1"))


def test_the_fingerprint_changes_with_the_conversion_and_not_with_its_spelling():
    none, same, narrow, respelled, wide = (
        only_converted(wanted)["T-1/r"].fingerprint
        for wanted in ("", "dB(W/40 kHz)", "dBW/4kHz", "dB(W/4 kHz)", "dBW/MHz")
    )
    assert none == same != narrow == respelled != wide


def test_the_diff_shows_a_conversion_and_its_effect():
    old, new = (checked_file(only_converted(wanted), "T-1") for wanted in ("", "dBW/4kHz"))
    (change,) = diff(old, new, {}).changes
    (edit,) = change.edits
    assert "in dBW/4kHz" in edit.new
    assert (change.direction, change.max_difference) == ("lower", pytest.approx(10))


@pytest.mark.slow
@pytest.mark.parametrize("target", ["gcc", "octave", "soffice"])
def test_exports_convert(target, tmp_path):
    jobs = [Job(make_plan(rule_of(*row[:2])), [{"x": 20.0}, {"x": 35.0}]) for row in CONVERSIONS]
    results = RUNNERS[target](jobs, tmp_path)
    assert [answers[0][0] for answers in results] == pytest.approx([c[2] for c in CONVERSIONS])
    assert not disagreements(jobs, results)
