"""Rule files that other packages bring through the entry point `maskengine.rules`."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import rule_file

import maskengine
from maskengine import RuleFileError, UnknownRuleError
from maskengine.engine import library as library_module

PROJECT = """
[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "acme-masks"
version = "1.0"

[project.entry-points."maskengine.rules"]
acme = "acme_masks.rules"
"""
MASK = rule_file("where: {b: {rule: S.524-9/30ghz}}\nformula: b - x", document="ACME-1")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    project, target = tmp_path_factory.mktemp("project"), tmp_path_factory.mktemp("target")
    (project / "acme_masks" / "rules").mkdir(parents=True)
    (project / "pyproject.toml").write_text(PROJECT)
    (project / "acme_masks" / "__init__.py").write_text("raise SystemExit('it was imported')")
    (project / "acme_masks" / "rules" / "ACME-1.yaml").write_text(MASK)
    options = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    command = [sys.executable, "-m", "pip", "install", *options, "--target", target, project]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return target


@pytest.fixture
def site(installed, tmp_path, monkeypatch):
    """A copy of the installed package that this process sees, to which more can be added."""
    folder = shutil.copytree(installed, tmp_path / "site")
    monkeypatch.syspath_prepend(folder)
    return folder


def add_package(site, entry_point, files=()):
    info = site / "other-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: other\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[maskengine.rules]\n{entry_point}\n")
    (site / "other_masks").mkdir()
    for name, text in dict(files).items():
        (site / "other_masks" / name).write_text(text)


@pytest.mark.slow
def test_python_and_the_command_line_see_an_installed_rule(installed):
    paths = os.pathsep.join([str(installed), *sys.path])

    def output(*words):
        environment = {**os.environ, "PYTHONPATH": paths}
        return subprocess.check_output([sys.executable, *words], env=environment, text=True)

    program = (
        "import maskengine as m; print(m.rule('ACME-1/r')(phi=8, x=1), 'ACME-1/r' in m.load())"
    )
    assert output("-c", program) == "-3.0 True\n"
    assert "-3.00" in output("-m", "maskengine", "eval", "ACME-1/r", "phi=8", "x=1")


@pytest.mark.slow
def test_a_users_file_can_use_or_replace_an_installed_one(site):
    user = rule_file("where: {a: {rule: ACME-1/r}}\nformula: 2 * a")
    assert maskengine.loads(user)["T-1/r"](phi=8, x=1) == -6
    library = maskengine.loads(user, rule_file("formula: x", document="ACME-1"))
    assert library["T-1/r"](x=1) == 2
    assert list(library.replaced) == ["ACME-1"]


def test_only_the_files_in_use_are_read(site, monkeypatch):
    files = {f"N-{n}.yaml": rule_file(f"formula: {n}", document=f"N-{n}") for n in range(200)}
    add_package(site, "other = other_masks", files)
    read, open_installed = [], library_module.open_installed
    monkeypatch.setattr(
        library_module, "open_installed", lambda p: read.append(p) or open_installed(p)
    )
    library = maskengine.load()
    assert library["N-137/r"]() == 137
    assert len(library_module.rule_files(library)) > 200
    assert [os.path.basename(path) for path in read] == ["N-137.yaml"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("entry_point", "files", "words"),
    [
        ("other = missing_masks", {}, "package other.*'missing_masks' leads to no rule files"),
        ("other = other_masks", {}, "leads to no rule files"),
        ("other = other_masks:RULES", {"B-1.yaml": ""}, "must name an installed package"),
        ("no equals sign", {}, "package other.*entry points cannot be read"),
        ("other = other_masks", {"B-1.yaml": "format: ["}, "B-1.yaml:1"),
        ("other = other_masks", {"masks.yaml": MASK.replace("ACME", "B")}, "named after its doc"),
    ],
)
def test_a_broken_package_is_reported_and_hides_nothing(site, cli, entry_point, files, words):
    add_package(site, entry_point, files)
    library = maskengine.load()
    assert library["ACME-1/r"](phi=8, x=1) == -3
    with pytest.raises((UnknownRuleError, RuleFileError), match=f"(?s){words}"):
        library["B-1/r"]
    with pytest.warns(UserWarning, match=f"(?s){words}"):
        assert {"ACME-1/r", "S.524-9/30ghz"} <= set(library)
    assert cli("eval", "ACME-1/r", "phi=8", "x=1").status == 0
    listed = cli("list", "--format", "json")
    assert listed.status == 2 and re.search(f"(?s){words}", listed.err) and "ACME-1/r" in listed.out


@pytest.mark.slow
@pytest.mark.parametrize("document", ["ACME-1", "S.524-9"])
def test_a_clash_is_an_error_until_the_user_chooses(site, cli, document):
    name = f"{document}.yaml"
    add_package(site, "other = other_masks", {name: rule_file("formula: 7", document=document)})
    library = maskengine.load()
    for rule_id in (f"{document}/r", "ACME-1/r"):
        with pytest.raises(RuleFileError, match=f"{name}.*is also in .*{name}"):
            library[rule_id]
    assert library["RA.1631-0/typical-gain"](frequency=1.42) == 63
    assert maskengine.load(site / "other_masks" / name)[f"{document}/r"]() == 7
    listed = cli("list", "--format", "json")
    assert listed.status == 2 and "is also in" in listed.err and "RA.1631-0/average" in listed.out


def test_two_entry_points_to_one_folder_are_no_clash(site):
    add_package(site, "other = acme_masks")
    assert maskengine.load()["ACME-1/r"](phi=8, x=1) == -3
