"""What can be seen in a file without running it: things unused, and tables out of order."""

from collections.abc import Iterable, Iterator

from maskengine.audit.findings import Finding, finding
from maskengine.rulefile import tree
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.points import out_of_order
from maskengine.rulefile.usage import inputs_read, reached


def structure_findings(checked: CheckedFile) -> Iterator[Finding]:
    read: set[str] = set()
    cautions = [caution.when for caution in checked.document.cautions]
    for rule in checked.rules.values():
        shown = {example.of for example in rule.examples} & set(rule.where)
        for_examples = [f for name in shown for f in tree.formulas_in(rule.where[name].body)]
        values, inputs = reached(rule, [*tree.own_formulas(rule), *for_examples])
        read |= inputs | inputs_read(rule) | reached(rule, cautions)[1]
        for value in rule.where.values():
            if value.name not in values | shown:
                yield _unused("value", value, rule)
        for body in (rule.body, *(value.body for value in rule.where.values())):
            if isinstance(body, tree.Table):
                yield from _out_of_order(rule, body)
    for declared in checked.document.inputs.values():
        if declared.name not in read:
            yield _unused("input", declared, None)
    named = {name for rule in checked.rules.values() for name in names_read(rule, cautions)}
    if idle := [c for c in checked.document.constants.values() if c.name not in named]:
        message = (
            f"no formula reads {', '.join(constant.name for constant in idle)}; "
            "unless a study or a program does, use or remove each"
        )
        yield finding("note", "unused-constant", None, idle[0].place, message)


def names_read(rule: tree.Definition, more: Iterable[tree.Formula] = ()) -> set[str]:
    """Every name that a rule or these `more` formulas can reach, those of defaults included."""
    formulas = [*tree.own_formulas(rule), *more]
    values, inputs = reached(rule, formulas)
    formulas += [f for name in values for f in tree.formulas_in(rule.where[name].body)]
    formulas += [f for name in inputs & {*rule.document.inputs} for f in rule.inputs[name].defaults]
    return {name for formula in formulas for name in formula.names}


def _unused(noun: str, item: tree.Value | tree.Input, rule: tree.Definition | None) -> Finding:
    """A note, or an error if the unused item cites a clause, and so claims to encode it."""
    message = f"nothing reads the {noun} '{item.name}'"
    message += f", so it does not bring in {item.ref}" if item.ref else ""
    message += "; use it or remove it"
    return finding("error" if item.ref else "note", f"unused-{noun}", rule, item.place, message)


def _out_of_order(rule: tree.Definition, table: tree.Table) -> Iterator[Finding]:
    for before, after in out_of_order(table):
        message = (
            f"the table is out of order: {after.x_text} follows {before.x_text} "
            f"(line {before.place.line}); correct the one that is mistyped, or move it"
        )
        yield finding("error", "table-order", rule, after.place, message)
