"""Rules from text and dicts, and libraries that share nothing."""

import json
import multiprocessing
import pickle
import sys
import threading
import time
from decimal import Decimal
from types import MappingProxyType

import numpy as np
import pytest
from astropy import units as u
from ruamel.yaml import YAML
from support import ROOT, rule_file

import maskengine
from maskengine import RuleFileError, UnknownRuleError


def document(**body):
    rule = {"ref": "1", "kind": "quantity", "unit": "dB", **body}
    return {"format": 1, "document": {"id": "T-1"}, "inputs": {"x": {}}, "rules": {"r": rule}}


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(ROOT.glob("rules/*/*.yaml")), ids=lambda path: path.stem)
def test_a_file_read_into_a_dict_computes_the_same(path):
    library = maskengine.loads(data := YAML(typ="safe").load(path))
    assert library.replaced == {path.stem: "<document 1>"}
    for rule_id in (f"{path.stem}/{name}" for name in data["rules"]):
        assert library[rule_id].fingerprint == maskengine.rule(rule_id).fingerprint


def test_text_json_and_dicts_load_together_and_pickle():
    base = "\ufeff" + rule_file("formula: 2 * x", document="B-1").replace("\n", "\r\n")
    user = document(where={"b": {"rule": "B-1/r"}}, formula="b + 1", title="Ångström “x”\t\\")
    for form in (user, json.dumps(user), MappingProxyType(user)):
        library = pickle.loads(pickle.dumps(maskengine.loads(form, base)))
        assert library["T-1/r"](x=3) == 7
        assert library["T-1/r"].title == "Ångström “x” \\"


def test_numbers_as_databases_and_numpy_give_them():
    points = {0: Decimal("1.5"), 1e-7: np.int64(2), 2.5: np.float32(4)}
    table = {"over": "x", "interpolate": "linear", "points": points}
    assert maskengine.loads(document(table=table))["T-1/r"](x=[0, 1e-7, 2.5]).tolist() == [
        1.5,
        2,
        4,
    ]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            document(formula="2 * y"),
            r'(?s)<document 1>:\d+:\d+: unknown name .*"formula": "2 \* y"',
        ),
        (document(formula={1, 2}), "it holds a set"),
        (document(formula=3 * u.rad), "it holds a Quantity"),
        (document(formula=float("nan")), "NaN"),
        ([document(formula=1)], "this is a list, not text or a dict"),
        ("", "empty"),
        ("rules.yaml", r"(?s)<document 1>:1:1.*give it to load\(\)"),
    ],
)
def test_faults_in_what_is_given(given, words):
    with pytest.raises(RuleFileError, match=words):
        maskengine.loads(given)


@pytest.mark.parametrize("given", [document(formula=1), rule_file("formula: 1")])
def test_load_points_to_loads(given):
    with pytest.raises(RuleFileError, match=r"give it to loads\(\)"):
        maskengine.load(given)


@pytest.mark.slow
def test_a_built_in_file_does_not_replace_itself():
    assert maskengine.load(ROOT / "rules/itu-r/S.524-9.yaml").replaced == {}


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_while_another_thread_reads_a_file(monkeypatch):
    library, reading = maskengine.load(), threading.Event()
    link = library._linker.link

    def slow_link(draft):
        reading.set()
        time.sleep(0.2)
        return link(draft)

    def in_child():
        sys.exit(library["S.524-9/30ghz"](phi=8) != -2)

    monkeypatch.setattr(library._linker, "link", slow_link)
    reader = threading.Thread(target=library.get, args=["RA.1631-0/average"])
    reader.start()
    reading.wait()
    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    child.join(30)
    reader.join()
    assert child.exitcode == 0


def test_libraries_share_nothing():
    data = document(formula="x + 1")
    one = maskengine.loads(data)
    data["rules"]["r"]["formula"] = "x + 2"
    two = maskengine.loads(data)
    for x in (0, 0, [0], [0]):
        assert (one["T-1/r"](x=x), two["T-1/r"](x=x)) == (1, 2)
    assert "T-1/r" not in maskengine.load()
    with pytest.raises(UnknownRuleError):
        maskengine.rule("T-1/r")


@pytest.mark.slow
@pytest.mark.parametrize("rule_id", ["S.524", "S.524/30ghz", "s.524/30ghz"])
def test_an_id_without_its_edition_lists_the_editions(rule_id, cli):
    library = maskengine.loads(rule_file("formula: x", document="S.524-10"))
    with pytest.raises(UnknownRuleError, match="the editions here are S.524-9, S.524-10$"):
        library[rule_id]
    done = cli("eval", rule_id, "phi=3")
    assert done.status == 2 and "the editions here are S.524-9" in done.err
