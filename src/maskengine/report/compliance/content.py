"""What the HTML and PDF reports say: a page for the filing, then a section for each cut."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np

from maskengine.compliance import CheckResult, LimitResult, Samples
from maskengine.compliance.coverage import Flags
from maskengine.compliance.limit_result import (
    LIMIT_HEADINGS,
    OFF_AXIS,
    ROUNDING_DB,
    at_frequency,
    hertz_text,
    limit_cells,
    margin_text,
    position_text,
    ranges_text,
    worst_of,
    worst_verdict,
)
from maskengine.compliance.results import fitted, in_order, left_out_lines, reading_lines
from maskengine.compliance.summary import SUMMARY_HEADINGS, summary_cells
from maskengine.patterns import Antenna, Cut, Pattern, Traces
from maskengine.patterns.description.antenna import frequency_text
from maskengine.text.layout import cited

MOST_SECTIONS, MOST_DRAWN = 100, 18
NOT_DRAWN = f"Only the {MOST_DRAWN} cuts with the least to spare are drawn; --cut chooses others."
_MOST_ROWS = 24
_STEPS_DEG = np.concatenate([np.arange(0, 10), np.arange(10, 181, 10)])


@dataclass(frozen=True)
class Table:
    """Cells as text, with numbers from the column `numbers_from` on. `marks` are rows' verdicts."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers_from: int
    marks: Sequence[str]


@dataclass(frozen=True, eq=False)
class Panel:
    """One cut of a result, with the limits that judged it. For traces, it is one limit alone."""

    result: CheckResult
    cut: Cut | None
    limits: Sequence[LimitResult]

    @property
    def name(self) -> str:
        if not self.cut:
            return f"{self.limits[0].cut} under {self.limits[0].rule}" if self.limits else "Traces"
        hertz = self.limits[0].frequency_hz if self.limits else self.cut.frequency_hz
        return at_frequency(self.cut.name, hertz)

    @property
    def verdict(self) -> str:
        verdicts = [limit.verdict for limit in self.limits]
        return worst_verdict(verdicts) if verdicts else "not judged"

    @property
    def headroom_db(self) -> float:
        rooms = (limit.headroom_db for limit in self.limits)
        return min((room for room in rooms if room is not None), default=math.inf)

    @property
    def source(self) -> str:
        """Where the cut's samples come from, in a sentence."""
        if not self.cut:
            return f"From {self.result.pattern.name}."
        pattern, angles = self.result.pattern, self.cut.angles_deg
        files = pattern.sources[self.cut.name] if isinstance(pattern, Antenna) else [pattern.name]
        names = ", ".join(Path(file).name for file in files)
        return f"{len(angles)} samples from {ranges_text(((angles[0], angles[-1]),))}, in {names}."

    @property
    def table(self) -> Table:
        headings, *rows = (
            [cells[0], *fitted(self.result, cells)[2:]]
            for cells in (LIMIT_HEADINGS, *map(limit_cells, self.limits))
        )
        return Table(headings, rows, 2, [limit.verdict for limit in self.limits])


def panels(results: Sequence[CheckResult], most: int) -> tuple[list[Panel], list[Panel]]:
    """The cuts to show, which are those with the least to spare, and the other judged cuts."""
    every = [
        Panel(result, cut, [limit for limit in result.limits if limit.cut == cut.name])
        for result in results
        for cut in result.pattern.cuts
    ]
    for result in (result for result in results if isinstance(result.pattern, Traces)):
        every += [Panel(result, None, [limit]) for limit in result.limits] or [
            Panel(result, None, [])
        ]
    judged = [panel for panel in every if panel.limits or not panel.result.limits]
    kept = tightest(judged, most)
    return [p for p in judged if p in kept], [p for p in judged if p not in kept]


def tightest(among: Sequence[Panel], most: int) -> set[Panel]:
    return set(sorted(among, key=lambda panel: panel.headroom_db)[:most])


