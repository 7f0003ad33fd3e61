"""What the C and MATLAB writers share: expressions in infix form, and the header comment."""

import math
import re
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from maskengine.engine.outcomes import Outcome
from maskengine.engine.signature import Parameter
from maskengine.export import steps as s
from maskengine.export.plan import Plan, exactly
from maskengine.export.steps import PlanStep
from maskengine.rulefile.input_domain import allowed
from maskengine.text.layout import cited

# MATLAB reads 63 characters of a name, and C99 promises as many.
MAX_NAME = 50
_NUMBERED = ("row", "part", "check")


def one_line(text: str) -> str:
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def identifier(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:MAX_NAME].rstrip("_")


class Names:
    """Hands out names that differ in more than letter case, and that the target does not own."""

    def __init__(self, is_reserved: Callable[[str], object]) -> None:
        self._is_reserved = is_reserved
        self._taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def take(self, wanted: str, numbered: bool = False) -> str:
        stem = identifier(wanted)
        if not stem[:1].isalpha() or self._is_reserved(stem):
            stem = f"v_{stem}".rstrip("_") if stem else "unnamed"
        while True:
            self._counts[stem] += 1
            count = self._counts[stem]
            name = f"{stem}_{count}" if numbered or count > 1 else stem
            if name.lower() not in self._taken and not self._is_reserved(name):
                self._taken.add(name.lower())
                return name

    def of_steps(self, steps: Sequence[PlanStep], reuse: bool) -> dict[PlanStep, str]:
        """With `reuse`, a step keeps the name of the one that it replaces."""
        uses = Counter(step.name for step in steps)
        names: dict[PlanStep, str] = {}
        for step in steps:
            if reuse and step.replaces:
                names[step] = names[step.replaces]
            elif step.status_of and step.status_of in names:
                names[step] = self.take(f"{names[step.status_of]}_status")
            elif not (reuse and step.is_check):
                several = uses[step.name] > 1 and step.name in ("segments", "adjustment", "formula")
                numbered = bool(step.branches) and (step.name in _NUMBERED or several)
                names[step] = self.take(step.name, numbered)
        return names


WIDTH = 100
OR, AND, COMPARISON, SUM, PRODUCT, UNARY, ATOM = range(7)
_LEVELS = {
    **dict.fromkeys(("or", "orelse"), OR),
    **dict.fromkeys(("and", "andthen"), AND),
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), COMPARISON),
    **dict.fromkeys(("+", "-", "count"), SUM),
    **dict.fromkeys(("*", "/"), PRODUCT),
}
_DUALS = {"and": "or", "or": "and", "andthen": "orelse", "orelse": "andthen"}
# Where a line may be broken, the best first.
_BREAKS = (" return ", " ? ", ", ", " || ", " | ", " && ", " & ", " + ", " - ")
STATUS_MEANINGS = {
    None: "a value, which may be -infinity",
    Outcome.UNSPECIFIED: "the rule gives no value here, does not apply, or an argument is NaN",
    Outcome.INVALID: "an argument is not allowed, or a requirement of the rule fails",
    Outcome.MISSING: "this case needs an input that was not given",
    Outcome.FAULT: "two rows hold at once, or a formula is undefined",
}


def status_name(outcome: Outcome | None) -> str:
    return s.STATUSES[outcome][1].upper().replace(" ", "_")


@dataclass
class Printer:
    """`spelling` has each sign, function and constant that the target writes in its own way."""

    spelling: Mapping[str, str]
    names: Mapping[s.PlanStep, str]
    words: Mapping[str, str]
    tables: Mapping[s.LookupTable, str]
    status_prefix: str = ""

    def text(self, expr: s.Expr, at_least: int = OR) -> str:
        text, level = self.written(expr)
        return text if level >= at_least else f"({text})"

    def number(self, value: float) -> str:
        return re.sub(r"(?<=[1-9])(0{6,})\.0$", lambda zeros: f"e{len(zeros[1])}", repr(value))

    def written(self, expr: s.Expr) -> tuple[str, int]:
        op, args = expr.op, expr.args
        spelled = self.spelling.get(op, op)
        if op in _LEVELS:
            level = _LEVELS[op]
            # Brackets that the languages do without, but whose absence compilers warn of.
            inner = {OR: COMPARISON, AND: COMPARISON, COMPARISON: SUM}.get(level, level + 1)
            first = level if level >= SUM else inner
            parts = [
                self._operand(arg, inner if at else first, level) for at, arg in enumerate(args)
            ]
            return f" {spelled} ".join(parts), level
        match op:
            case "ref":
                return self.names[expr.value], ATOM
            case "word":
                return self.words[expr.value], ATOM
            case "status":
                return self.status_prefix + status_name(expr.value[0]), ATOM
            case "truth":
                return self.spelling[str(expr.value)], ATOM
            case "pi":
                return spelled, ATOM
            case "number":
                size = abs(expr.value)
                text = self.number(size) if math.isfinite(size) else self.spelling[str(size)]
                return (f"-{text}", UNARY) if str(expr.value)[0] == "-" else (text, ATOM)
            case "not" if args[0].op in _DUALS and args[0].args[0].op == "not":
                # "given && x == 1" reads better than "!(!given || x != 1)".
                return self.written(s.test(_DUALS[args[0].op], *map(s.negate, args[0].args)))
            case "not" if args[0].op == "absent":
                x, sign = self.text(args[0].args[0]), self.spelling.get("!=", "!=")
                return f"{x} {sign} {self.status_prefix}NOT_GIVEN", COMPARISON
            case "neg" | "not":
                return spelled + self.text(args[0], ATOM), UNARY
            case "error_guard":
                return self.written(args[1])
            case "absent":
                return f"{self.text(args[0])} == {self.status_prefix}NOT_GIVEN", COMPARISON
            case "stopped" | "missing":
                sign = self.spelling.get("!=", "!=") if op == "stopped" else "=="
                status = status_name(None if op == "stopped" else Outcome.MISSING)
                return f"{self.text(args[0])} {sign} {self.status_prefix}{status}", COMPARISON
        parts = [self.text(arg) for arg in args]
        parts += [self.tables[expr.value]] if op == "lookup" else []
        return f"{spelled}({', '.join(parts)})", ATOM

    def _operand(self, arg: s.Expr, at_least: int, level: int) -> str:
        return self.text(arg, ATOM if level == COMPARISON and arg.kind == "truth" else at_least)


