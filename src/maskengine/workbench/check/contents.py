"""What a row's file holds, in a few words."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from maskengine.compliance.limit_result import ranges_text
from maskengine.errors import InputError
from maskengine.patterns.model import all_named
from maskengine.patterns.prepare import listed, with_unique_names
from maskengine.patterns.reader import read_raw
from maskengine.text.layout import first_few
from maskengine.text.numbers import counted, show_result
from maskengine.workbench.check.form import Row
from maskengine.workbench.folder import stamp

_NAMED_CUTS = 3


def read_as(path: Path, row: Row) -> str:
    """What a row's file holds, before any of it is calibrated."""
    keys: Mapping[str, Any] = row.keys
    levels = (*listed(keys.get("level_column")), *listed(keys.get("level_columns")))
    try:
        how = keys.get("angle_column"), levels, keys.get("sheet")
        kind, cuts = _contents(
            path, stamp(path), *(tuple(x) if isinstance(x, list) else x for x in how)
        )
        wanted = all_named([*listed(keys.get("cut")), *listed(keys.get("cuts"))], cuts, "--cut")
    except InputError:
        return "Not read"
    names = [name for name in cuts if name in wanted or not wanted]
    if len(names) == 1:
        return f"{cuts[names[0]]}\n{kind}"
    return f"the cuts {first_few(names, _NAMED_CUTS)}\n{kind}"


@lru_cache(maxsize=1024)
def _contents(path: Path, _: object, *how: Any) -> tuple[str, dict[str, str]]:
    """A file's format, and a few words on each of its cuts. The stamp keeps the cache true."""
    if any(isinstance(part, tuple) for part in how[::2]):
        raise InputError("a list stands where one value must")
    raw, cuts = read_raw(path, *how)[0], {}
    for cut in with_unique_names(cut for cut in raw.cuts if len(cut.levels)):
        span = ranges_text(((cut.angles_deg.min(), cut.angles_deg.max()),))
        peak = f"{show_result(cut.levels.max())} {cut.unit}".strip()
        cuts[cut.name] = f"{counted(len(cut.levels), 'sample')} from {span}, peak {peak}"
    return raw.format, cuts
