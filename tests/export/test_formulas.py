"""Each function and each odd corner of the format, and random rules, in every host."""

import math

import pytest
from export_corners import corner_jobs, reference_job
from export_hosts import BEYOND, FAULT, HOSTS, OK, Job, disagreements
from export_random import random_job
from support import make_rule

from maskengine.export.plan import make_plan


@pytest.mark.parametrize("host", HOSTS)
def test_corners_and_random_rules(host, tmp_path):
    corners = [*corner_jobs(), reference_job()]
    drawn = [job for seed in range(10 if host == "soffice" else 25) if (job := random_job(seed))]
    assert len(drawn) > 6
    jobs = corners + drawn
    results = HOSTS[host](jobs, tmp_path)
    wrong = disagreements(jobs, results)
    if host == "soffice":
        # A sheet may fail to follow an infinity, but then it must show #NUM!.
        wrong = [each for each in wrong if each[0][:4] != "seed" or each[2][1] < FAULT]
    assert wrong[:10] == []
    assert (-math.inf, OK) in results[0]
    assert FAULT in {status for _, status in results[1]}


def test_a_sheet_shows_an_error_where_a_step_overflows(tmp_path):
    job = Job(make_plan(make_rule("formula: min(exp(x), 5)")), [{"x": 1.0}, {"x": 1000.0}])
    ((small, large),) = HOSTS["soffice"]([job], tmp_path)
    assert small == (pytest.approx(math.e), OK)
    assert large[1] == BEYOND
