"""How a rule says that it is to be measured."""

import json
import pickle

import pytest
from support import rule_file

import maskengine

FULL = (
    "resolution: 30 kHz, or_wider: true, detectors: [peak, average], reference: mean, about: Slow"
)


def text_of(keys, unit="dBc/30kHz"):
    return rule_file(f"formula: x\nmeasurement: {{ref: Note 2, {keys}}}", unit=unit, kind="limit")


def rule_of(keys, unit="dBc/30kHz"):
    return maskengine.loads(text_of(keys, unit))["T-1/r"]


def test_it_is_given_as_data_and_in_words(cli, tmp_path):
    data = json.loads(json.dumps(pickle.loads(pickle.dumps(rule_of(FULL))).to_dict()))
    assert data["measurement"] == {
        "ref": "Note 2",
        "resolution_hz": 30000,
        "or_wider": True,
        "detectors": ["average", "peak"],
        "reference": "mean",
        "about": "Slow",
    }
    (tmp_path / "t.yaml").write_text(text_of(FULL))
    shown = " ".join(cli("show", "T-1/r", "--rules", "t.yaml").out.split())
    assert "30 kHz or wider; average or peak detector; 0 dB is the mean output power" in shown
    assert "Slow" in shown


def test_the_settings_are_in_the_fingerprint_and_the_wording_is_not():
    def after(old, new):
        return rule_of(FULL.replace(old, new)).fingerprint

    same = [("30 kHz", "30000Hz"), ("peak, average", "average, peak"), ("Slow", "Fast")]
    other = [("30 kHz", "3 kHz"), ("true", "false"), ("peak, ", ""), ("mean", "peak")]
    assert {after(*edit) for edit in same} == {rule_of(FULL).fingerprint}
    assert len({after(*edit) for edit in [*other, same[0]]}) == 5


def test_the_diff_reports_another_setting(cli, tmp_path):
    (tmp_path / "old.yaml").write_text(text_of(FULL))
    (tmp_path / "new.yaml").write_text(text_of(FULL.replace("30 kHz", "10 kHz")))
    done = cli("diff", "old.yaml", "new.yaml")
    assert done.status == 1
    assert "undetermined" in done.out
    assert "resolution 10 kHz" in done.out


@pytest.mark.parametrize(
    ("keys", "unit", "message"),
    [
        *((f"resolution: {x}", "dBc", "not a bandwidth") for x in (30, "3 m", "0 Hz", "wide")),
        ("resolution: 1e999 Hz", "dBc", "not a bandwidth"),
        ("or_wider: true", "dBc", "goes with 'resolution'"),
        ("reference: mean", "dBm/MHz", "has no reference level"),
        ("reference: carrier", "dBc", "cannot be 'carrier'"),
        ("detectors: [rms]", "dBc", "cannot be 'rms'"),
    ],
)
def test_faults(keys, unit, message):
    with pytest.raises(maskengine.RuleFileError, match=message):
        rule_of(keys, unit)
