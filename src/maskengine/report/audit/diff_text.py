"""A comparison of two rule files as text."""

import math
from collections.abc import Iterator

from maskengine.analysis.search.effects import Effect
from maskengine.audit import Change, Diff
from maskengine.audit.diff.edits import Edit
from maskengine.audit.findings import typed
from maskengine.report.audit.text import counted
from maskengine.text.numbers import show_result

_MOST_EDITS = 50
_EFFECTS = {
    "unspecified": "no longer specified",
    "specified": "newly specified",
    "refused": "now an error",
    "accepted": "no longer an error",
}


def diff_text(result: Diff) -> str:
    blocks = ["\n".join(_change_lines(each, result.new)) for each in result.changes]
    if result.notes:
        blocks.append("\n".join(["Edits that change nothing computed", *_edits(result.notes)]))
    names = result.new if result.old == result.new else f"{result.old} to {result.new}"
    summary = [f"{names}: {counted(len(result.changes), 'change')}"]
    if any(each.kind == "changed" and each.rule for each in result.changes):
        summary[0] += "; the effects were found by a search of the inputs, not proved"
    blocks.append("\n".join(summary + [f"Caution, {each}" for each in result.cautions]))
    return "\n\n".join(blocks)


def _change_lines(change: Change, document: str) -> Iterator[str]:
    heading = f"{change.rule or document}: {change.kind}"
    if change.direction:
        heading += f"; {'direction ' * (change.direction == 'undetermined')}{change.direction}"
    if change.max_difference:
        heading += f"; largest change {_amount(change.max_difference, change.unit)}"
    elif change.max_difference == 0 and not change.effects:
        heading += "; no difference in value was found"
    yield heading
    yield from _edits(change.edits)
    for effect in change.effects:
        yield f"  {_effect(effect, change.unit)}"
    if change.remark:
        yield f"  {change.remark}"


def _edits(edits: tuple[Edit, ...]) -> Iterator[str]:
    for edit in edits[:_MOST_EDITS]:
        yield f"  {edit.part} {edit.action}" + (f" in {edit.within}" if edit.within else "")
        yield from (f"    {sign} {x}" for sign, x in (("-", edit.old), ("+", edit.new)) if x)
    if len(edits) > _MOST_EDITS:
        yield f"  and {len(edits) - _MOST_EDITS} more, which --format json lists"


def _amount(size: float, unit: str) -> str:
    return f"{show_result(size)} {unit}".strip() if math.isfinite(size) else "infinity"


def _effect(effect: Effect, unit: str) -> str:
    old, new = ("no value" if math.isnan(x) else show_result(x) for x in (effect.old, effect.new))
    if effect.kind in _EFFECTS:
        values = "" if old == new else f" ({old} to {new})"
        return f"{_EFFECTS[effect.kind]}, as at {typed(effect.inputs)}{values}"
    text = f"{effect.kind} by up to {_amount(effect.size, unit)}, "
    text += f"at {typed(effect.inputs)} ({old} to {new})"
    if effect.cut_off:
        text += (
            f"; the search of {' and '.join(effect.cut_off)} stops there, so it may grow further"
        )
    return text
