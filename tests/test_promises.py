"""What was released stays: names, flags, JSON keys, fingerprints, and the files that users saved.

`saved/released.json` is the record that `surface.py` made. Entries are added, and never changed.
"""

import json
import pickle

import numpy as np
import pytest
import surface
from support import ROOT

import maskengine
from maskengine.epfd import load_study, run_study

SAVED = ROOT / "tests/saved"
RELEASED = json.loads((SAVED / "released.json").read_text(encoding="utf-8"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    surface.lay_out(tmp_path)
    monkeypatch.chdir(tmp_path)


def test_every_released_rule_keeps_its_id_and_its_fingerprint():
    now = surface.fingerprints()
    assert len(RELEASED["fingerprints"]) >= 63
    assert {key: now.get(key) for key in RELEASED["fingerprints"]} == RELEASED["fingerprints"]


def broken_calls(released, now):
    """The parameters that are gone, moved or changed, and the new ones that a call must give."""
    places = [parameter for parameter in released if parameter[1] in POSITIONAL]
    moved = [old for index, old in enumerate(places) if now[index : index + 1] != [old]]
    changed = [old for old in released if old not in now]
    required = [new for new in now if new not in released and new[2] is None]
    return moved + changed + [new for new in required if not new[1].startswith("VAR_")]


@pytest.mark.parametrize(
    "now",
    [
        lambda b, a, *, c=1: None,
        lambda a, b, *, c=2: None,
        lambda a, b, *, d=1: None,
        lambda a, b, *, c=1, d: None,
        lambda a, *, b, c=1: None,
    ],
)
def test_a_changed_signature_is_seen(now):
    released = surface.parameters(lambda a, b, *, c=1: None)
    assert broken_calls(released, surface.parameters(now))
    assert not broken_calls(released, surface.parameters(lambda a, b, e=0, *, c=1, d=0: None))


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_public_name_takes_the_calls_that_it_took(name):
    released, now = RELEASED["names"][name], surface.public_names()[name]
    assert set(released.get("bases", ())) <= set(now.get("bases", ()))
    if "parameters" in released:
        assert broken_calls(released["parameters"], now["parameters"]) == []
    for member, parameters in released.get("members", {}).items():
        assert member in now["members"]
        if parameters is not None:
            assert broken_calls(parameters, now["members"][member]) == [], member


@pytest.mark.slow
def test_results_keep_their_attributes(folder):
    assert set(RELEASED["attributes"]) - set(surface.result_attributes()) == set()


def test_every_flag_is_as_it_was():
    now = surface.flags()
    for command, flags in RELEASED["flags"].items():
        for flag, released in flags.items():
            found = now[command][flag]
            assert set(released["choices"]) <= set(found["choices"]), (command, flag)
            if (released["values"], found["values"]) == ("one", "many"):
                # A flag that becomes repeatable still takes one value.
                found = {**found, "values": "one"}
            assert {**found, "choices": released["choices"]} == released, (command, flag)


@pytest.mark.slow
@pytest.mark.parametrize("command", RELEASED["json"])
def test_a_command_writes_the_json_keys_that_it_wrote(command, folder):
    assert set(RELEASED["json"][command]) - set(surface.json_keys(command)) == set()


def test_every_command_has_its_json_pinned():
    with_json = {name for name, flags in RELEASED["flags"].items() if "--format" in str(flags)}
    assert {command.split()[0] for command in RELEASED["json"]} == with_json
    assert set(RELEASED["flags"]) - with_json == {"", "serve"}


def test_a_rule_file_of_format_1_opens_and_keeps_its_fingerprint():
    rule = maskengine.load(SAVED / "rules-format-1.yaml")["DEMO-2/envelope"]
    value = rule(phi=10, diameter=1.2, frequency=12.5, cover="radome")
    assert value == pytest.approx(30 - 25 + (0.5 + 1.5) / 2)
    assert rule.fingerprint == "351518eceb63e4de368ed899295993ea"


def test_rules_pickled_by_the_first_release_open():
    saved = pickle.loads((SAVED / "rules.pickle").read_bytes())
    assert saved["rule"](phi=10, mode="b") == pytest.approx(30 - 25 - 3)
    assert saved["rule"].fingerprint == "ed66e6b07646eec1356dce29516592a6"
    np.testing.assert_allclose(saved["bound"](phi=10), [6, 6.5])
    assert saved["bound"].fingerprint == "b4416b115bbcc9bffd43a8f0679ca09c"
    assert saved["library"]["DEMO-3/one"].fingerprint == saved["rule"].fingerprint
    assert "30 - 25 * log10(10)" in str(saved["explanation"])
    assert "Note 1" in saved["rule"]._repr_html_()


def test_a_scenario_of_format_1_opens_with_its_result_tables():
    result = run_study(load_study(SAVED / "scenario-format-1.yaml"))
    maxima = {system.name: system.max_epfd for system in result.systems}
    # The highest cell of each saved table, and what the first release simulated.
    tables = {"List": -135.8188, "Table": -139.8053, "Workbook": -139.8053}
    assert maxima == pytest.approx({"Simulated": -133.98, **tables}, abs=0.005)
    assert result.max_epfd == pytest.approx(-131.79, abs=0.005)
