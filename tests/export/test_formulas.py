"""Each function and each odd corner of the format, and random rules, in every target."""

import math
from itertools import islice

import pytest
from export_corners import corner_jobs, held_input_jobs, numbered_choices_job, reference_job
from export_random import random_job
from export_targets import BEYOND, FAULT, OK, RUNNERS, Job, disagreements
from support import make_rule

from maskengine.export.plan import make_plan


@pytest.mark.slow
@pytest.mark.parametrize("target", RUNNERS)
def test_corners_and_random_rules(target, tmp_path):
    corners = [*corner_jobs(), reference_job(), numbered_choices_job(), *held_input_jobs()]
    count = 8 if target in ("soffice", "stored") else 20
    drawn = list(islice(filter(None, map(random_job, range(100))), count))
    assert len(drawn) == count
    jobs = corners + drawn
    results = RUNNERS[target](jobs, tmp_path)
    assert disagreements(jobs, results)[:10] == []
    assert (-math.inf, OK) in results[0]
    assert FAULT in {status for _, status in results[1]}


def test_a_choice_that_is_a_number_is_passed_as_that_number():
    codes = numbered_choices_job().plan.codes
    assert codes == {"a": 2, "b": 4, "3": 3, "0": 0, "1": 1, "-2": -2, "0.5": 5}


@pytest.mark.slow
def test_a_sheet_shows_an_error_where_a_step_overflows(tmp_path):
    job = Job(make_plan(make_rule("formula: min(exp(x), 5)")), [{"x": 1.0}, {"x": 1000.0}])
    ((small, large),) = RUNNERS["soffice"]([job], tmp_path)
    assert small == (pytest.approx(math.e), OK)
    assert large[1] == BEYOND
