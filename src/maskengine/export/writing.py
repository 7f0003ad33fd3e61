"""Writing one rule to one file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import InputError, depth_guard, quote, suggest
from maskengine.export.plan import make_plan
from maskengine.export.targets import c, matlab
from maskengine.rulefile.tree import rules_used
from maskengine.text.output import atomic_path, write_text

SUFFIXES = {"c": (".c", ".h", ".cc", ".cpp", ".cxx", ".hpp"), "matlab": (".m",), "xlsx": (".xlsx",)}


@dataclass(frozen=True)
class Export:
    """What was written. A workbook has no `function`, and its `arguments` are its input cells.

    `optional` are the arguments that can be left out, and `unused` the fixed inputs that the
    result does not depend on. `not_taken` are inputs that would count, but are neither fixed nor
    arguments: the result is the engine's without them.
    """

    file: Path
    function: str | None
    arguments: tuple[str, ...]
    optional: tuple[str, ...]
    unused: tuple[str, ...]
    not_taken: tuple[str, ...]


def export(
    rule: Rule,
    to: str,
    output: str | os.PathLike[str] | None = None,
    *,
    arguments: Sequence[str] | None = None,
    name: str | None = None,
) -> Export:
    """Write a rule as `c`, `matlab` or `xlsx`. Inputs bound with `Rule.bind` are fixed.

    `arguments` lists the inputs to take, in order; the others are then not given. `name` is that
    of a C function. Without `output`, the file is named after the rule.
    """
    if not isinstance(rule, Rule):
        raise InputError(f"{quote(rule)} is not a rule; pass one from maskengine.rule or a library")
    if to not in SUFFIXES:
        raise InputError(f"cannot export to {quote(to)}; {suggest(str(to), SUFFIXES, 'targets')}")
    if name is not None and to != "c":
        raise InputError("only a C function takes a name; a MATLAB one is named after its file")
    stem = c.function_name(rule.id, name)
    path = Path(stem + SUFFIXES[to][0] if output is None else output)
    if (path.suffix if to == "matlab" else path.suffix.lower()) not in SUFFIXES[to]:
        raise InputError(f"{path}: the name of a file for {to} must end in {SUFFIXES[to][0]}")
    function = matlab.function_name(path.stem) if to == "matlab" else stem
    plan = make_plan(rule, [arguments] if isinstance(arguments, str) else arguments)
    definition = definition_of(rule)
    sources = [each.document.file for each in rules_used(definition)]
    with depth_guard(definition.id):
        if to == "xlsx":
            from maskengine.export.targets.xlsx.workbook import Book

            book = Book(plan)
            book.add_curve()
            with atomic_path(path, sources) as scratch:
                book.workbook.save(scratch)
        else:
            write_text(path, (c.source if to == "c" else matlab.source)(plan, function), sources)
    return Export(
        path,
        None if to == "xlsx" else function,
        tuple(each.name for each in plan.parameters),
        tuple(each.name for each in plan.parameters if each.optional),
        plan.unused,
        plan.not_taken,
    )
