"""An ES module with no imports. Its types are JSDoc comments, which TypeScript reads."""

import json
import re
import textwrap

from maskengine.engine.outcomes import Outcome
from maskengine.engine.signature import Parameter
from maskengine.export import steps as s
from maskengine.export.concise import concise, with_known_outcomes
from maskengine.export.plan import Plan
from maskengine.export.targets import code
from maskengine.export.targets.code import Names
from maskengine.export.targets.statements import Line, Statements
from maskengine.expression.boundary import RELATIVE
from maskengine.expression.functions import FUNCTIONS
from maskengine.text.visible import one_line

_OF_ONE = "/** @param {number} x */\n"
# The functions that an export may need, each after those that it calls.
_SOURCES = (
    f"{_OF_ONE}function window_low(x) {{ return x * (x >= 0 ? DOWN : UP); }}",
    f"{_OF_ONE}function window_high(x) {{ return x * (x >= 0 ? UP : DOWN); }}",
    f"{_OF_ONE}function radians(x) {{ return x * (Math.PI / 180); }}",
    f"{_OF_ONE}function degrees(x) {{ return x * (180 / Math.PI); }}",
    """\
/** As x ** y, which is NaN for 1 ** Infinity. @param {number} x @param {number} y */
function pow(x, y) { return x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y; }""",
    f"""\
/** A number that is a hair off a whole one counts as that. @param {{number}} x */
function round_down(x) {{
  const whole = Math.round(x);
  return Math.abs(x - whole) <= {RELATIVE} * Math.max(Math.abs(whole), 1) ? whole : Math.floor(x);
}}""",
    f"{_OF_ONE}function round_up(x) {{ return -round_down(-x); }}",
    """\
/** Linear between the points, and level beyond. @param {number} x @param {number[][]} points */
function interpolate(x, points) {
  let low = 0, high = points.length - 1;
  if (x <= points[low][0]) return points[low][1];
  if (x >= points[high][0]) return points[high][1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x < points[middle][0]) high = middle; else low = middle;
  }
  const [x0, y0] = points[low], [x1, y1] = points[high];
  return y0 + (x - x0) * ((y1 - y0) / (x1 - x0));
}""",
    """\
/** Bessel's integral near 0, else Hankel's expansion. @param {number} order @param {number} x */
function bessel(order, x) {
  const size = Math.abs(x);
  let sum = 0, p = 1, q = 0, term = 1;
  if (size < 25) {
    for (let k = 0; k < 20; k++) {
      const sine = Math.sin((k + 0.5) * Math.PI / 40);
      sum += order ? sine * Math.sin(x * sine) : Math.cos(x * sine);
    }
    return sum / 20;
  }
  for (let k = 1; k < 20; k++) {
    term *= (4 * order - (2 * k - 1) ** 2) / (8 * k * size);
    const signed = k % 4 < 2 ? term : -term;
    if (k % 2) q += signed; else p += signed;
  }
  const plus = Math.sin(size) + Math.cos(size), minus = Math.sin(size) - Math.cos(size);
  sum = order ? p * minus + q * plus : p * plus - q * minus;
  return (order && x < 0 ? -sum : sum) / Math.sqrt(Math.PI * size);
}""",
    f"{_OF_ONE}function bessel_j0(x) {{ return bessel(0, x); }}",
    f"{_OF_ONE}function bessel_j1(x) {{ return bessel(1, x); }}",
    """\
/**
 * The inputs in the order of their types, of which one that ends in ? may be left out.
 * @param {any} inputs @param {Record<string, string>} types @returns {any[]}
 */
function read_inputs(inputs, types) {
  if (typeof inputs !== "object") throw new TypeError("invalid input: give one object of inputs");
  for (const name in inputs) {
    if (!Object.hasOwn(types, name)) throw new TypeError(`invalid input: ${name} is unknown`);
  }
  return Object.entries(types).map(([name, declared]) => {
    const type = declared.replace("?", "");
    const value = Object.hasOwn(inputs, name) || !(name in {}) ? inputs[name] : undefined;
    if (value === undefined && type === declared) throw new TypeError(`missing input: ${name}`);
    if (value === undefined || Number.isNaN(value)) return value;
    if (typeof value !== type && typeof value !== "number") {
      throw new TypeError(`invalid input: ${name} must be a ${type}`);
    }
    return type === "string" ? String(value) : Number(value);
  });
}""",
)
_HELPERS = {re.findall(r"^function (\w+)", source, re.M)[0]: source for source in _SOURCES}
_SPELLING = {
    **{name: f"Math.{name}" for name in FUNCTIONS if name not in _HELPERS},
    **{op: name for op, name in code.HELPER_NAMES.items() if name in _HELPERS},
    **dict.fromkeys(("and", "andthen"), "&&"),
    **dict.fromkeys(("or", "orelse"), "||"),
    "not": "!",
    "==": "===",
    "!=": "!==",
    "True": "true",
    "False": "false",
    "pi": "Math.PI",
    "nan": "NaN",
    "inf": "Infinity",
    "isnan": "Number.isNaN",
    "ln": "Math.log",
    "^": "pow",
    "NOT_GIVEN": "undefined",
}
_RESERVED = {*_HELPERS, *code.CONSTANTS, *code.STATUS_NUMBERS} | set(
    """arguments await break case catch class const continue debugger default delete do else enum
    eval export extends false finally for function if implements import in instanceof interface let
    new null package private protected public return static super switch this throw true try typeof
    var void while with yield undefined NaN Infinity Math Number Object String Error RangeError
    TypeError then inputs Inputs""".split()  # noqa: SIM905
)
_ERRORS = {Outcome.INVALID: "RangeError", Outcome.MISSING: "TypeError", Outcome.FAULT: "Error"}
_OUTCOMES = (
    "It is NaN where the rule gives no value or does not apply, or an input is NaN. A value that "
    "is not allowed throws a RangeError; a missing, unknown or mistyped input a TypeError; and a "
    "fault in the rule an Error."
)


