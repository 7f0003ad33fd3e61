"""Which of its document's inputs and values a rule can read."""

from collections.abc import Iterable

from maskengine.rulefile import tree


def reached(rule: tree.Definition, formulas: Iterable[tree.Formula]) -> tuple[set[str], set[str]]:
    """The `where` values and the inputs that these formulas of a rule can read, at any remove."""
    return _Usage().reached(rule, formulas)


def inputs_read(rule: tree.Definition) -> set[str]:
    """Every input that can bear on the rule, its scope or its tolerances."""
    return _Usage().inputs(rule)


class _Usage:
    def __init__(self) -> None:
        self.known: dict[tree.Definition, set[str]] = {}

    def inputs(self, rule: tree.Definition) -> set[str]:
        if rule not in self.known:
            self.known[rule] = self.reached(rule, tree.own_formulas(rule))[1]
        return self.known[rule]

    def reached(
        self, rule: tree.Definition, formulas: Iterable[tree.Formula]
    ) -> tuple[set[str], set[str]]:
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
                    pending += [(n, False) for each in tree.formulas_in(body) for n in each.names]
                    if isinstance(body, tree.Reference):
                        pending += [
                            (n, True) for n in self.inputs(body.target) - set(body.overrides)
                        ]
            elif (is_input or name not in rule.document.constants) and name not in inputs:
                inputs.add(name)
                if declared := rule.document.inputs.get(name):
                    pending += [(n, False) for default in declared.defaults for n in default.names]
        return values, inputs


def spelled_out(rule: tree.Definition, condition: tree.Formula) -> str:
    """A condition's text. A bare `where` name, negated or not, gets its formula too."""
    value = rule.where.get(condition.text.removeprefix("not "))
    if value and isinstance(value.body, tree.Formula):
        return f"{condition.text} ({value.body.text})"
    return condition.text
