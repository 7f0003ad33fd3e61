"""Inputs that reach each row of a rule, each side of each boundary, and each way to go wrong."""

import math
import random

from export_targets import Job, engine

from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify
from maskengine.engine.rule import definition_of
from maskengine.export.plan import make_plan
from maskengine.export.targets.xlsx.samples import starting_values
from maskengine.rulefile.input_domain import accept

# On a boundary, inside its window of 1e-12, and just outside that.
NUDGES = (1, 1 - 4e-13, 1 + 4e-13, 1 - 3e-12, 1 + 3e-12)


def boundaries(plan, name, others):
    """Every number that the engine's program compares anything with, while `name` is free."""
    known = {**plan.fixed, **others}
    root = simplify(top_scope(definition_of(plan.rule), {*known, name}).result(), known)
    found = set()
    for node in p.walk(root):
        if isinstance(node, p.Compare):
            found.update(each.value for each in node.operands if isinstance(each, p.Const))
        elif isinstance(node, p.Lookup):
            found.update(node.xs[:: 1 + len(node.xs) // 8] + node.xs[-1:])
    return sorted(x for x in found if abs(x) < 1e300)


def values_for(plan, parameter, start, tried):
    """An input's own bounds and bad values are tried once in a document, and noted in `tried`."""
    declared = parameter.declared
    key = (plan.rule.id.split("/")[0], declared.name, parameter.optional)
    again = key in tried
    tried.add(key)
    if declared.expression_type != "number":
        bad = [] if again else ["unknown" if declared.choices else 2, math.nan]
        return [*(declared.choices or (False, True)), *bad]
    others = {name: value for name, value in start.items() if name != declared.name}
    marks = boundaries(plan, declared.name, others)
    if declared.unit == "GHz":
        marks += [x / 1000 for x in marks if x > 100]
    between = [(a + b) / 2 for a, b in zip(marks, marks[1:], strict=False)]
    ends = [
        x for x in (declared.min, declared.max, declared.above, declared.below) if x is not None
    ]
    usual = start.get(declared.name, 1.0)
    own = [*(x * nudge for x in marks for nudge in NUDGES), *between, *ends, usual * 0.3, usual * 4]
    rest = [*(x * nudge for x in ends for nudge in NUDGES), 0.0, -1.0, 2.5, math.nan, math.inf]
    rest += [-4e-13, -3e-12] if declared.min == 0 else []
    rest += [-180.0, -180.1, -33.3, 350.0, 360.0, 360.1] if declared.fold else []
    return list(dict.fromkeys(own if again else own + rest))


def job_for(rule, mixed=15, arguments=None, tried=None):
    tried = set() if tried is None else tried
    plan = make_plan(rule, arguments)
    start, dice = starting_values(plan), random.Random(rule.id)
    values = {each.name: values_for(plan, each, start, tried) for each in plan.parameters}
    required = [each.name for each in plan.parameters if not each.optional]
    bare = {name: start[name] for name in required}
    cases = [start, bare] if start else [start]
    cases += [{**start, name: x} for name, own in values.items() for x in own]
    definition = definition_of(rule)
    for example in definition.examples:
        given = {
            n: accept(definition.inputs[n], x) for n, x in example.given.items() if n in values
        }
        cases += [bare | given] if values else []
    # Several inputs at once, from the values that are allowed on their own.
    allowed = {
        name: [x for x in own if x == x and engine(rule, {**start, name: x})[1] != 2] or own
        for name, own in values.items()
    }
    for _ in range(mixed if len(values) > 1 else 0):
        changed = {name: dice.choice(own) for name, own in allowed.items() if dice.random() < 0.5}
        cases.append(bare | changed)
    return Job(plan, list({repr(sorted(case.items())): case for case in cases}.values()))
