"""Which of its document's inputs and values a rule can read."""

from collections.abc import Iterable

from maskengine.rulefile import tree


def reached(rule: tree.Definition, formulas: Iterable[tree.Formula]) -> tuple[set[str], set[str]]:
    """The `where` values and the inputs that these formulas of a rule can read, at any remove."""
    return _reached(rule, formulas, {})


def inputs_read(rule: tree.Definition) -> set[str]:
    """Every input that can bear on the rule, its scope or its tolerances."""
    return reached(rule, tree.own_formulas(rule))[1]


def _reached(
    rule: tree.Definition, formulas: Iterable[tree.Formula], cache: dict[tree.Definition, set[str]]
) -> tuple[set[str], set[str]]:
    """`cache` holds the inputs of the rules referred to, since many paths may lead to one."""
    values: set[str] = set()
    inputs: set[str] = set()
    # A name is paired with whether it must be an input, as one passed to another rule is.
    pending = [(name, False) for formula in formulas for name in formula.names]
    while pending:
        name, is_input = pending.pop()
        if name in rule.where and not is_input:
            if name not in values:
                values.add(name)
                body = rule.where[name].body
                pending += [(read, False) for read in tree.names_in(body)]
                if isinstance(body, tree.Reference):
                    if (used := body.target) not in cache:
                        cache[used] = _reached(used, tree.own_formulas(used), cache)[1]
                    pending += [(passed, True) for passed in cache[used] - set(body.overrides)]
        elif (is_input or name not in rule.document.constants) and name not in inputs:
            inputs.add(name)
            if declared := rule.document.inputs.get(name):
                pending += [(read, False) for read in tree.default_names(declared)]
    return values, inputs


def spelled_out(rule: tree.Definition, condition: tree.Formula) -> str:
    """A condition's text. A bare `where` name, negated or not, gets its formula too."""
    value = rule.where.get(condition.text.removeprefix("not "))
    if value and isinstance(value.body, tree.Formula):
        return f"{condition.text} ({value.body.text})"
    return condition.text
