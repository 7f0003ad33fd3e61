"""The unit of a rule or an input against those that the source prints."""

import re
from collections.abc import Sequence
from dataclasses import replace

from maskengine.analysis.formula_samples import same
from maskengine.audit.source.figures import DECIBEL
from maskengine.audit.source.items import Item
from maskengine.audit.source.legends import Legend, printed_unit
from maskengine.audit.source.results import Verdict, mismatch
from maskengine.audit.source.search import Search, declared
from maskengine.sources.model import Statement
from maskengine.units import Unit, find_unit, linear_map


def unit_problem(search: Search, ours: str, lines: Sequence[int], ref: str) -> Verdict | None:
    """The verdict on a unit in decibels that is not the printed one, or else None.

    The nearest lines that print a unit for such a quantity decide: `lines`, the clause, or all.
    If only the clause or the text does, and has several, the unit passes with a caution.
    """
    unit, text = find_unit(ours), search.text
    if not unit or not unit.decibel:
        return None
    for area in (lines, text.at(ref), text.everywhere):
        spelled = {m[0]: at for at in area for m in re.finditer(DECIBEL, text.lines[at])}
        printed = {printed_unit(word): at for word, at in spelled.items()}
        alike = {other: at for other, at in printed.items() if other and _is_alike(unit, other)}
        others = [x for x in alike if not _is_same(search, unit, x, [*area, *text.at(ref)])]
        if not alike:
            continue
        if len(others) == len(alike):
            return _other_unit(search, unit, others[0], alike[others[0]])
        rivals = [x for x in others if x.kind == unit.kind and not same(x.scale, unit.scale)]
        if area is lines or not lines or not rivals:
            return None
        caution = f"is not printed with the rows, and the text has {rivals[0].text} as well"
        return Verdict("matched", "numbers", lines=(alike[rivals[0]],), caution=caution)
    if unit.kind == "gain" and unit.scale != 1 and "dipole" not in " ".join(text.lines).lower():
        reason = f"the source never speaks of {ours} or a dipole; dBi differs from it by 2.15 dB"
        return declared(search.departures.unit("dBi", ours), mismatch(reason))
    return None


def row_unit_problem(
    search: Search, item: Item, statement: Statement, lines: Sequence[int]
) -> Verdict | None:
    """The verdict on an item whose own statement is in another unit in decibels, or else None.

    That is the unit after its formula, or else the one in its symbol's legend. `lines` are those
    of the whole rule, which may give the reference bandwidth.
    """
    unit, text = find_unit(item.unit), search.text
    if not unit or not unit.decibel or not statement.lines:
        return None
    legends = text.legends_beside(statement, text.legends.get(statement.name, ()))
    if statement.unit and (own := printed_unit(statement.unit)):
        legends = [Legend(own, statement.lines[-1])]
    alike = [x for x in legends if x.unit.decibel and _is_alike(unit, x.unit)]
    area = [*statement.lines, *lines, *search.clause(item.ref)]
    if not alike or any(_is_same(search, unit, legend.unit, area) for legend in alike):
        return None
    return _other_unit(search, unit, alike[0].unit, alike[0].line)


def _other_unit(search: Search, ours: Unit, printed: Unit, line: int) -> Verdict:
    reason = f"the source gives it in {printed.text}, and the file in {ours.text}"
    if mapping := linear_map(ours.text, printed.text):
        reason += f", a difference of {abs(mapping[1]):.3g} dB"
    elif not printed.bandwidth_hz and same(_watts(ours), _watts(printed)):
        reason = f"the source does not give the reference bandwidth of {ours.text} here"
    verdict = mismatch(reason, lines=(line,))
    return declared(search.departures.unit(printed.text, ours.text), verdict)


def _is_alike(ours: Unit, printed: Unit) -> bool:
    """Whether they measure the same kind of thing. Bare dB says nothing."""
    return printed.kind != "ratio in dB" and (
        ours.kind == printed.kind or ("power" in ours.kind and "power" in printed.kind)
    )


def _watts(unit: Unit) -> float:
    return unit.scale * (unit.bandwidth_hz or 1)


def _is_same(search: Search, ours: Unit, printed: Unit, lines: Sequence[int]) -> bool:
    """The reference bandwidth may be in words, as in "dBW in any 4 kHz band", or in a column."""
    if not same(_watts(ours), _watts(printed)) or ("flux" in ours.kind) != ("flux" in printed.kind):
        return False
    if printed.bandwidth_hz or not ours.bandwidth_hz:
        return printed.bandwidth_hz == ours.bandwidth_hz
    figures = search.text.figures_on(lines)
    words = " ".join(search.text.lines[at] for at in lines)
    headed = re.findall(r"\(([kM]Hz)\)", words)
    figures += [replace(f, unit=unit) for f in figures if not f.unit for unit in set(headed)]
    is_one = ours.bandwidth_hz == 1e6 and re.search(r"(?:per|one|any|/) ?(?:MHz|megahertz)", words)
    return bool(is_one) or any(f.unit and f.equals(ours.bandwidth_hz, "Hz") for f in figures)
