"""Builds maskengine-core from the source tree above this folder."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

HERE = Path(__file__).resolve().parent
# A source distribution carries its own copy of the tree.
ROOT = HERE if (HERE / "src").is_dir() else HERE.parent
PACKAGE = ROOT / "src/maskengine"
CORE_FOLDERS = {"_pyinstaller", "engine", "expression", "rulefile", "text"}

# A package wins over a module of its name, so installing maskengine as well hides these modules.
ABSENT = '''"""Stands for a part that maskengine-core leaves out."""

raise ModuleNotFoundError(
    f"{__name__} is not part of maskengine-core: install the package maskengine, "
    "with `pip install .` at the root of its source",
    name=__name__,
)
'''


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        text = (PACKAGE / "__init__.py").read_text(encoding="utf-8")
        metadata["version"] = re.findall(r'^__version__ = "(.+)"', text, re.MULTILINE)[0]


class Files(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = TemporaryDirectory()
        files = build_data["force_include"]
        if self.target_name == "sdist":
            files |= {str(ROOT / name): name for name in ("src", "rules", "schemas", "LICENSE")}
            return
        if version == "editable":
            raise ValueError("maskengine-core cannot be editable: use `pip install -e .` above it")
        build_data["extra_metadata"][str(ROOT / "LICENSE")] = "LICENSE"
        files |= {str(ROOT / name): f"maskengine/_shipped/{name}" for name in ("rules", "schemas")}
        for part in PACKAGE.iterdir():
            if part.is_file() or part.name in CORE_FOLDERS:
                files[str(part)] = f"maskengine/{part.name}"
            elif (part / "__init__.py").exists():
                stand_in = Path(self.scratch.name, f"{part.name}.py")
                stand_in.write_text(ABSENT, encoding="utf-8")
                files[str(stand_in)] = f"maskengine/{stand_in.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
