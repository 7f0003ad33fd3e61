"""The built wheel, installed away from the checkout."""

import os
import subprocess
import sys

import pytest
from support import ROOT


@pytest.mark.slow
def test_the_wheel_carries_all_that_it_needs(tmp_path):
    def python(*words, **environment):
        done = subprocess.run(
            [sys.executable, *map(str, words)],
            cwd=tmp_path,
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    python("-m", "build", "--no-isolation", "--outdir", "dist", ROOT)
    (wheel,) = tmp_path.glob("dist/*-py3-none-any.whl")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", "site", wheel)
    assert (tmp_path / "site/maskengine/py.typed").exists()

    def maskengine(line):
        return python("-m", "maskengine", *line.split(), PYTHONPATH=str(tmp_path / "site"))

    case = "phi=3 elevation=10 stations=4"
    assert str(tmp_path / "site") in maskengine("show S.524-9/30ghz")
    assert "= 3.05 dBW/40kHz" in maskengine(f"explain S.524-9/30ghz {case}")
    maskengine("new starter.yaml")
    maskengine("new mine.yaml --from S.524-9")
    copy = tmp_path / "mine.yaml"
    copy.write_bytes(copy.read_bytes().replace(b" 19 - 25", b" 18 - 25"))
    assert "= 2.05 dBW/40kHz" in maskengine(f"explain mine/30ghz {case} --rules mine.yaml")
