"""What the Editor keeps, writes and says, without a browser."""

import random
import shutil

import pytest

from maskengine.errors import InputError
from maskengine.rulefile.starter import starter_text
from maskengine.text import paths
from maskengine.workbench import folder as folder_module
from maskengine.workbench.editor import checking, starting
from maskengine.workbench.editor.open_file import OpenFile
from maskengine.workbench.editor.rule_files import MAX_CHARACTERS, stored_from
from maskengine.workbench.editor.unsaved import Unsaved, UnsavedTexts
from maskengine.workbench.folder import ChangedOnDisk, Folder
from maskengine.workbench.rules import files_named_in, rules_in
from maskengine.workbench.source_texts import source_names, store_source

USER = """\
format: 1
document: {id: USER}
inputs: {phi: {unit: deg, min: 0, max: 180}, frequency: {unit: GHz}}
rules:
  lower:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {base: {rule: STARTER/mask}}
    formula: base - 3
    examples: [{given: {phi: 10, frequency: 12}, expect: 2.00}]
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.yaml").write_text(starter_text())
    return Folder(tmp_path)


def checked(folder, name, text):
    return checking.check(name, text, files_named_in(folder, name, text))


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_an_edit_changes_only_its_own_bytes(codec):
    chance = random.Random(codec)
    for _ in range(100):
        ends = chance.sample(["\n", "\r\n", "\r"], chance.randint(1, 3))
        mark = "\ufeff" * (codec != "utf-8" or chance.random() < 0.5)
        lines = [f"k{n}: φ\u00a0📡 \t{chance.choice(ends)}" for n in range(chance.randint(1, 9))]
        whole = mark + "".join(lines) + chance.choice(["", "# end"])
        stored = stored_from("a.yaml", whole.encode(codec), "1")
        key = f"k{chance.randrange(len(lines))}"
        for old, new in [("", ""), (key, "other")]:
            assert stored.encoded(stored.text.replace(old, new)) == whole.replace(old, new).encode(
                codec
            )
        edited = stored.text.replace(key, chance.choice(["\n\n", "x\n\ny"]))
        assert stored_from("a.yaml", stored.encoded(edited), "2").text == edited


def test_a_file_past_the_limit_is_refused(folder):
    (folder.root / "a.yaml").write_text("#" * (MAX_CHARACTERS + 1))
    with pytest.raises(InputError, match="limit of 200000 characters"):
        OpenFile(folder, UnsavedTexts(folder), "a.yaml")


def test_a_built_in_file_is_never_written(tmp_path, monkeypatch):
    (tmp_path / "rules").mkdir()
    shutil.copy(paths.RULES / "itu-r/S.465-6.yaml", path := tmp_path / "rules/S.465-6.yaml")
    monkeypatch.setattr(folder_module, "_BUILT_IN", (tmp_path / "rules",))
    folder, before = Folder(tmp_path), path.read_bytes()
    file = OpenFile(folder, UnsavedTexts(folder), "rules/S.465-6.yaml")
    file.set_text(file.text + "# mine\n")
    for over in (None, file.disk):
        with pytest.raises(InputError, match="built-in"):
            file.save(over)
    assert path.read_bytes() == before
    starting.save_copy(folder, "mine.yaml", file.text)
    assert (tmp_path / "mine.yaml").read_text().endswith("# mine\n")


def test_the_texts_of_closed_tabs_come_back_one_by_one(folder):
    unsaved = UnsavedTexts(folder)
    version = folder.version("a.yaml")
    for time, text in enumerate(["older", "newer"]):
        unsaved.keep(Unsaved(str(time) * 32, "a.yaml", text, version, time))
    folder.private("unsaved/broken.json").write_text("{")
    first = OpenFile(folder, unsaved, "a.yaml")
    assert [other.text for other in first.others()] == ["older"]
    texts = [first.text] + [OpenFile(folder, unsaved, "a.yaml").text for _ in range(2)]
    assert texts == ["newer", "older", starter_text()]
    assert sorted(kept.text for kept in unsaved.all()) == ["newer", "older"]


@pytest.mark.parametrize("now", [b"other: 1\n", b"\xb0\n", None])
def test_text_that_comes_back_does_not_replace_a_newer_file(folder, now):
    OpenFile(folder, UnsavedTexts(folder), "a.yaml").set_text("mine")
    path = folder.root / "a.yaml"
    path.write_bytes(now) if now else path.unlink()
    file = OpenFile(folder, UnsavedTexts(folder), "a.yaml")
    assert (file.text, file.is_behind) == ("mine", True)
    with pytest.raises(ChangedOnDisk):
        file.save()
    assert (path.read_bytes() if path.exists() else None) == now


def test_a_folder_that_takes_no_record_is_told(folder):
    (folder.root / ".maskengine").write_text("in the way")
    file = OpenFile(folder, UnsavedTexts(folder), "a.yaml")
    file.set_text("mine")
    assert "cannot be made" in file.not_kept
    file.save()
    assert (folder.root / "a.yaml").read_text() == "mine"


def test_a_text_is_checked_with_the_files_that_it_uses(folder):
    (folder.root / "other.yaml").write_text(starter_text().replace("STARTER", "OTHER"))
    found = checked(folder, "user.yaml", USER)
    assert list(found.others) == ["a.yaml"]
    assert checking.examples_of(found.file) == checking.Examples(1, [])
    said = checking.describe_edit("user.yaml", USER, USER.replace("- 3", "- 1.5"), found.others)
    assert "looser; largest change 1.50 dB" in said

    (folder.root / "a.yaml").write_text(starter_text().replace("log10(phi)", "log10(phy)"))
    (fault,) = checked(folder, "user.yaml", USER).marks
    assert (fault.line, fault.message) == (9, "this rule rests on a.yaml, which has faults")


def test_an_id_that_is_taken_is_told(folder):
    (fault,) = checked(folder, "b.yaml", starter_text()).marks
    assert "is also that of a.yaml" in fault.message
    replacing = checked(folder, "b.yaml", starter_text().replace("STARTER", "S.465-6"))
    assert replacing.cautions == ["With this id, b.yaml replaces the built-in S.465-6."]


def test_a_new_file_replaces_nothing_and_takes_no_id(folder):
    for typed, said in [("a", "already exists"), (" ", "no name"), ("../b", "outside")]:
        with pytest.raises(InputError, match=said):
            starting.new_name(folder, typed)
    starting.start(folder, starting.new_name(folder, "S.465-6"), "S.465-6")
    starting.start(folder, starting.new_name(folder, "sub/STARTER"))
    assert rules_in(folder).own == {
        "STARTER": "a.yaml",
        "my-S.465-6": "S.465-6.yaml",
        "my-STARTER": "sub/STARTER.yaml",
    }


@pytest.mark.parametrize("stem", ["b", "2"])
@pytest.mark.parametrize("written", ["STARTER", "'STARTER'", "\n    STARTER"])
def test_a_copy_of_broken_text_leaves_the_original_in_use(folder, stem, written):
    text = starter_text().replace("id: STARTER", f"id: {written}")
    broken = "broken: [{rule: STARTER/mask}\n"
    starting.save_copy(folder, f"{stem}.yaml", f"# id: OLD\n{text}{broken}")
    assert rules_in(folder)["STARTER/mask"].unit == "dBW/4kHz"
    copy = folder.root / f"{stem}.yaml"
    mended, _, rest = copy.read_text().partition("broken:")
    assert mended.startswith("# id: OLD\n") and rest == f" [{{rule: {stem}/mask}}\n"
    copy.write_text(mended)
    assert rules_in(folder).own == {"STARTER": "a.yaml", stem: copy.name}


def test_only_a_text_that_can_be_read_is_taken_as_a_source(folder):
    with pytest.raises(InputError, match="was not taken"):
        store_source(folder, "a.png", b"x")
    store_source(folder, "a.markdown", b"x")
    assert source_names(folder) == folder.files(under="uploads") == ["uploads/a.markdown"]
