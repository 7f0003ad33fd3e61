"""How an item differs from its printed counterpart, and by how much at worst."""

import re

import numpy as np

from maskengine.analysis.formula_samples import EVERYWHERE, TYPICAL, Array
from maskengine.audit.findings import difference_unit
from maskengine.audit.source.items import Item
from maskengine.audit.source.naming import choices_in
from maskengine.audit.source.search import Search
from maskengine.audit.source.sentences import UNNAMED
from maskengine.audit.source.symbols import NOTHING
from maskengine.audit.source.trees import Link, numbers_in, rewritten, without
from maskengine.expression import tree as syntax
from maskengine.expression.printer import to_text
from maskengine.expression.tree import Node
from maskengine.rulefile import tree
from maskengine.sources.model import Statement
from maskengine.text.numbers import inputs_text, significant


def formula_difference(search: Search, item: Item, statement: Statement) -> str:
    assert item.formula and statement.formula
    printed = numbers_in(statement.formula)
    ours, theirs = without(item.numbers, printed), without(printed, item.numbers)
    if len(ours) == len(theirs) == 1:
        words = f"the file has {ours[0]:.12g} where the source has {theirs[0]:.12g}"
    else:
        words = f"the source has {_in_our_names(search, statement.formula)}"
    values = search.samples.of(item.formula)
    choices = choices_in(search.symbols, [item.formula], statement)
    readings = [found for found, _ in search.symbols.readings(statement.formula, NOTHING, choices)]
    if not readings:
        return words
    # Of several readings, the nearest is the one that the author had in mind.
    nearest = min(readings, key=lambda found: np.nan_to_num(np.abs(found - values), nan=1e3).sum())
    return words + _effect(search, item, nearest, item.where)


def range_difference(search: Search, item: Item, statement: Statement, theirs: Link) -> str:
    words = f"the source has {_in_our_names(search, theirs.node)}"
    printed = search.symbols.table_values(search.text.table_of.get(statement, (statement,)))
    holds = search.symbols.holds(statement)
    if printed is None or holds is None:
        return words
    context = search.symbols.context(
        item, item.links + item.cases[-1].implied if item.cases else ()
    )
    moved = context & (holds != item.where)
    return words + (_effect(search, item, printed, moved) if moved.any() else "")


def _in_our_names(search: Search, node: Node) -> str:
    def ours(part: Node) -> Node | None:
        if not isinstance(part, syntax.Name):
            return None
        unnamed = syntax.Name("x") if part.name.startswith(UNNAMED) else None
        return search.symbols.names.get(part.name, unnamed)

    return re.sub(r" [*/] 1(?![\d.^])", "", to_text(rewritten(node, ours)))


def _effect(search: Search, item: Item, printed: Array, where: Array) -> str:
    """What it does to the rule's result, in the samples that the rule accepts."""
    samples, rule = search.samples, search.samples.rule
    assert item.formula
    ours, theirs, unit = samples.of(item.formula), printed, item.unit
    read = samples.reached(item.names)
    if rule and (item.name in samples.where or item.kind in ("row", "formula")):
        ours, unit = samples.body(rule.body), rule.unit
        read = samples.reached(tree.names_in(rule.body))
        if item.name:
            changed = np.where(where, printed, samples[item.name])
            theirs, where = samples.replacing(item.name, changed).body(rule.body), EVERYWHERE
    gap = np.nan_to_num(np.abs(ours - theirs), nan=0, posinf=0)
    gap = gap * where if where.any() else gap
    for likely in (samples.in_scope, TYPICAL):
        gap = gap * likely if (gap * likely).any() else gap
    if not gap.any():
        return ""
    at = int(gap.argmax())
    inputs = {name: samples[name][at].item() for name in samples.inputs if name in read}
    inputs = {n: significant(x, 3) if isinstance(x, float) else x for n, x in inputs.items()}
    size = f"{significant(float(gap[at]), 3):g} {difference_unit(unit)}".strip()
    if np.allclose(gap[gap > 0], gap[at]) or not inputs:
        return f", a difference of {size}"
    return f", a difference of up to {size} in the cases tried (at {inputs_text(inputs)})"
