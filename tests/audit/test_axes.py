"""Rows on a shifted, scaled or mirrored axis are searched at their true breakpoints."""

import pytest
from support import library_of, rule_file

from maskengine.audit import audit

# Each term, with the values of f at which it is t.
TERMS = {
    "abs(f - 100)": lambda t: [100 - t, 100 + t],
    "abs(100 - f) / 4": lambda t: [100 - 4 * t, 100 + 4 * t],
    "abs(2 * f - 300)": lambda t: [150 - t / 2, 150 + t / 2],
    "1000 * abs(f - 142.5)": lambda t: [142.5 - t / 1000, 142.5 + t / 1000],
    "f - 100": lambda t: [100 + t],
    "100 - f": lambda t: [100 - t],
    "f / 2": lambda t: [2 * t],
    "(f + 30) * 0.125": lambda t: [8 * t - 30],
}
on_every_term = pytest.mark.parametrize("term", TERMS)
with_and_without_bounds = pytest.mark.parametrize("f", ["f: {}", "f: {min: 0, max: 200}"])


def audited(rows, inputs, term="abs(f - 100)"):
    body = "segments:\n" + "".join(f"  {row.replace('S', term)}\n" for row in rows)
    return audit("T-1", library=library_of(rule_file(body, inputs)))


def places(result, kind):
    return sorted(finding.inputs["f"] for finding in result.findings if finding.kind == kind)


@on_every_term
@with_and_without_bounds
@pytest.mark.parametrize(
    "rows",
    [
        ["S < 5: 0", "5 <= S < 10: -25", "S >= 10: -40"],
        ["5 <= S < 10: -25", "otherwise: 0"],
    ],
)
def test_sound_rows_are_proved_and_step_at_each_breakpoint(rows, term, f):
    result = audited(rows, f, term)
    assert (result.errors, result.coverage[0].rows) == ((), "proved")
    assert places(result, "step") == pytest.approx(sorted(TERMS[term](5) + TERMS[term](10)))


@on_every_term
@with_and_without_bounds
@pytest.mark.parametrize(
    ("rows", "kind", "low", "high"),
    [
        (["S < 5: 0", "6 <= S < 10: 0", "S >= 10: 0"], "gap", 5, 6),
        (["S < 5: 0", "5 < S < 10: 0", "S >= 10: 0"], "gap", 5, 5),
        (["S != 5: 0"], "gap", 5, 5),
        (["S < 5: 0", "5 <= S < 10: 0", "S >= 9: 0"], "overlap", 9, 10),
        (["S < 5: 0", "5 <= S <= 10: 0", "S >= 10: 0"], "overlap", 10, 10),
    ],
)
def test_a_fault_is_reported_on_each_side(rows, kind, low, high, term, f):
    result = audited(rows, f, term)
    spans = sorted(map(sorted, zip(TERMS[term](low), TERMS[term](high), strict=True)))
    assert [finding.kind for finding in result.errors] == [kind] * len(spans)
    for place, (first, last) in zip(places(result, kind), spans, strict=True):
        assert first - 1e-9 <= place <= last + 1e-9


@with_and_without_bounds
@pytest.mark.parametrize(("side", "other", "place"), [("<", ">", 95), (">", "<", 105)])
@pytest.mark.parametrize(
    ("row", "kind"), [("S > 5 and X: 0", "gap"), ("S >= 5 and X: 3", "step"), ("", "overlap")]
)
def test_a_fault_on_one_side_is_reported_there_alone(row, kind, side, other, place, f):
    rows = ["S < 5: 0", f"S >= 5 and f {other} 100: 0"]
    rows += [row] if row else ["S >= 5 and X: 0", "S == 5 and X: 0"]
    result = audited([text.replace("X", f"f {side} 100") for text in rows], f)
    assert places(result, kind) == [place]


def test_both_sides_of_a_centre_and_a_width_that_are_inputs():
    inputs = "f: {min: 0, max: 200}\nc: {min: 90, max: 110, default: 100}\nb: {min: 1, max: 9}"
    result = audited(["S <= b: 0", "S >= b: 0"], inputs, "abs(f - c)")
    cases = [{"c": 100, **finding.inputs} for finding in result.errors]
    assert sorted((case["f"] - case["c"]) / case["b"] for case in cases) == pytest.approx([-1, 1])
