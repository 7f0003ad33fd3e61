"""The same program with less to do: no marks, constants worked out, equal terms shared."""

from collections.abc import Mapping
from dataclasses import fields, replace

from maskengine.engine import program as p
from maskengine.engine.scalar import Stop, compile_scalar
from maskengine.rulefile.tree import InputValue


def simplify(root: p.Node, fixed: Mapping[str, InputValue]) -> p.Node:
    """`fixed` holds the inputs whose values are known.

    Values and outcomes stay as they were. Errors may lose detail, so their messages come from a
    run of the full program.
    """
    done: dict[p.Node, p.Node] = {}
    shared: dict[object, p.Node] = {}
    for node in p.walk(root):
        simple = node
        if isinstance(node, p.Arg) and node.name in fixed:
            simple = p.Const(fixed[node.name])
        elif isinstance(node, p.Compound):
            simple = _fold(replace(node, operands=tuple(done[each] for each in node.operands)))
        done[node] = shared.setdefault(_key(simple), simple)
    return done[root]


def _key(node: p.Node) -> object:
    if isinstance(node, p.Const):
        # repr keeps true from 1.0, and 0.0 from -0.0.
        return repr(node.value)
    return type(node), *(getattr(node, field.name) for field in fields(node))


def _fold(node: p.Compound) -> p.Node:
    if isinstance(node, p.Mark):
        return node.operands[0]
    if isinstance(node, p.Select):
        return _fold_select(node)
    if all(isinstance(operand, p.Const | p.Halt) for operand in node.operands):
        try:
            return p.Const(compile_scalar(node)({}))
        except Stop as stop:
            return stop.halt
    if isinstance(node, p.Logic):
        known = [each.value for each in node.operands if isinstance(each, p.Const)]
        if node.settles in known:
            return p.Const(node.settles)
        rest = tuple(each for each in node.operands if not isinstance(each, p.Const))
        return rest[0] if len(rest) == 1 else replace(node, operands=rest)
    unknown = next(each for each in node.operands if not isinstance(each, p.Const))
    return unknown if isinstance(unknown, p.Halt) else node


def _fold_select(node: p.Select) -> p.Node:
    cases = [(c, v) for c, v in node.cases if not (isinstance(c, p.Const) and not c.value)]
    otherwise = node.otherwise
    if cases and isinstance(cases[0][0], p.Halt):
        return cases[0][0]
    overlap = node.overlap if len(cases) > 1 else None
    if overlap is None:
        for index, (condition, value) in enumerate(cases):
            if isinstance(condition, p.Const | p.Halt):
                otherwise = value if isinstance(condition, p.Const) else condition
                del cases[index:]
                break
    if not cases:
        return otherwise
    return p.Select((*(part for case in cases for part in case), otherwise), overlap)
