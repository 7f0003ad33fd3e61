"""Which of the folder's files the workbench answers from."""

import pytest
from support import ROOT

from maskengine.errors import RuleFileError
from maskengine.rulefile.reader import MAX_BYTES
from maskengine.workbench.folder import Folder
from maskengine.workbench.rules import rules_in

ORBITA = (ROOT / "examples/orbita.yaml").read_text(encoding="utf-8")
FLAT = """\
format: 1
document:
  id: S.524-9
  title: Flat
inputs: {phi: {unit: deg, min: 0, max: 180}}
rules: {30ghz: {ref: a, kind: limit, unit: dBW/40kHz, formula: 7 + 0 * phi}}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rule_files_are_found_among_other_yaml(tmp_path, encoding):
    (tmp_path / "below").mkdir()
    (tmp_path / "below/mine.YML").write_text(ORBITA, encoding=encoding, newline="\r\n")
    (tmp_path / "antenna.yaml").write_text("format: 1\ncuts:\n  - file: a.csv\n")
    rules = rules_in(Folder(tmp_path))
    assert (rules.own, rules.faults) == ({"ORBITA-1": "below/mine.YML"}, [])


def test_a_link_out_of_the_folder_is_not_read(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "outside.yaml").write_text(ORBITA, encoding="utf-8")
    (tmp_path / "folder/link.yaml").symlink_to(tmp_path / "outside.yaml")
    assert rules_in(Folder(tmp_path / "folder")).own == {}


def test_a_broken_replacement_withholds_its_document_and_those_that_use_it(tmp_path):
    (tmp_path / "acme.yaml").write_bytes((ROOT / "examples/acme.yaml").read_bytes())
    (tmp_path / "copy.yaml").write_text("format: 1\ndocument:\n  id: S.524-9\nrules: [\n")
    rules = rules_in(Folder(tmp_path))
    for rule_id in ("S.524-9/30ghz", "ACME-1/mask"):
        with pytest.raises(RuleFileError, match=r"copy\.yaml"):
            rules[rule_id]
    assert rules["RA.1631-0/average"].unit == "dBi"


def test_neither_of_two_files_with_one_id_answers(tmp_path):
    for name in ("a.yaml", "b.yaml"):
        (tmp_path / name).write_text(ORBITA, encoding="utf-8")
    with pytest.raises(RuleFileError, match="is also that of"):
        rules_in(Folder(tmp_path))["ORBITA-1/limit"]


def indented(text):
    return "".join(f"  {line}" for line in text.splitlines(keepends=True))


def test_an_indented_file_replaces_its_document_and_a_broken_one_withholds_it(tmp_path):
    path, folder = tmp_path / "mine.yaml", Folder(tmp_path)
    path.write_text(indented(FLAT))
    assert rules_in(folder)["S.524-9/30ghz"](phi=3) == 7
    path.write_text(indented(FLAT + "more: [\n"))
    with pytest.raises(RuleFileError, match=r"mine\.yaml"):
        rules_in(folder)["S.524-9/30ghz"]
    assert rules_in(folder).cautions == []


def test_other_yaml_with_a_nested_key_of_that_name_is_no_rule_file(tmp_path):
    (tmp_path / "lint.yaml").write_text('tool:\n  "rules": [a, b]\n')
    assert rules_in(Folder(tmp_path)).faults == []


@pytest.mark.parametrize(
    "text",
    [
        FLAT.replace("id: ", "id "),
        "# id: OLD-1\n" + FLAT.replace("id: ", "id "),
        FLAT.replace("id: ", "name: "),
        FLAT.replace("S.524-9", "S.524 -9"),
        FLAT + "#" * MAX_BYTES,
    ],
    ids=["no colon", "one in a comment", "no id", "no valid id", "too large"],
)
def test_a_faulty_file_whose_id_cannot_be_read_is_a_caution(tmp_path, text):
    (tmp_path / "mine.yaml").write_text(text)
    (caution,) = rules_in(Folder(tmp_path)).cautions
    assert caution.startswith("mine.yaml is not used") and "built-in" in caution


def test_a_file_that_is_saved_again_in_a_readable_encoding_counts(tmp_path):
    path, folder = tmp_path / "mine.yaml", Folder(tmp_path)
    for encoding, own in [("cp1252", {}), ("utf-8", {"S.524-9": "mine.yaml"})]:
        path.write_text(f"# März\n{FLAT}", encoding=encoding)
        assert rules_in(folder).own == own
