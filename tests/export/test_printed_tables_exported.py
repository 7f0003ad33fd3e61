"""Tables of points, numeric choices and the functions that round, in every target."""

import math

import pytest
from export_targets import INVALID, NOT_SPECIFIED, OK, RUNNERS, Job
from support import make_rule

from maskengine.export.plan import make_plan


def table(interpolate, points):
    return f"table: {{over: x, interpolate: {interpolate}, points: {points}}}"


PERCENTAGES = "[[0, -180], [90, -170], [99, -166], [99, -162], [99.99, -160], [100, -159]]"
# Each body, with its value at some x; None is not specified.
BODIES = {
    table("log", "{1: 0, 100: -40}"): {-1: None, 0: None, 1: 0, 10: -20, 100: -40},
    table("log, towards: 100", PERCENTAGES): {99: -166, 99.9: -161, 99.999: -160, 100: -159},
    table("step", "{0: 1, 0.3: 5, 10: 2}"): {0: 1, 0.7 - 0.4: 5, 9: 5, 10: 2, 11: None},
    table("step", [[n, n * n] for n in range(300)]): {0.5: 0, 150: 22500, 298.5: 88804},
    table("linear", "[[0, 0], [2, 4], [2, 3 * x], [4, 20]]"): {1: 2, 2: 4, 3: 14.5},
    "formula: sinc(x)": {0: 1, math.pi: 0, -math.pi / 2: 2 / math.pi},
    "formula: sign(x)": {-7: -1, 0: 0, 1e-9: 1},
    "formula: round(x)": {-2.5: -3, 0.4: 0, 2.5: 3, 1.005 * 100: 101},
    "formula: mod(x, 0.1)": {0.3: 0, 0.35: 0.05, -0.02: 0.08},
}


@pytest.mark.slow
@pytest.mark.parametrize("target", RUNNERS)
def test_exports_give_the_values_on_paper(target, tmp_path):
    jobs = [Job(make_plan(make_rule(b)), [{"x": float(x)} for x in BODIES[b]]) for b in BODIES]
    listed = make_plan(make_rule("formula: 10 * x", "x: {choices: [0.6, 1.2]}"))
    jobs.append(Job(listed, [{"x": 0.4 * 3}, {"x": 1.0}]))
    *results, (chosen, unlisted) = RUNNERS[target](jobs, tmp_path)
    for (body, expected), found in zip(BODIES.items(), results, strict=True):
        for y, (value, status) in zip(expected.values(), found, strict=True):
            assert status == (NOT_SPECIFIED if y is None else OK), body
            assert y is None or value == pytest.approx(y, abs=1e-9), body
    assert (chosen, unlisted[1]) == ((pytest.approx(12), OK), INVALID)
