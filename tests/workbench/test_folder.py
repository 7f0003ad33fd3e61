import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from maskengine.errors import InputError
from maskengine.text import paths
from maskengine.workbench import folder as module
from maskengine.workbench.folder import ChangedOnDisk, Folder, OutsideFolder


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "other.yaml").write_text("other")
    (tmp_path / "mine" / "link.yaml").symlink_to(tmp_path / "other.yaml")
    (tmp_path / "mine" / "up").symlink_to(tmp_path)
    return Folder(tmp_path / "mine")


@pytest.mark.parametrize("name", ["../other.yaml", "link.yaml", "up/other.yaml", "{}/other.yaml"])
def test_nothing_outside_is_read_or_written(mine, tmp_path, name):
    name = name.format(tmp_path)
    with pytest.raises(OutsideFolder):
        mine.read(name)
    with pytest.raises(OutsideFolder):
        mine.write(name, "new")
    assert (tmp_path / "other.yaml").read_text() == "other"


def test_the_list_leaves_out_hidden_files_pipes_and_links_that_leave(mine):
    mine.write("sub/a.YAML", "a")
    mine.write("b.csv", "b")
    mine.private("c.yaml").write_text("c")
    os.mkfifo(mine.root / "pipe.yaml")
    assert mine.files((".yaml",)) == ["sub/a.YAML"]
    assert mine.files() == ["b.csv", "sub/a.YAML"]
    with pytest.raises(InputError, match="no such file"):
        mine.read("pipe.yaml")


def test_a_save_needs_the_version_on_disk(mine):
    first = mine.write("a.yaml", "one")
    with pytest.raises(ChangedOnDisk, match="already exists"):
        mine.write("a.yaml", "two")
    (mine.root / "a.yaml").write_text("theirs")
    with pytest.raises(ChangedOnDisk, match="was changed") as refused:
        mine.write("a.yaml", "two", first)
    assert mine.read("a.yaml").data == b"theirs"
    mine.write("a.yaml", "two", refused.value.version)
    assert mine.read("a.yaml").data == b"two"
    assert sorted(os.listdir(mine.root)) == ["a.yaml", "link.yaml", "up"]


def test_one_of_many_saves_from_the_same_version_wins(mine):
    version = mine.write("a.yaml", "start")
    with ThreadPoolExecutor(8) as pool:
        saves = [pool.submit(mine.write, "a.yaml", str(n), version) for n in range(8)]
    winners = [n for n, save in enumerate(saves) if save.exception() is None]
    assert winners == [int(mine.read("a.yaml").data)]


@pytest.mark.parametrize("name", ["", ".git/config", "a\0b", "a?.yaml", "x" * 300, "a\ud800"])
def test_unfit_names_are_refused(mine, name):
    with pytest.raises(InputError):
        mine.write(name, "x")


def test_built_in_files_are_not_writable():
    with pytest.raises(InputError, match="built-in"):
        Folder(paths.RULES.parent).writable("rules/S.465-6.yaml")


def test_an_upload_replaces_nothing(mine, monkeypatch):
    assert mine.store_upload("../../cut.csv", b"1") == "uploads/cut.csv"
    assert mine.store_upload("C:\\data\\cut.csv", b"1") == "uploads/cut.csv"
    assert mine.store_upload("cut.csv", b"2") == "uploads/cut-2.csv"
    assert mine.store_upload("link.yaml", b"3", under="") == "link-2.yaml"
    assert mine.store_upload("..", b"4") == "uploads/upload"
    assert mine.read("uploads/cut.csv").data == b"1"
    monkeypatch.setattr(module, "MAX_UPLOAD_BYTES", 3)
    with pytest.raises(InputError, match="larger than the limit"):
        mine.store_upload("big.csv", b"1234")