def antenna_name(result: CheckResult) -> str:
    about = result.pattern.about if isinstance(result.pattern, Antenna) else {}
    names = [about[key] for key in ("maker", "model", "name") if key in about]
    return " ".join(names) or result.pattern.name


def today() -> date:
    """The date of a report. SOURCE_DATE_EPOCH sets it, so that a report can be made again."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    if epoch.isdecimal() and len(epoch) < 12:
        return datetime.fromtimestamp(int(epoch), UTC).date()
    return datetime.now().astimezone().date()


def facts(result: CheckResult) -> list[tuple[str, str]]:
    """What was judged, against what and when, as labels and their text."""
    pattern, found = result.pattern, []
    if isinstance(pattern, Antenna):
        found += [(key[:1].upper() + key[1:], text) for key, text in pattern.about.items()]
        if pattern.band_hz:
            found.append(("Band", " to ".join(map(frequency_text, pattern.band_hz))))
    found += [("Data", pattern.name), ("Checked against", ", ".join(result.against))]
    if result.given:
        found.append(("Given", "; ".join(f"{k} = {text}" for k, text in result.given.items())))
    return [*found, ("Date of this report", today().isoformat())]


def summary_table(results: Sequence[CheckResult]) -> Table:
    rows = list(map(summary_cells, results))
    return Table(SUMMARY_HEADINGS, rows, 4, [result.verdict for result in results])


def filing_heading(result: CheckResult) -> str:
    return "By rule" if isinstance(result.pattern, Traces) else "By frequency and rule"


def table_note(result: CheckResult) -> str:
    """How to read the tables."""
    note = "A margin is the limit less the level, before any tolerance, and is good when positive."
    if result.cap or result.pattern.cuts:
        note += " The highest input is rounded down."
    if isinstance(result.pattern, Traces):
        return f"{note} Each row of a table of samples gives the one with the least margin in it."
    return (
        f"{note} Each row of a table by angle gives the sample with the least margin in its step, "
        "on each side of the axis."
    )


def filing_table(result: CheckResult) -> Table:
    """The worst cut for each frequency and rule, or each limit that judged traces."""
    if isinstance(result.pattern, Traces):
        cells = [fitted(result, limit_cells(limit)) for limit in result.limits]
        verdicts = [limit.verdict for limit in result.limits]
        return Table(fitted(result, LIMIT_HEADINGS), cells, 3, verdicts)
    groups: dict[tuple[float, str], list[LimitResult]] = {}
    for limit in sorted(in_order(result), key=lambda limit: limit.frequency_hz or 0):
        groups.setdefault((limit.frequency_hz or 0, limit.rule), []).append(limit)
    worst = list(map(worst_of, groups.values()))
    rows = []
    for limit in worst:
        frequency = frequency_text(limit.frequency_hz) if limit.frequency_hz else "-"
        rule, cut, *rest = limit_cells(limit)
        rows.append([frequency, rule, cut.removeprefix(f"{frequency} "), *rest])
    headings = "frequency", "rule", "worst cut", *LIMIT_HEADINGS[2:]
    return Table(headings, rows, 4, [limit.verdict for limit in worst])


def undrawn_table(undrawn: Sequence[Panel]) -> Table:
    worst = [(panel, worst_of(panel.limits)) for panel in undrawn if panel.limits]
    rows = [[limit.rule, panel.name, *limit_cells(limit)[2:]] for panel, limit in worst]
    return Table(LIMIT_HEADINGS, rows, 3, [limit.verdict for _, limit in worst])


def file_hashes(pattern: Pattern) -> dict[str, str]:
    """The SHA-256 of each file that a pattern or its traces come from."""
    if isinstance(pattern, Traces) and pattern.files:
        return dict(pattern.files)
    return {pattern.name: pattern.sha256, **(pattern.files if isinstance(pattern, Antenna) else {})}


def hashes(result: CheckResult) -> list[tuple[str, str]]:
    """The fingerprint of each rule, and the SHA-256 of each file."""
    pattern, files = result.pattern, file_hashes(result.pattern)
    rules = {limit.rule: limit.fingerprint for limit in result.limits}
    folder = f"{Path(pattern.name).parent}{os.sep}"
    return [*rules.items(), *((name.removeprefix(folder), sha) for name, sha in files.items())]


def closing_lists(result: CheckResult) -> dict[str, Sequence[str]]:
    lists = {
        "Left out": left_out_lines(result),
        "Assumed": list(result.assumptions),
        "How the data was read": reading_lines(result.pattern),
    }
    return {heading: lines for heading, lines in lists.items() if lines}


def about_limit(limit: LimitResult) -> str:
    extent = ""
    if limit.limited:
        extent = f" It sets a limit from {ranges_text(limit.limited, limit.axis_unit)}."
    if limit.reference_bandwidth_hz:
        extent += f" Its reference bandwidth is {hertz_text(limit.reference_bandwidth_hz)}."
    return (
        f"{limit.title} {cited(limit.ref)}, in {limit.unit}.{extent} Of "
        f"{len(limit.samples.levels)} samples, {limit.samples_judged} were judged."
    ).strip()


def step_table(limit: LimitResult) -> Table:
    """The samples with the least margin, step by step along the axis."""
    return _angle_table(limit.samples) if limit.axis == OFF_AXIS else _axis_table(limit)


def _axis_table(limit: LimitResult) -> Table:
    """The worst of each of a few groups of neighbouring samples."""
    samples, unit = limit.samples, limit.axis_unit
    x, margins = samples.positions, samples.margins_db
    judged = np.flatnonzero(~np.isnan(margins))
    rows, marks = [], []
    for group in np.array_split(judged, min(_MOST_ROWS, len(judged))) if judged.size else ():
        at = group[margins[group].argmin()]
        first, last, worst = (position_text(x[n], unit, False) for n in (group[0], group[-1], at))
        levels = (f"{values[at]:z.2f}" for values in (samples.levels, samples.limits))
        margin = margin_text(margins[at]).removesuffix(" dB")
        rows.append([first if first == last else f"{first} to {last}", worst, *levels, margin])
        marks.append("fail" if margins[at] < -ROUNDING_DB else "")
    along = f"{limit.axis} ({unit})" if unit else limit.axis
    return Table((along, "at", "level", "limit", "margin"), rows, 0, marks)


def _angle_table(samples: Samples) -> Table:
    """The worst sample of each fixed step of angle, on the negative and on the positive side."""
    angles, margins = samples.angles_deg, samples.margins_db
    sides = [dict(_worst_in_steps(samples, side)) for side in (angles < 0, angles >= 0)]
    sides = [side for side in sides if side]
    rows, marks = [], []
    for step in sorted({step for side in sides for step in side}):
        row = [f"{_STEPS_DEG[step]} to {_STEPS_DEG[step + 1]}"]
        for at in (side.get(step) for side in sides):
            if at is None:
                row += ["-"] * 4
                continue
            levels = (f"{values[at]:z.2f}" for values in (samples.levels, samples.limits))
            row += [f"{angles[at]:.5g}", *levels, margin_text(margins[at]).removesuffix(" dB")]
        rows.append(row)
        over = any(margins[side[step]] < -ROUNDING_DB for side in sides if step in side)
        marks.append("fail" if over else "")
    headings = "off axis (deg)", *("at", "level", "limit", "margin") * len(sides)
    return Table(headings, rows, 0, marks)


def _worst_in_steps(samples: Samples, side: Flags) -> Iterator[tuple[int, int]]:
    margins = samples.margins_db
    judged = np.flatnonzero(side & ~np.isnan(margins))
    steps = np.searchsorted(_STEPS_DEG[1:-1], np.abs(samples.angles_deg[judged]))
    for step in np.unique(steps).tolist():
        members = judged[steps == step]
        yield step, int(members[margins[members].argmin()])
