"""The cuts of a table that are two components of one field."""

import re
from dataclasses import replace

import numpy as np

from maskengine.patterns.far_field import DOMINANT_DB
from maskengine.patterns.model import FLOOR_DB, LINEAR, RawCut, decibels, words

_PAIRED = re.compile(r"L3[XY]|[LR]HCP")
# With a number after it, phi is the plane of a cut.
_SPHERICAL = re.compile(r"\b[egd]?(theta|θ|phi|φ)\b(?! -?\d| cut| plane)")


def totals(cuts: list[RawCut], notes: list[str]) -> list[RawCut]:
    """The sum of each two components along theta and phi, unless the table has a total.

    In a plane between the principal ones, each has only a part of the co-polar gain.
    """
    pairs: dict[str, dict[bool, RawCut]] = {}
    for cut in cuts:
        name = " ".join(words(cut.name))
        if re.search(r"\b[egd]?tot(al)?\b", name):
            return []
        found = _SPHERICAL.findall(name)
        if len(found) == 1 and not cut.polarization and cut.unit != LINEAR:
            pairs.setdefault(_SPHERICAL.sub("", name), {})[found[0] in ("phi", "φ")] = cut
    sums = []
    for first, second in (pair.values() for pair in pairs.values() if len(pair) == 2):
        if first.unit == second.unit and np.array_equal(first.angles_deg, second.angles_deg):
            levels = decibels(10 ** (first.levels / 10) + 10 ** (second.levels / 10))
            sums.append(replace(first, name=f"{first.name} + {second.name}", levels=levels))
            notes.append("components along theta and phi are also judged as their total")
    return sums


def paired(cuts: list[RawCut], notes: list[str], cautions: list[str]) -> list[RawCut]:
    """The cuts, with the weaker of two components, such as LHCP beside RHCP, as cross-polar."""
    pairs: dict[tuple[str, bool], dict[str, list[int]]] = {}
    for index, cut in enumerate(cuts):
        found = _PAIRED.search(cut.name.upper())
        if found and not cut.polarization and not cut.port and cut.unit != LINEAR:
            pair = pairs.setdefault((cut.group, "HCP" in found[0]), {})
            pair.setdefault(found[0], []).append(index)
    cuts = list(cuts)
    for pair in (pair for pair in pairs.values() if len(pair) == 2):
        peaks = {x: max(cuts[n].levels.max(initial=FLOOR_DB) for n in pair[x]) for x in pair}
        weak, strong = sorted(peaks, key=peaks.__getitem__)
        if peaks[strong] - peaks[weak] >= DOMINANT_DB:
            notes.append(f"{strong} is the stronger component, and so co-polar")
            for component, polarization in ((strong, "co"), (weak, "cross")):
                for index in pair[component]:
                    cuts[index] = replace(cuts[index], polarization=polarization)
        else:
            cautions.append(
                f"{strong} and {weak} are about as strong, and each is judged as co-polar; if they "
                "are components of one field, judge their total"
            )
    return cuts
