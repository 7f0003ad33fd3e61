"""What was released stays: saved files, rule ids and the fingerprints quoted in filings."""

import pytest
from support import ROOT

import maskengine

SAVED = ROOT / "tests/saved"


def test_a_rule_file_of_format_1_opens_and_keeps_its_fingerprint():
    rule = maskengine.load(SAVED / "rules-format-1.yaml")["DEMO-2/envelope"]
    value = rule(phi=10, diameter=1.2, frequency=12.5, cover="radome")
    assert value == pytest.approx(30 - 25 + (0.5 + 1.5) / 2)
    assert rule.fingerprint == "351518eceb63e4de368ed899295993ea"


def test_every_released_rule_id_is_still_there():
    released = (SAVED / "rule-ids.txt").read_text().split()
    assert released
    assert set(released) <= set(maskengine.load())
