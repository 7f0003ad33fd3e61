"""An epfd study as text for a terminal."""

import textwrap

from maskengine.epfd import PartResult, StudyResult, SystemResult
from maskengine.text.layout import columns

_WIDTH = 100


def level(value: float | None) -> str:
    return "-" if value is None or value != value else f"{value:z.2f}"


def place(latitude: float, longitude: float) -> str:
    north = f"{abs(latitude):.2f} {'S' if latitude < 0 else 'N'}"
    if longitude != longitude:
        return north
    return f"{north}, {abs(longitude):.2f} {'W' if longitude < 0 else 'E'}"


def worst_place(result: StudyResult) -> str:
    if all(each.form == "list" for each in result.systems):
        return f"{place(result.latitude, float('nan'))}, any longitude"
    return place(result.latitude, result.longitude)


def parts_text(system: SystemResult) -> str:
    """How the system was simulated, and why."""
    text = " + ".join(_part_text(each) for each in system.parts)
    return f"split, and the maxima added: {text}" if len(system.parts) > 1 else text


def _part_text(part: PartResult) -> str:
    count = f" of {part.satellites}" if part.satellites else ""
    return f"{part.form}{count} ({part.reason})"


def headline_rows(result: StudyResult) -> list[list[str]]:
    """The figures for all systems together, each with its name and its meaning."""
    where = f"at {worst_place(result)}, {result.frequency_mhz:.2f} MHz"
    rows = [["maximum", level(result.max_epfd), where]]
    if result.refined:
        steps = f"on the {result.grid_deg:g} deg grid, in orbit steps of {result.orbit_step_deg:g}"
        rows.append(["plain", level(result.plain_max_epfd), f"as sampled {steps} deg"])
    if result.upper_bound is not None:
        rows.append(["bound", level(result.upper_bound), "not exceeded between the samples"])
    if result.joint:
        hours = result.joint.duration_s / 3600
        clock = f"all satellites on one clock at that place, for {hours:.3g} h"
        rows.append(["joint", level(result.joint.max_epfd), clock])
    rows.append(["limit", level(result.limit), result.method])
    rows.append(["margin", level(result.margin_db), "dB"])
    return rows


def summary(result: StudyResult) -> str:
    table = [["system", "maximum", "plain", "estimate", "at MHz", "one pfd", "at worst", "share"]]
    for each in result.systems:
        alone = each.max_epfd, each.plain_max_epfd, each.analytic_epfd, each.frequency_mhz
        figures = *alone, each.single_satellite_pfd, each.epfd_at_worst
        table.append([each.name, *map(level, figures), f"{each.share:.1%}"])
    lines = [
        *filter(None, [result.title]),
        *textwrap.wrap(result.about, _WIDTH),
        *([""] if result.title or result.about else []),
        *textwrap.wrap(f"{result.verdict.upper()}: {result.reason}", _WIDTH),
        "",
        f"All systems, in {result.unit}",
        *columns(headline_rows(result), indent=2, right=(1,)),
        "",
        *columns(table, indent=2, right=range(1, 8)),
        "",
    ]
    remarks = [
        *(f"{each.name}: {parts_text(each)}" for each in result.systems),
        *(f"{each.name}: epoch {each.epoch}" for each in result.systems if each.epoch),
        *(f"note: {text}" for text in result.notes),
        *(f"caution: {text}" for text in result.cautions),
    ]
    lines += [textwrap.fill(text, _WIDTH, subsequent_indent="  ") for text in remarks]
    return "\n".join(lines)
