"""`maskengine audit` and `maskengine diff`."""

import shutil
from pathlib import Path

import pytest
from support import ROOT

import maskengine

RULES = (ROOT / "examples/orbita.yaml").read_text()
SOURCE = ROOT / "examples/orbita.txt"
ACME = (ROOT / "examples/acme.yaml").read_text()


def write(name, text=RULES):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


def test_only_errors_give_status_1(cli):
    sound = cli("audit", write("a.yaml"), "--format", "json")
    assert sound.status == 0
    assert {each["severity"] for each in sound.json["findings"]} == {"note"}
    assert sound.json["documents"][0]["compared"] is False
    faulty = cli("audit", write("b.yaml", RULES.replace("<= 7:", "< 7:")), "--format", "json")
    (gap,) = (each for each in faulty.json["findings"] if each["severity"] == "error")
    assert faulty.status == 1
    assert (gap["kind"], gap["rule"], gap["file"]) == ("gap", "ORBITA-1/limit", "b.yaml")
    assert RULES.split("\n")[gap["line"] - 1].strip().startswith("7 < phi")
    assert gap["inputs"] == {"phi": 7}


def test_files_that_use_each_other_or_share_an_id(cli):
    write("rules/a.yaml")
    write(
        "rules/b.yaml", ACME.replace("S.524-9/30ghz", "ORBITA-1/limit").partition("    examples")[0]
    )
    for words in (["rules"], ["rules/b.yaml", "rules/a.yaml"], ["rules/a.yaml", write("c.yaml")]):
        done = cli("audit", *words, "--format", "json")
        assert (done.status, len(done.json["documents"])) == (0, 2)
    assert cli("audit", "ACME-1", "--rules", "rules").status == 0


def test_a_source_file(cli):
    done = cli("audit", write("a.yaml"), "--source", SOURCE, "--format", "json")
    assert (done.status, done.json["documents"][0]["compared"]) == (0, True)
    assert (
        cli("audit", write("b.yaml", RULES.replace("36 -", "63 -")), "--source", SOURCE).status == 1
    )


def test_a_folder_without_a_document_s_text_neither_fails_nor_passes_it(cli):
    write("texts/readme.txt", "nothing")
    assert cli("audit", write("a.yaml"), "--source", "texts").status == 3
    shutil.copy(SOURCE, "texts/ORBITA-1.txt")
    done = cli("audit", "a.yaml", "M.1642-2", "--source", "texts")
    assert done.status == 0
    assert "Not compared with a source text: M.1642-2\n" in done.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["audit", "S.524"], "S.524-9"),
        (["audit", "S.524-9/30ghz"], "name its document"),
        (["audit", "gone.yaml"], "gone.yaml"),
        (["audit", "bad.yaml"], "bad.yaml:"),
        (["audit", "a.yaml", "--source", "gone.pdf"], "no such file"),
        (["audit", "--source", SOURCE], "name that document"),
        (["audit", "a.yaml", "--report", "a.yaml"], "must end in .html"),
        (["audit", "a.yaml", "--report", "gone/a.html"], "does not exist"),
        (["diff", "a.yaml", "bad.yaml"], "bad.yaml:"),
        (["diff", "a.yaml", "."], "is a folder"),
        (["diff", "a.yaml", "a.yaml", "staions=2"], "did you mean 'stations'"),
        (["diff", "a.yaml", "a.yaml", "stations=0"], "at least 1"),
        (["diff", "a.yaml", "a.yaml", "phi=0:180:0.0001"], "20000 values"),
    ],
)
def test_bad_input(cli, words, message):
    write("a.yaml")
    write("bad.yaml", RULES.replace("log10", "log"))
    done = cli(*words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert Path("a.yaml").read_text() == RULES


def test_a_caution_is_repeated(cli):
    write(
        "a.yaml", RULES.replace("  title: Off-axis em", "  caution: A draft\n  title: Off-axis em")
    )
    assert "A draft" in cli("audit", "a.yaml").out
    assert "A draft" in cli("diff", "a.yaml", "a.yaml").out


def test_diff(cli):
    write("a.yaml")
    same = cli(
        "diff",
        "a.yaml",
        write("b.yaml", "# Saved on Windows\r\n" + RULES.replace("\n", "\r\n")),
        "--format",
        "json",
    )
    assert (same.status, same.json["changes"]) == (0, [])
    write("b.yaml", RULES.replace("subtract: 10", "subtract: 12"))
    done = cli("diff", "a.yaml", "b.yaml", "stations=100", "--format", "json")
    (change,) = done.json["changes"]
    assert (done.status, change["rule"], change["kind"]) == (1, "ORBITA-1/limit", "changed")
    assert (change["max_difference"], change["direction"]) == (pytest.approx(4), "stricter")
    assert change["effects"][0]["inputs"]["stations"] == 100
    assert "stricter; largest change 4.00 dB" in cli("diff", "a.yaml", "b.yaml", "stations=100").out


def test_diff_of_a_built_in_with_the_file_that_replaces_it(cli):
    text = (ROOT / "rules/itu-r/M.1642-2.yaml").read_text()
    write("mine.yaml", text.replace("formula: -121.5", "formula: -120"))
    for extra in ([], ["--rules", "mine.yaml"]):
        done = cli("diff", "M.1642-2", "mine.yaml", "--format", "json", *extra)
        assert [(c["direction"], c["max_difference"]) for c in done.json["changes"]] == [
            ("looser", 1.5)
        ]


@pytest.mark.slow
def test_the_itu_documents_agree_with_their_source_texts(cli, test_data):
    done = cli("audit", "--source", test_data / "sources", "--format", "json")
    assert [each for each in done.json["findings"] if each["severity"] == "error"] == []
    assert done.status == 0
    compared = {each["document"] for each in done.json["documents"] if each["compared"]}
    files = [*ROOT.glob("rules/itu-r/*.yaml"), *ROOT.glob("rules/apl/*.yaml")]
    assert compared >= {path.stem for path in files}
    left = {
        each["message"].split()[0] for each in done.json["findings"] if each["kind"] == "no-source"
    }
    assert left == set(maskengine.load().documents) - compared
