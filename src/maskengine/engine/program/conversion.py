"""The nodes that turn a value from one unit into another."""

from maskengine.engine.program import nodes as p
from maskengine.units import Unit, linear_map


def converted(node: p.Node, source: str, target: str) -> p.Node:
    """A value in another unit, where a factor or an offset gives that."""
    factor, offset = linear_map(source, target) or (1.0, 0.0)
    if factor != 1:
        node = p.Apply((node, p.Const(factor)), "*")
    return p.Apply((node, p.Const(offset)), "+") if offset else node


def across_decibels(node: p.Node, old: Unit, new: Unit) -> p.Node:
    """A level in dB as a plain quantity, or the reverse, which is NaN for a negative one."""
    ratio, ten = p.Const(old.scale / new.scale), p.Const(10.0)
    if old.decibel:
        return p.Apply((p.Apply((ten, p.Apply((node, ten), "/")), "^"), ratio), "*")
    return p.Apply((ten, p.Apply((p.Apply((node, ratio), "*"),), "log10")), "*")