class _Printer(Statements):
    indent = "  "

    def number(self, value: float) -> str:
        return super().number(value).removesuffix(".0")

    def inert(self, text: str) -> str:
        return _inert(text)

    def written(self, expr: s.Expr) -> tuple[str, int]:
        match expr.op, expr.args:
            case "^", (x, y) if not (y.interval.nan or y.interval.has_infinity):
                return f"{self.text(x, code.ATOM)} ** {self.text(y, code.UNARY)}", code.UNARY
            case "faulty", (x,):
                return f"!({self.text(x, code.SUM)} < Infinity)", code.UNARY
            case "isinf", (x,):
                return f"Math.abs({self.text(x)}) === Infinity", code.COMPARISON
            case "count", args:
                return " + ".join(f"Number({self.text(x)})" for x in args), code.SUM
        return super().written(expr)

    def check(self, step: s.PlanStep, when: str) -> list[Line]:
        outcome = step.branches[0].value.value[0]
        if outcome is Outcome.UNSPECIFIED:
            return self.remarked(f"if ({when}) return NaN;", one_line(step.note))
        message = _quoted(one_line(f"{outcome.value}: {step.note}"))
        return [(f"if ({when})", ""), (f"  throw new {_ERRORS[outcome]}({message});", "")]


def _inert(text: str) -> str:
    """Text that cannot end its comment or a page's script element, nor be a tag or a directive."""
    return re.sub(r"(?<=[*<])(?=/)|(?<=<)(?=!--)|(?<=@)(?=\w)", " ", text)


def _quoted(text: str) -> str:
    return re.sub(r"(?<=[*<])/", r"\\/", json.dumps(text)).replace("<!--", r"\x3C!--")


