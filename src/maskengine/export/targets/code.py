"""What the targets share: safe names, expressions in infix form, comments and line breaks."""

import math
import re
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from maskengine.engine.outcomes import Outcome
from maskengine.engine.signature import Parameter
from maskengine.errors import InputError, quote
from maskengine.export import steps as s
from maskengine.export.plan import Plan, exactly
from maskengine.expression.boundary import RELATIVE
from maskengine.expression.functions import FUNCTIONS
from maskengine.rulefile.input_domain import allowed
from maskengine.text.layout import cited
from maskengine.text.visible import one_line

# MATLAB reads 63 characters of a name, and C99 promises as many.
MAX_NAME = 50
_NUMBERED = ("row", "part", "check")
WIDTH = 100
OR, AND, COMPARISON, SUM, PRODUCT, UNARY, ATOM = range(7)
_LEVELS = {
    **dict.fromkeys(("or", "orelse"), OR),
    **dict.fromkeys(("and", "andthen"), AND),
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), COMPARISON),
    **dict.fromkeys(("+", "-", "count"), SUM),
    **dict.fromkeys(("*", "/"), PRODUCT),
}
_CALLS = {*FUNCTIONS, "window_low", "window_high", "^", "lookup", "isnan", "isinf", "faulty"}
_DUALS = {"and": "or", "or": "and", "andthen": "orelse", "orelse": "andthen"}
# Where a line may be broken, the best first.
_BREAKS = [" return ", " ? ", " if ", ", ", " || ", " | ", " or ", " && ", " & ", " and "]
_BREAKS += [" + ", " - "]
# The statuses that an export reports, numbered from 0, and their meanings.
_STATUSES = {
    None: "a value, which may be -infinity",
    Outcome.UNSPECIFIED: "no value here, out of scope, or an argument is NaN",
    Outcome.INVALID: "an argument is not allowed, or a requirement fails",
    Outcome.MISSING: "this case needs an input that was not given",
    Outcome.FAULT: "two rows hold at once, or a formula is undefined",
}
# The factors that give the edges of a positive bound.
CONSTANTS = {"DOWN": f"1 - {RELATIVE}", "UP": f"1 + {RELATIVE}"}
BOUNDARY_NOTE = f"within {RELATIVE} of its size, a number counts as on a bound"
# The operations for which a language needs a helper of ours, under the same name in each.
HELPER_NAMES = {
    "min": "least",
    "max": "greatest",
    "floor": "round_down",
    "ceil": "round_up",
    "j0": "bessel_j0",
    "j1": "bessel_j1",
    "lookup": "interpolate",
}


def status_name(outcome: Outcome | None) -> str:
    return outcome.value.upper().replace(" ", "_") if outcome else "OK"


STATUS_NUMBERS = {status_name(outcome): number for number, outcome in enumerate(_STATUSES)}


def identifier(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:MAX_NAME].rstrip("_")


def default_name(rule_id: str) -> str:
    """The name of a rule's function and file, where the user gives none."""
    name = identifier(rule_id).lower()
    return name if name[0].isalpha() else f"rule_{name}"


def check_name(name: str, language: str, is_owned: object) -> None:
    """Refuse a name that a function cannot have."""
    if name != identifier(name) or not name[:1].isalpha() or is_owned:
        raise InputError(
            f"{quote(name)} cannot name a {language} function",
            hint=f"use up to {MAX_NAME} letters, digits and single underscores, starting with a "
            f"letter, and no word that {language}, its library or the export itself uses",
        )


class Names:
    """Hands out names that the target does not own, and that differ even in `any_case`."""

    def __init__(self, is_reserved: Callable[[str], object], any_case: bool = True) -> None:
        self._is_reserved = is_reserved
        self._key: Callable[[str], str] = str.lower if any_case else str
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
            if self._key(name) not in self._taken and not self._is_reserved(name):
                self._taken.add(self._key(name))
                return name

    def of_steps(self, steps: Sequence[s.PlanStep], reuse: bool) -> dict[s.PlanStep, str]:
        """A name for each step. With `reuse`, a step keeps the name of the one that it replaces."""
        uses = Counter(step.name for step in steps)
        names: dict[s.PlanStep, str] = {}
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


@dataclass
class Printer:
    """Writes expressions, with brackets only where they are needed.

    `spelling` has the signs, functions and constants that the target writes in its own way.
    """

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
        """The text of an expression, and how tightly its outermost operator binds."""
        op, args = expr.op, expr.args
        spelled = self.spelling.get(op, {"neg": "-", "count": "+"}.get(op, op))
        if (level := _LEVELS.get(op)) is not None:
            # Brackets that the languages do without, but whose absence compilers warn of.
            inner = {OR: COMPARISON, AND: COMPARISON, COMPARISON: SUM}.get(level, level + 1)
            inner = ATOM if level == COMPARISON and args[0].kind == "truth" else inner
            first = self.text(args[0], level if level >= SUM else inner)
            return f" {spelled} ".join([first, *(self.text(x, inner) for x in args[1:])]), level
        match op:
            case "ref":
                return self.names[expr.value], ATOM
            case "word":
                return self.words[expr.value], ATOM
            case "status":
                return self.status_prefix + status_name(expr.value[0]), ATOM
            case "truth":
                return self.spelling[str(expr.value)], ATOM
            case "constant":
                return self.spelling.get(expr.value, expr.value), ATOM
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
                return self._against(args[0].args[0], "!=", "NOT_GIVEN")
            case "neg" | "not":
                return spelled + self.text(args[0], ATOM), UNARY
            case "absent":
                return self._against(args[0], "==", "NOT_GIVEN")
            case "stopped":
                return self._against(args[0], "!=", status_name(None))
            case "missing":
                return self._against(args[0], "==", status_name(Outcome.MISSING))
            case _ if op in _CALLS:
                table = [self.tables[expr.value]] if op == "lookup" else []
                return f"{spelled}({', '.join([*map(self.text, args), *table])})", ATOM
        raise AssertionError(f"no way to write the operation {op}")

    def _against(self, x: s.Expr, sign: str, constant: str) -> tuple[str, int]:
        sign, constant = (self.spelling.get(word, word) for word in (sign, constant))
        return f"{self.text(x)} {sign} {self.status_prefix}{constant}", COMPARISON


