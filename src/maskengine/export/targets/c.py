"""One C99 file that needs only libm, and that also compiles as C++."""

import math
import re

from maskengine.export import steps as s
from maskengine.export.concise import concise
from maskengine.export.plan import Plan
from maskengine.export.targets import code
from maskengine.export.targets.c_names import IN_LIBRARY, KEYWORDS
from maskengine.export.targets.code import Names
from maskengine.export.targets.statements import Line, Statements
from maskengine.expression.boundary import AT_ZERO, RELATIVE
from maskengine.expression.functions import FUNCTIONS

# The functions that an export may need, each after those that it calls.
_HELPERS = {
    "window_low": "static double window_low(double x) { return x * (x >= 0 ? DOWN : UP); }",
    "window_high": "static double window_high(double x) { return x * (x >= 0 ? UP : DOWN); }",
    "least": "static double least(double x, double y) { return isnan(y) || y < x ? y : x; }",
    "greatest": "static double greatest(double x, double y) { return isnan(y) || y > x ? y : x; }",
    "faulty": "static int faulty(double x) { return isnan(x) || x > DBL_MAX; }",
    "radians": "static double radians(double x) { return x * (PI / 180); }",
    "degrees": "static double degrees(double x) { return x * (180 / PI); }",
    "snap": f"""
/* The whole number that x is a hair off, or else x. */
static double snap(double x)
{{
    const double whole = rint(x);
    return fabs(x - whole) <= (whole == 0 ? {AT_ZERO} : {RELATIVE} * fabs(whole)) ? whole : x;
}}
""",
    "round_down": "static double round_down(double x) { return floor(snap(x)); }",
    "round_up": "static double round_up(double x) { return ceil(snap(x)); }",
    "interpolate": """
/* Linear between the points of a table, and level beyond its ends. */
static double interpolate(double x, const double (*points)[2], int count)
{
    int low = 0, high = count - 1;
    if (x <= points[low][0]) return points[low][1];
    if (x >= points[high][0]) return points[high][1];
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (x < points[middle][0]) high = middle; else low = middle;
    }
    return points[low][1] + (x - points[low][0])
        * ((points[high][1] - points[low][1]) / (points[high][0] - points[low][0]));
}
""",
    "bessel": """
/* J0 or J1, which C99 lacks: Bessel's integral near 0, and Hankel's expansion beyond 25. */
static double bessel(int order, double x)
{
    const double size = fabs(x);
    double sum = 0, p = 1, q = 0, term = 1, plus, minus;
    int k;
    if (size < 25) {
        for (k = 0; k < 20; k++) {
            const double sine = sin((k + 0.5) * PI / 40);
            sum += order ? sine * sin(x * sine) : cos(x * sine);
        }
        return sum / 20;
    }
    for (k = 1; k < 20; k++) {
        term *= (4 * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * size);
        if (k % 2) q += k % 4 == 1 ? term : -term; else p += k % 4 == 0 ? term : -term;
    }
    plus = sin(size) + cos(size);
    minus = sin(size) - cos(size);
    sum = order ? p * minus + q * plus : p * plus - q * minus;
    return (order && x < 0 ? -sum : sum) / sqrt(PI * size);
}
""",
    "bessel_j0": "static double bessel_j0(double x) { return bessel(0, x); }",
    "bessel_j1": "static double bessel_j1(double x) { return bessel(1, x); }",
}
_SPELLING = {
    **code.HELPER_NAMES,
    **dict.fromkeys(("and", "andthen"), "&&"),
    **dict.fromkeys(("or", "orelse"), "||"),
    "not": "!",
    "True": "1",
    "False": "0",
    "pi": "PI",
    "nan": "NAN",
    "inf": "INFINITY",
    "^": "pow",
    "ln": "log",
    "abs": "fabs",
}
_CONSTANTS = {"PI": repr(math.pi), **code.CONSTANTS}
# The keywords, our own names, and the library's functions that we call.
_RESERVED = {*KEYWORDS, *_HELPERS, *_CONSTANTS, *(_SPELLING.get(name, name) for name in FUNCTIONS)}
_RESERVED |= {"out", "ceil", "floor", "isinf", "isnan", "pow", "rint"}
_LIKE_A_MACRO = re.compile("I$|[A-Z]{2}|M_")
_TYPES = {"number": "double", "word": "double", "truth": "int", "status": "int"}


def _is_reserved(name: str) -> bool:
    return name in _RESERVED or bool(_LIKE_A_MACRO.match(name))


class _Printer(Statements):
    comment = "/* ", " */"

    def declared(self, step: s.PlanStep) -> str:
        return f"const {_TYPES[step.kind]} "

    def inert(self, text: str) -> str:
        """Text that cannot end its comment, open another, join two lines or form a trigraph."""
        return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text.replace("\\", "/"))

    def check(self, step: s.PlanStep, when: str) -> list[Line]:
        status = step.branches[0].value
        note = code.remark(step) if status.op == "status" else ""
        return self.remarked(f"if ({when}) return {self.text(status)};", note)


