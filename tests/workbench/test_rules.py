"""Which of the folder's files the workbench answers from."""

import pytest
from support import ROOT

from maskengine.errors import RuleFileError
from maskengine.workbench.folder import Folder
from maskengine.workbench.rules import rules_in

ORBITA = (ROOT / "examples/orbita.yaml").read_text(encoding="utf-8")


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
