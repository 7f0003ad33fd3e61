"""The built wheels, installed away from the checkout."""

import json
import os
import subprocess
import sys
import zipapp
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.slow

CASE = "phi=3 elevation=10 stations=4"
EMBEDDED = (ROOT / ".ci/embedded.py").read_text()


def python(folder, *words, status=0):
    """Run Python in the folder, with what is installed there first on its path."""
    done = subprocess.run(
        [sys.executable, *map(str, words)],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(folder / "site")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def install(project, folder):
    python(folder, "-m", "build", "--no-isolation", "--outdir", "dist", project)
    (wheel,) = folder.glob("dist/*-py3-none-any.whl")
    python(folder, "-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel)
    assert (folder / "site/maskengine/py.typed").exists()
    return folder


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return install(ROOT, tmp_path_factory.mktemp("full"))


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    return install(ROOT / "core", tmp_path_factory.mktemp("core"))


def test_the_wheel_carries_all_that_it_needs(full):
    def maskengine(line):
        return python(full, "-m", "maskengine", *line.split())

    assert str(full / "site") in maskengine("show S.524-9/30ghz")
    assert "= 3.05 dBW/40kHz" in maskengine(f"explain S.524-9/30ghz {CASE}")
    maskengine("new starter.yaml")
    examples = full / "site/maskengine/_shipped/examples"
    for example in json.loads((examples / "checks.json").read_text()).values():
        assert (examples / example["file"]).exists()
    maskengine("new mine.yaml --from S.524-9")
    copy = full / "mine.yaml"
    copy.write_bytes(copy.read_bytes().replace(b" 19 - 25", b" 18 - 25"))
    assert "= 2.05 dBW/40kHz" in maskengine(f"explain mine/30ghz {CASE} --rules mine.yaml")


def test_the_core_runs_the_rules_without_the_other_dependencies(core):
    absent = ("scipy", "matplotlib", "jinja2", "typer", "rich", "openpyxl", "pypdfium2", "sgp4")
    without = f"import sys; sys.modules.update(dict.fromkeys({absent}))\n"
    assert str(core / "site") in python(core, "-c", without + EMBEDDED)


def test_a_part_that_the_core_lacks_says_what_to_install(core):
    hint = "is not part of maskengine-core: install the package maskengine"
    assert hint in python(core, "-c", "from maskengine.compliance import check", status=1)
    assert hint in python(core, "-c", "import maskengine.workbench.server", status=1)
    said = python(core, "-m", "maskengine", "list", status=2)
    assert hint in said and "Traceback" not in said


@pytest.mark.parametrize("wheel", ["full", "core"])
def test_rules_are_found_inside_a_zipapp(wheel, request, tmp_path):
    site = request.getfixturevalue(wheel) / "site"
    rules = Path(site, "acme_masks/rules")
    rules.mkdir(parents=True)
    (rules.parent / "__init__.py").touch()
    (rules / "ORBITA-1.yaml").write_bytes((ROOT / "examples/orbita.yaml").read_bytes())
    listing = Path(site, "acme_masks-1.dist-info")
    listing.mkdir()
    (listing / "METADATA").write_text("Name: acme-masks\nVersion: 1\n")
    (listing / "entry_points.txt").write_text("[maskengine.rules]\nacme = acme_masks.rules\n")
    (site / "__main__.py").write_text(EMBEDDED + "print(list(maskengine.load()))\n")
    zipapp.create_archive(site, tmp_path / "study.pyz")
    said = python(tmp_path, "study.pyz")
    assert "study.pyz" in said and "'ORBITA-1/" in said