def _type(parameter: Parameter) -> str:
    declared = parameter.declared
    listed = [*map(_quoted, declared.choices)]
    return " | ".join(listed) or ("boolean" if declared.type == "boolean" else "number")


def check_name(name: str) -> None:
    code.check_name(name, "JavaScript", name in _RESERVED)


def _heading(plan: Plan) -> list[str]:
    return [f"// {_inert(line)}" for line in code.heading(plan)]


def _result(plan: Plan, opening: str) -> list[str]:
    return _comment(f"{code.result_text(plan)} {_OUTCOMES}", opening)


def _comment(text: str, opening: str = "") -> list[str]:
    text, indent = opening + _inert(one_line(text)), "  " * bool(opening)
    lines = textwrap.wrap(text, code.WIDTH - 4, subsequent_indent=indent, break_on_hyphens=False)
    return [f" * {line}" for line in lines]


def declarations(plan: Plan, function: str) -> str:
    """The types alone, for a TypeScript project that does not read JavaScript."""
    fields = []
    for parameter in plan.parameters:
        fields += [f"  /** {_inert(one_line(code.describe(parameter)))} */"]
        fields += [f"  {parameter.name}{'?' * parameter.optional}: {_type(parameter)};"]
    optional = "?" * all(parameter.optional for parameter in plan.parameters)
    lines = [*_heading(plan), "", "export interface Inputs {", *fields, "}", ""]
    lines += ["/**", *_result(plan, ""), " */"]
    return "\n".join([*lines, f"export function {function}(inputs{optional}: Inputs): number;\n"])


def source(plan: Plan, function: str) -> str:
    plan = with_known_outcomes(concise(plan))
    pool = Names(lambda name: name in _RESERVED or name == function, any_case=False)
    names = pool.of_steps([*plan.received, *plan.steps], reuse=True)
    tables = {table: pool.take("TABLE", numbered=True) for table in plan.values_of("lookup")}
    printer = _Printer(_SPELLING, names, {word: _quoted(word) for word in plan.codes}, tables)

    about, types = ["/**", " * @typedef {object} Inputs"], []
    for parameter in plan.parameters:
        name, declared = parameter.name, parameter.declared
        shown = f"[{name}]" if parameter.optional else name
        about += [f" * @property {{{_type(parameter)}}} {shown}"]
        about += _comment(code.describe(parameter), "  ")
        kind = "string" if declared.choices else _type(parameter)
        # Written plainly, this key would set the object's prototype.
        key = f'["{name}"]' if name == "__proto__" else name
        types.append(f'{key}: "{kind}{"?" * parameter.optional}"')
    optional = all(parameter.optional for parameter in plan.parameters)
    about += [" */", "", "/**", f" * @param {{Inputs}} {'[inputs]' if optional else 'inputs'}"]
    about += [*_result(plan, "@returns {number} "), " */"]
    *lines, last = code.listed("  let [", [names[step] for step in plan.received], "]")
    lines += code.listed(f"{last} = read_inputs(inputs, {{", types, "});")
    lines += [*printer.body(plan.steps), f"  return {printer.text(plan.result)};"]
    start = f"export function {function}(inputs{' = {}' * optional}) {{"
    body = "\n".join([start, *lines, "}"])
    helpers = code.helpers_used(re.sub("//.*", "", body), _HELPERS)
    values = {**code.STATUS_NUMBERS, **code.CONSTANTS}
    data = [
        f"const {name} = {value};{f'  // {note}' if note else ''}"
        for name, value, note in code.constants_used("\n".join([body, *helpers]), values)
    ]
    for table, name in tables.items():
        points = [f"[{', '.join(map(printer.number, pair))}]" for pair in zip(*table, strict=True)]
        data += code.listed(f"const {name} = [", points, "];", "  ")
    parts = ["\n".join(_heading(plan)), "\n".join(data), "\n".join([*about, body]), *helpers]
    return "\n\n".join(filter(None, parts)) + "\n"
