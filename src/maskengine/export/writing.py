"""One rule in one target's form, as text or bytes in memory or as a file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from maskengine.engine.rule import Rule, definition_of, open_cautions
from maskengine.errors import InputError, depth_guard, quote, suggest
from maskengine.export.plan import make_plan
from maskengine.export.targets import TARGETS, Target
from maskengine.export.targets.code import default_name
from maskengine.rulefile.tree import rules_used
from maskengine.text.layout import JsonResult, json_ready
from maskengine.text.output import write_bytes


@dataclass(frozen=True)
class Export(JsonResult):
    """A file that was written. A workbook has no `function`, and its `arguments` are input cells.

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


@dataclass(frozen=True)
class Rendering:
    """An export in memory: the `content` of its file, and a `file_name` that suits it.

    `text` is the source code, and None for a workbook. The other fields are those of `Export`.
    """

    content: bytes = field(repr=False)
    text: str | None = field(repr=False)
    file_name: str
    function: str | None
    arguments: tuple[str, ...]
    optional: tuple[str, ...]
    unused: tuple[str, ...]
    not_taken: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, but for `content`, since JSON has no bytes."""
        return {key: value for key, value in json_ready(self).items() if key != "content"}


def render(
    rule: Rule, to: str, *, arguments: Sequence[str] | None = None, name: str | None = None
) -> Rendering:
    """A rule as `c`, `js`, `matlab`, `python` or `xlsx`, with nothing written.

    Inputs that are bound are fixed. `arguments` lists the inputs to take, in order; the others are
    then not given. `name` is that of the function, which is otherwise named after the rule.
    """
    return _render(rule, to, _target(to), arguments, name)


def _render(
    rule: Rule, to: str, target: Target, arguments: Sequence[str] | None, name: str | None
) -> Rendering:
    if not isinstance(rule, Rule):
        hint = "pass one from maskengine.rule or a library"
        raise InputError(f"{quote(rule)} is not a rule", hint=hint)
    if name is not None and not target.check_name:
        raise InputError(f"an export to {to} has no function to name", hint="leave the name out")
    given, name = name is not None, default_name(rule.id) if name is None else name
    if target.check_name and (given or target.named_after_file):
        target.check_name(name)
    with depth_guard(rule.id):
        plan = make_plan(rule, [arguments] if isinstance(arguments, str) else arguments)
        written = target.write(plan, name)
    return Rendering(
        content=written.encode() if isinstance(written, str) else written,
        text=written if isinstance(written, str) else None,
        file_name=name + target.suffixes[0],
        function=name if target.check_name else None,
        arguments=tuple(parameter.name for parameter in plan.parameters),
        optional=tuple(parameter.name for parameter in plan.parameters if parameter.optional),
        unused=plan.unused,
        not_taken=plan.not_taken,
    )


def export(
    rule: Rule,
    to: str,
    output: str | os.PathLike[str] | None = None,
    *,
    arguments: Sequence[str] | None = None,
    name: str | None = None,
) -> Export:
    """Write what `render` gives to `output`, or else to a file named after the function or rule.

    A MATLAB function takes no `name`, since it is named after its file.
    """
    target, path = _target(to), None if output is None else Path(output)
    if target.named_after_file and name is not None:
        raise InputError(f"a {to} function is named after its file", hint="leave the name out")
    if path:
        file = path.name if target.named_after_file else path.name.lower()
        if special := [write for end, write in target.by_suffix.items() if file.endswith(end)]:
            target = target._replace(write=special[0])
        elif Path(file).suffix not in target.suffixes:
            problem = f"the name of a file for {to} must end in {target.suffixes[0]}"
            raise InputError(problem).at(path)
        name = path.stem if target.named_after_file else name
    made = _render(rule, to, target, arguments, name)
    path = path or Path(made.file_name)
    sources = [used.document.file for used in rules_used(definition_of(rule))]
    write_bytes(path, made.content, sources)
    return Export(path, made.function, made.arguments, made.optional, made.unused, made.not_taken)


def export_notes(rule: Rule, done: Export | Rendering) -> list[str]:
    """What the export of this rule leaves out: fixed inputs of no effect, and cautions."""
    notes = [f"{name} is given, but the result does not depend on it" for name in done.unused]
    return notes + [
        f"the export gives no caution when {lost.when.text}: {lost.message}"
        for lost in open_cautions(rule, done.arguments)
    ]


def _target(to: str) -> Target:
    if to not in TARGETS:
        raise InputError(f"cannot export to {quote(to)}", hint=suggest(str(to), TARGETS, "targets"))
    return TARGETS[to]
