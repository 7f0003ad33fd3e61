"""The body of a function of single values, in the form that C and JavaScript share."""

import textwrap
from collections.abc import Sequence

from maskengine.export import steps as s
from maskengine.export.targets import code
from maskengine.text.visible import one_line

# A line of code, and the note that stands beside it.
Line = tuple[str, str]


class Statements(code.Printer):
    """Writes steps as statements. A language overrides the forms that it has in its own way."""

    indent = "    "
    comment = "// ", ""
    case = "{when} ? {value} :"
    case_level = code.COMPARISON

    def declared(self, step: s.PlanStep) -> str:
        """What stands before the name of a new value."""
        return "const "

    def inert(self, text: str) -> str:
        """Text that cannot end its comment."""
        return text

    def check(self, step: s.PlanStep, when: str) -> list[Line]:
        raise NotImplementedError

    def assignment(self, start: str, value: str) -> str:
        return f"{start} = {value};"

    def replacement(self, name: str, when: str, value: str) -> str:
        return f"if ({when}) {name} = {value};"

    def chain(self, start: Line, cases: list[Line], last: Line) -> list[Line]:
        return [(f"{start[0]} =", start[1]), *cases, (f"{last[0]};", last[1])]

    def remarked(self, line: str, note: str) -> list[Line]:
        """A line with its note beside it, or above it where both are too long for one."""
        if len(line) + len(note) < code.WIDTH - 12:
            return [(line, note)]
        lines = textwrap.wrap(one_line(note), code.WIDTH - 10)
        return [*((self.inert(text).join(self.comment), "") for text in lines), (line, "")]

    def body(self, steps: Sequence[s.PlanStep]) -> list[str]:
        """The lines of the steps, with an empty one after each run of them."""
        lines = []
        for block in code.blocks(steps):
            rows = code.broken_lines([row for step in block for row in self.statement(step)])
            indented = [(self.indent + line, self.inert(note)) for line, note in rows]
            lines += [*code.annotated(indented, *self.comment), ""]
        return lines

    def statement(self, step: s.PlanStep) -> list[Line]:
        (*rows, last), text = step.branches, self.text
        if step.is_check:
            return self.check(step, text(last.when))
        name, note = self.names[step], code.remark(step)
        start = name if step.replaces else self.declared(step) + name
        value = text(last.value, code.AND if rows else code.OR)
        if not rows:
            return [(self.assignment(start, value), note or one_line(last.note))]
        if step.replaces:
            return [(self.replacement(name, text(rows[0].when), text(rows[0].value)), note)]
        cases = [
            (self.case.format(when=text(when, self.case_level), value=text(x, code.AND)), clause)
            for when, x, clause, _ in rows
        ]
        if code.is_one_line(step):
            return [(self.assignment(start, f"{cases[0][0]} {value}"), one_line(cases[0][1]))]
        *cases, end = ((self.indent + x, one_line(y)) for x, y in [*cases, (value, last.note)])
        return self.chain((start, note), cases, end)
