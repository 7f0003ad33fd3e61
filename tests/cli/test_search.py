import runpy
from pathlib import Path

import pytest
from support import ROOT

import maskengine
from maskengine.analysis.finding import mentions
from maskengine.rulefile.listing import INDEX, indexed


def found(cli, *words):
    return {rule["id"] for rule in cli("list", *words, "--format", "json").json["rules"]}


@pytest.mark.slow
def test_by_words_in_any_case(cli):
    assert found(cli, "bo.1900", "CROSS") == {"BO.1900-0/cross-polar"}
    assert cli("list", "gazebo").out == "No rule matches.\n"


@pytest.mark.slow
@pytest.mark.parametrize("frequency", ["14.25", "14250 MHz"])
def test_by_frequency_and_kind(cli, frequency):
    ids = found(cli, f"frequency={frequency}", "--kind", "limit")
    assert {"S.524-9/14ghz", "S.524-9/14ghz-fm-tv", "47CFR25.218-2019/f1"} <= ids
    others = {"S.524-9/30ghz", "47CFR25.218-2019/h1", "F.1245-2/average", "M.1642-2/epfd-limit"}
    assert ids.isdisjoint(others)


@pytest.mark.slow
def test_a_table_with_no_row_there_is_left_out(cli):
    assert "RA.1631-0/typical-gain" in found(cli, "frequency=1.42")
    assert "RA.1631-0/typical-gain" not in found(cli, "frequency=1.5")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("word", "message"),
    [("frequncy=14", "did you mean 'frequency'"), ("frequency=14250", "at most 1000 GHz")],
)
def test_a_slip_is_no_empty_search(cli, word, message):
    done = cli("list", word)
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize("name", ["REC-580-6", "Rec. ITU-R S.580-6", "s580 6"])
def test_by_a_name_with_other_punctuation(cli, name):
    ids = found(cli, name)
    assert "S.580-6/objective" in ids
    assert not any(rule_id.startswith("S.524") for rule_id in ids)


def test_a_phrase_is_not_found_across_punctuation_inside_a_number():
    assert mentions("Appendix 30B pattern", ["appendix-30 B"])
    assert not mentions("Appendix 30B pattern", ["appendix-3"])
    assert not mentions("Appendix 30B pattern", ["?"])


def test_alone_it_gives_a_line_for_each_document(cli):
    lines = [line.split() for line in cli("list").out.splitlines() if line.startswith("  ")]
    assert sorted(line[0] for line in lines) == sorted(maskengine.load().documents)
    assert ["BO.1900-0", "2", "patterns"] in [line[:3] for line in lines]


def test_a_document_is_shown_in_summary(cli):
    summary, whole = cli("show", "S.524-9").out, cli("show", "S.524-9", "--verbose").out
    assert "30ghz-small-antenna" in summary and summary.count("\n") < 30
    assert "19 - 25 * log10(phi)" in whole and "19 - 25" not in summary


@pytest.mark.slow
def test_the_index_is_that_of_the_built_in_files():
    current = runpy.run_path(str(ROOT / "rules/index.py"))["current_index"]()
    assert INDEX.read_text(encoding="utf-8") == current, "run python rules/index.py"


def test_the_index_is_not_believed_of_a_changed_file_or_of_one_that_uses_it():
    def text_of(changed):
        return lambda name: (
            (ROOT / f"rules/itu-r/{name}.yaml").read_text() + "#" * (name == changed)
        )

    assert indexed("S.580-6", "file", text_of("S.524-9")).uses == ["S.465-6"]
    assert indexed("S.580-6", "file", text_of("S.580-6")) is None
    assert indexed("S.580-6", "file", text_of("S.465-6")) is None


def test_a_file_that_replaces_a_document_is_listed_in_its_place(cli):
    text = (ROOT / "rules/itu-r/S.524-9.yaml").read_text()
    Path("mine.yaml").write_text(text.replace("Limit at 13 and 14 GHz", "Gazebo"))
    assert "S.524-9/14ghz" in found(cli, "gazebo", "--rules", "mine.yaml")


@pytest.mark.parametrize(
    ("word", "rule"), [("eirp", "S.524-9/14ghz"), ("WiFi", "47CFR15.407-2026/b7")]
)
def test_by_a_word_without_its_stops_or_hyphens(cli, word, rule):
    ids = found(cli, word)
    assert rule in ids and "S.465-6/reference" not in ids


def test_a_title_that_many_rules_share_comes_with_its_documents(cli):
    assert "Co-polar pattern (Appendix 8 earth-station pattern" in cli("list", "APERR_001").out