def check_name(name: str) -> None:
    code.check_name(name, "C", name in _RESERVED or IN_LIBRARY.fullmatch(name))


def header_file(plan: Plan, function: str) -> str:
    """A header that any number of files can include, beside the headers of other rules."""
    return source(plan, function, is_header=True)


def source(plan: Plan, function: str, is_header: bool = False) -> str:
    plan = concise(plan)
    prefix = f"{function.upper()}_"
    # A header's private names are seen by the files that include it, so they take its name.
    private = f"{function}_" * is_header
    own = {name: private + name for name in _HELPERS}
    own |= {name: prefix * is_header + name for name in _CONSTANTS}
    reserved = {function, f"{function}_checked", *own.values()}
    pool = Names(lambda name: _is_reserved(name) or name in reserved or name.startswith(prefix))
    names = pool.of_steps([*plan.received, *plan.steps], reuse=True)
    taken = {"NOT_GIVEN", *code.STATUS_NUMBERS, *(["INCLUDED", *_CONSTANTS] * is_header)}
    choices = Names(lambda name: name in taken)
    words = {word: prefix + choices.take(word.upper()).upper() for word in plan.codes}
    tables = {table: private + pool.take("table", True) for table in plan.values_of("lookup")}
    lookups = {table: f"{name}, {len(table.xs)}" for table, name in tables.items()}
    spelling = {op: own.get(name, name) for op, name in (own | _SPELLING).items()}
    printer = _Printer(spelling, names, words, lookups, prefix)

    arguments = [names[step] for step in plan.received]
    typed = [f"double {name}" for name in arguments]
    plain = _call(f"double {function}", typed or ["void"])
    checked = _call(f"int {function}_checked", [*typed, "double *out"])
    usage = [f"{function}() returns the result."]
    usage += [f"{function}_checked() stores it in *out and returns the status."]
    definitions = [_enum({prefix + name: n for name, n in code.STATUS_NUMBERS.items()})]
    if words:
        definitions += [_enum({words[word]: n for word, n in plan.codes.items()})]
    if plan.has_optional:
        usage += [f"To leave out an argument that allows it, pass {prefix}NOT_GIVEN."]
        usage += ["From another file, pass its value: -DBL_MAX, with <float.h>."] * (not is_header)
        definitions += [f"#define {prefix}NOT_GIVEN (-DBL_MAX)"]
    end = [f"    *out = {printer.text(plan.result)};", f"    return {printer.text(s.OK)};"]
    body = "\n".join(["    *out = NAN;", *printer.body(plan.steps), *end])
    used = re.sub(r"/\*.*", "", body)
    renamed = {
        own[name]: re.sub(r"\w+", lambda word: own.get(word[0], word[0]), helper)
        for name, helper in _HELPERS.items()
    }
    helpers = code.helpers_used(used, renamed)
    used = "\n".join([used, *helpers]).replace(prefix * is_header, "")
    constants = [
        f"static const double {own[name]} = {value};{f'  /* {note} */' if note else ''}"
        for name, value, note in code.constants_used(used, _CONSTANTS)
    ]
    comment = [
        f" * {printer.inert(line)}".rstrip() for line in code.top_comment(plan, printer, usage)
    ]
    linkage = "static inline " * is_header
    declarations = (
        f'#ifdef __cplusplus\nextern "C" {{\n#endif\n{plain};\n{checked};\n'
        "#ifdef __cplusplus\n}\n#endif"
    )
    parts = [
        "\n".join(["/*", *comment, " */"]),
        f"#ifndef {prefix}INCLUDED\n#define {prefix}INCLUDED" * is_header,
        "#include <float.h>\n#include <math.h>",
        "#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__\n"
        '#error "This file relies on NaN and infinity: compile it without -ffast-math."\n#endif',
        "\n".join(definitions),
        "" if is_header else declarations,
        "\n".join([*constants, *helpers]).strip(),
        *(_table(table, name) for table, name in tables.items()),
        f"{linkage}{checked}\n{{\n{body}\n}}",
        f"{linkage}{plain}\n{{\n    double out;\n"
        f"{_call(f'    {function}_checked', [*arguments, '&out'])};\n    return out;\n}}",
        "#endif" * is_header,
    ]
    return re.sub(r"\n{3,}", "\n\n", "\n\n".join(parts)).rstrip() + "\n"


def _call(start: str, arguments: list[str]) -> str:
    return "\n".join(code.listed(f"{start}(", arguments, ")", " " * 8))


def _enum(numbers: dict[str, int]) -> str:
    return "\n".join(code.listed("enum { ", [f"{x} = {n}" for x, n in numbers.items()], " };"))


def _table(table: s.LookupTable, name: str) -> str:
    points = [f"{{{x!r}, {y!r}}}" for x, y in zip(*table, strict=True)]
    return "\n".join(
        code.listed(f"static const double {name}[{len(points)}][2] = {{", points, "};")
    )
