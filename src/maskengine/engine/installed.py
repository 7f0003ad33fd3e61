"""Finds the installed rule files.

They come with this package, or with another through an entry point. Each is named after
its document, so finding them all reads none. Nor is any code of another package run: its entry
point only names a folder.
"""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from maskengine.errors import Fault, quote
from maskengine.rulefile.reader import open_source, text_source
from maskengine.rulefile.source import Source
from maskengine.text.decoding import decode
from maskengine.text.paths import RULES, in_archive, installed_files

GROUP = "maskengine.rules"
SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class Installed:
    """The installed files by document id, several where ids clash, and faults of entry points."""

    files: dict[str, list[str]]
    faults: tuple[Fault, ...]


def open_installed(file: str) -> Source:
    if zipped := in_archive(file):
        return text_source(file, decode(zipped.read_bytes(), file))
    return open_source(Path(file))


def find_installed() -> Installed:
    faults: list[Fault] = []
    files: dict[str, list[str]] = {}
    for path in dict.fromkeys([*installed_files(RULES, SUFFIXES), *_package_files(faults)]):
        files.setdefault(os.path.splitext(os.path.basename(path))[0], []).append(path)
    return Installed(files, tuple(faults))


def _package_files(faults: list[Fault]) -> Iterator[str]:
    from importlib.metadata import distributions

    seen = set()
    # One by one, since `entry_points()` fails for all packages if the list of one is damaged.
    for package in distributions():
        place = "an installed package"
        try:
            if GROUP not in (package.read_text("entry_points.txt") or "") or package.name in seen:
                continue
            seen.add(package.name)
            place = f"the package {package.name}"
            targets = [entry.value for entry in package.entry_points if entry.group == GROUP]
        except (OSError, ValueError, TypeError, KeyError) as error:
            message = f"its entry points cannot be read: {error}"
            faults.append(Fault(place, 1, 1, message, "install it again"))
            continue
        for target in targets:
            if found := _files_of(target):
                yield from found
            else:
                message = f"its entry point {quote(target)} leads to no rule files"
                hint = "it must name an installed package with .yaml files in it, as acme.rules"
                faults.append(Fault(place, 1, 1, message, hint))


def _files_of(package: str) -> list[str]:
    top, *below = package.split(".")
    if not all(part.isidentifier() for part in (top, *below)):
        return []
    try:
        # Asked for a dotted name, this would import the packages above it.
        spec = find_spec(top)
    except (ImportError, ValueError):
        return []
    locations = spec.submodule_search_locations if spec else None
    folders = [os.path.join(folder, *below) for folder in locations or ()]
    return [path for folder in folders for path in installed_files(folder, SUFFIXES)]