def constants_used(text: str, values: Mapping[str, object]) -> list[tuple[str, object, str]]:
    """The name, the value and the note of each of the constants that `text` names."""
    used = [name for name in values if re.search(rf"\b{name}\b", text)]
    noted = next((name for name in used if name in CONSTANTS), None)
    return [(name, values[name], BOUNDARY_NOTE if name == noted else "") for name in used]


def listed(start: str, items: Sequence[str], end: str, indent: str = "    ") -> list[str]:
    """Items with commas between them, on as many lines as they need."""
    lines = [start]
    for at, item in enumerate(items, 1):
        item += "," if at < len(items) else end
        if len(lines[-1]) + len(item) > WIDTH - 4:
            lines[-1:] = lines[-1].rstrip(), indent + item
        else:
            lines[-1] += " " * (at > 1) + item
    return lines if items else [start + end]


def helpers_used(text: str, helpers: Mapping[str, str]) -> list[str]:
    """The helpers that `text` calls at any remove. Each calls only those listed before it."""
    used: list[str] = []
    for name, source in reversed(list(helpers.items())):
        if re.search(rf"\b{name}\(", "\n".join([text, *used])):
            used.insert(0, source)
    return used


def _wrapped(label: str, text: str, indent: int) -> list[str]:
    lines = textwrap.wrap(one_line(text), max(WIDTH - 4 - indent, 40), break_on_hyphens=False)
    return [(" " * indent if at else label.ljust(indent)) + line for at, line in enumerate(lines)]


def describe(parameter: Parameter, codes: Mapping[str, int] | None = None) -> str:
    """An argument in words. `codes` are for a target that takes numbers alone."""
    declared = parameter.declared
    values = allowed(declared)
    if codes is not None and declared.choices:
        values = "one of " + ", ".join(
            word if str(codes[word]) == word else f"{codes[word]} ({word})"
            for word in declared.choices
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


def heading(plan: Plan) -> list[str]:
    """The lines that say which rule an export is, and with what."""
    return [line for label, text in plan.heading() for line in _wrapped(f"{label}:", text, 14)]


def result_text(plan: Plan) -> str:
    unit = f", in {one_line(plan.rule.unit)}" if plan.rule.unit not in ("", "1") else ""
    return f"The {plan.noun}{unit}."


def top_comment(plan: Plan, printer: Printer, usage: list[str], outcomes: str = "") -> list[str]:
    """The lines of the comment at the top.

    `usage` says how the function is called, and `outcomes` how it ends if it has no status.
    """
    lines = [*heading(plan), "", *usage]
    lines += ["Arguments, in order:" if plan.parameters else "Arguments: none"]
    names, prefix, labels = printer.names, printer.status_prefix, []
    for at, (step, parameter) in enumerate(plan.received.items(), 1):
        renamed = f" (the input {parameter.name})" if names[step] != parameter.name else ""
        labels.append(f"  {at:{len(str(len(plan.received)))}}. {names[step]}{renamed}")
    for label, parameter in zip(labels, plan.parameters, strict=True):
        lines += _wrapped(label, describe(parameter, plan.codes), max(map(len, labels)) + 2)
    ending = outcomes or "It is NaN unless the status is 0. Status:"
    lines += _wrapped("Result:", f"{result_text(plan)} {ending}", 8)
    for number, (outcome, meaning) in enumerate(() if outcomes else _STATUSES.items()):
        label = f"  {number}  {prefix}{status_name(outcome)}"
        lines += _wrapped(label, meaning, len(prefix) + 20)
    return lines


def remark(step: s.PlanStep) -> str:
    """The clause of a step and, where the fixed inputs settle a formula, its value."""
    x = step.branches[0].value
    known = len(step.branches) == 1 and x.kind == "number" and x.interval.exact and x.args
    return one_line(f"{step.note}; = {x.interval.low:.6g}".lstrip("; ") if known else step.note)


def is_one_line(step: s.PlanStep) -> bool:
    """Whether a step is a short choice of two values, of which only the first has a clause."""
    *rows, last = step.branches
    plain = last.note == "no adjustment" and not step.note
    return plain and len(rows) == 1 and sum(1 for _ in step.parts()) <= 16


def broken_lines(rows: list[tuple[str, str]], ending: str = "") -> list[tuple[str, str]]:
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
    if re.search(r"""['"#]|/[*/]""", line):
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
        alone = len(step.branches) > 1 and not (step.replaces or is_one_line(step))
        return step if alone else (bool(step.is_check or step.replaces), step.name == "row")

    return [list(run) for _, run in groupby(steps, sort)]