def tables_of(plan: Plan) -> list[s.LookupTable]:
    parts = (part for step in plan.steps for part in step.parts())
    return list(dict.fromkeys(part.value for part in parts if part.op == "lookup"))


def helpers_used(text: str, helpers: Mapping[str, str]) -> list[str]:
    """The helpers that `text` calls at any remove. Each calls only those listed before it."""
    used: list[str] = []
    for name, source in reversed(list(helpers.items())):
        if re.search(rf"\b{name}\(", "\n".join([text, *used])):
            used.insert(0, source)
    return used


def wrapped(label: str, text: str, indent: int) -> list[str]:
    first = label.ljust(indent)
    lines = textwrap.wrap(one_line(text), max(WIDTH - 4 - indent, 40), break_on_hyphens=False)
    return [(" " * indent if at else first) + line for at, line in enumerate(lines)]


def describe(parameter: Parameter, codes: Mapping[str, int] | None = None) -> str:
    """An argument in words. `codes` are for a target that takes numbers alone."""
    declared = parameter.declared
    values = allowed(declared)
    if codes is not None and declared.choices:
        values = "one of " + ", ".join(
            each if str(codes[each]) == each else f"{codes[each]} ({each})"
            for each in declared.choices
        )
    elif codes is not None and declared.type == "boolean":
        values = "1 (true) or 0 (false)"
    about = declared.about + (f" {cited(declared.ref)}" if declared.ref else "")
    text = f"{about.strip()}: {values}" if about else values
    if parameter.excluded:
        return f"{text}; if not given, the rule is taken to apply"
    if parameter.default is not None:
        return f"{text}; {exactly(parameter.default)} if not given"
    return f"{text}; optional" if parameter.optional else text


def header(
    plan: Plan, names: Mapping[s.PlanStep, str], status_prefix: str, usage: list[str]
) -> list[str]:
    """The lines of the comment at the top. `usage` says how the function is called."""
    lines = [line for label, text in plan.heading() for line in wrapped(f"{label}:", text, 14)]
    lines += ["", *usage, "", "Arguments, in order:" if plan.parameters else "Arguments: none"]
    labels = []
    for at, (parameter, step) in enumerate(zip(plan.parameters, plan.received, strict=True), 1):
        renamed = f" (the input {parameter.name})" if names[step] != parameter.name else ""
        labels.append(f"  {at:{len(str(len(plan.received)))}}. {names[step]}{renamed}")
    for label, parameter in zip(labels, plan.parameters, strict=True):
        lines += wrapped(label, describe(parameter, plan.codes), max(map(len, labels)) + 2)
    unit = f", in {one_line(plan.rule.unit)}" if plan.rule.unit not in ("", "1") else ""
    lines += ["", f"Result: the {plan.noun}{unit}. It is NaN unless the status is 0.", "Status:"]
    for outcome, meaning in STATUS_MEANINGS.items():
        label = f"  {s.STATUSES[outcome][0]}  {status_prefix}{status_name(outcome)}"
        lines += wrapped(label, meaning, len(status_prefix) + 20)
    return lines


def remark(step: s.PlanStep) -> str:
    """The clause of a step and, where the fixed inputs settle a formula, its value."""
    value = step.branches[0].value
    known = (
        len(step.branches) == 1 and value.kind == "number" and value.interval.exact and value.args
    )
    return one_line(f"{step.note}; = {value.interval.low:.6g}".lstrip("; ") if known else step.note)


def folded(rows: list[tuple[str, str]], ending: str = "") -> list[tuple[str, str]]:
    """Long lines of code broken between their outermost parts, each note beside the last piece."""
    found = []
    for line, note in rows:
        indent = " " * (len(line) - len(line.lstrip()) + 4)
        while len(line) > WIDTH - 4 and (at := _best_break(line)):
            found.append((line[:at] + ending, ""))
            line = indent + line[at + 1 :]
        found.append((line, note))
    return found


def _best_break(line: str) -> int | None:
    if "'" in line or "/*" in line:
        return None
    places = [
        (line.count("(", 0, at) - line.count(")", 0, at), rank, -at - sign.index(" "))
        for at in range(WIDTH // 4, WIDTH - 8)
        for rank, sign in enumerate(_BREAKS)
        if line.startswith(sign, at) and not line.startswith(", ...", at)
    ]
    return -min(places)[2] if places else None


def annotated(rows: list[tuple[str, str]], opening: str, closing: str = "") -> list[str]:
    """Lines of code, each with its note beside it and the notes lined up."""
    column = max((len(code) for code, note in rows if note and len(code) <= 64), default=0)
    return [
        f"{code.ljust(column)}  {opening}{note}{closing}" if note else code for code, note in rows
    ]


def blocks(steps: Sequence[s.PlanStep]) -> list[list[s.PlanStep]]:
    """Runs of steps of one sort, to be set apart by empty lines."""

    def sort(step: s.PlanStep) -> object:
        return (
            step
            if len(step.branches) > 1 and not step.replaces
            else (bool(step.is_check or step.replaces), step.name == "row")
        )

    return [list(run) for _, run in groupby(steps, sort)]
