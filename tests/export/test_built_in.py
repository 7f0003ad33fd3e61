"""Every built-in rule, in every target, against the engine."""

from dataclasses import replace

import pytest
from export_cases import job_for
from export_targets import FAULT, INVALID, MISSING, NOT_SPECIFIED, OK, RUNNERS, disagreements

import maskengine

FIXED = [
    ("RA.1631-0/average", {"diameter": 100, "frequency": 1.42}),
    ("RA.1631-0/average", {"diameter": 3, "wavelength": 0.21}),
    ("RA.1631-0/bessel", {"d_over_lambda": 2000}),
    ("F.1245-2/average", {"diameter": 0.9, "wavelength": 0.009, "g_max": 44}),
    ("F.1245-2/average", {"g_max": 52}),
    ("F.1245-2/generalized", {"d_over_lambda": 50}),
    ("S.524-9/30ghz", {"elevation": 10, "stations": 4, "small_antenna": False}),
    ("RA.1631-0/typical-gain", {"frequency": 1.42}),
    ("S.524-9/14ghz", {"phi": 7, "emission": "scpc-fm"}),
]


@pytest.fixture(scope="module")
def jobs():
    tried = set()
    found = [job_for(rule, tried=tried) for rule in maskengine.load().values()]
    found += [
        job_for(maskengine.rule(rule_id).bind(**fixed), tried=tried) for rule_id, fixed in FIXED
    ]
    found += [job_for(maskengine.rule("F.1245-2/average"), 25, ["d_over_lambda", "phi", "g_max"])]
    found += [job_for(maskengine.rule("S.524-9/30ghz"), 25, ["phi", "small_antenna"])]
    return found


@pytest.mark.slow
@pytest.mark.parametrize("target", RUNNERS)
def test_targets_agree_with_the_engine(target, jobs, tmp_path):
    if target in ("soffice", "stored"):
        # A row of a sheet costs far more than a call.
        jobs = [replace(job, cases=job.cases[:: len(job.cases) // 60 * 2 + 1]) for job in jobs]
    results = RUNNERS[target](jobs, tmp_path)
    assert disagreements(jobs, results)[:10] == []
    # The first case is what a new workbook shows.
    assert [j.plan.rule.id for j, own in zip(jobs, results, strict=True) if own[0][1] != OK] == []
    statuses = {status for own in results for _, status in own}
    assert statuses - {FAULT} == {OK, NOT_SPECIFIED, INVALID, MISSING}
