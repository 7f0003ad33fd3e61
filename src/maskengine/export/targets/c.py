"""One C99 file that needs only libm, and that also compiles as C++."""

import math
import re
import textwrap

from maskengine.errors import InputError, quote
from maskengine.export import steps as s
from maskengine.export.plan import Plan
from maskengine.export.targets import code
from maskengine.export.targets.code import MAX_NAME, Names, identifier, one_line
from maskengine.expression.boundary import AT_ZERO, RELATIVE
from maskengine.expression.functions import FUNCTIONS

# The functions that an export may need, each after those that it calls.
_HELPERS = {
    "window_low": f"""\
/* A number counts as on a bound when it is within {RELATIVE} of the bound's size. */
static double window_low(double bound)
{{
    return bound * (bound >= 0 ? 1 - {RELATIVE} : 1 + {RELATIVE});
}}
""",
    "window_high": f"""\
static double window_high(double bound)
{{
    return bound * (bound >= 0 ? 1 + {RELATIVE} : 1 - {RELATIVE});
}}
""",
    "below": "static int below(double x, double bound) { return x < window_low(bound); }",
    "at_most": "static int at_most(double x, double bound) { return x <= window_high(bound); }",
    "above": "static int above(double x, double bound) { return x > window_high(bound); }",
    "at_least": "static int at_least(double x, double bound) { return x >= window_low(bound); }",
    "equal": "static int equal(double x, double y) { return at_least(x, y) && at_most(x, y); }",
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
    return (whole == 0 ? fabs(x) <= {AT_ZERO} : equal(x, whole)) ? whole : x;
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
# The keywords of both languages, macros in lower case, and the library's functions that we call.
_RESERVED = {*_HELPERS, *(_SPELLING.get(name, name) for name in FUNCTIONS)} | set(
    """alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr
    constinit continue contract_assert decltype default delete do double dynamic_cast else enum
    explicit export extern false float for friend goto if import inline int long module mutable
    namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast
    struct switch template this thread_local throw true try typedef typeid typename typeof
    typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq
    errno math_errhandling linux unix sun i386 mips sparc complex imaginary std main out
    PI NAN INFINITY ceil floor isinf isnan pow rint""".split()  # noqa: SIM905
)
# A function of one of these names would stand in for libm's own throughout a program.
_IN_LIBM = re.compile(
    r"(a?(sin|cos|tan)h?|atan2|exp(2|10|m1)?|log(2|10|1p|b)?|pow|sqrt|cbrt|hypot|erfc?|[lt]?gamma"
    r"|[jy][01n]|ceil|floor|trunc|l{0,2}(round|rint)|nearbyint|f?abs|f(min|max|mod|dim|ma)|remainder"
    r"|copysign|nan|nextafter|ldexp|frexp|modf)[fl]?"
)
_LIKE_A_MACRO = re.compile("I$|[A-Z]{2}|M_")
_TYPES = {"number": "double", "word": "double", "truth": "int", "status": "int"}


def _is_reserved(name: str) -> bool:
    return name in _RESERVED or bool(_LIKE_A_MACRO.match(name))


def check_name(name: str) -> None:
    owned = name in _RESERVED or _IN_LIBM.fullmatch(name)
    if name != identifier(name) or not name[:1].isalpha() or owned:
        raise InputError(
            f"{quote(name)} cannot name a C function",
            hint=f"use up to {MAX_NAME} letters, digits and single underscores, starting with a "
            "letter, and no word that C or C++ owns",
        )


def source(plan: Plan, function: str) -> str:
    plan = code.without_error_guards(plan)
    prefix = f"{function.upper()}_"
    own = {function, f"{function}_checked"}
    pool = Names(lambda name: _is_reserved(name) or name in own or name.startswith(prefix))
    names = pool.of_steps([*plan.received, *plan.steps], reuse=True)
    taken = {"NOT_GIVEN", *code.STATUS_NUMBERS}
    choices = Names(lambda name: name in taken)
    words = {word: prefix + choices.take(word.upper()).upper() for word in plan.codes}
    tables = {table: pool.take("table", numbered=True) for table in plan.values_of("lookup")}
    lookups = {table: f"{name}, {len(table.xs)}" for table, name in tables.items()}
    printer = code.Printer(_SPELLING, names, words, lookups, prefix)

    arguments = [names[step] for step in plan.received]
    typed = [f"double {name}" for name in arguments]
    plain = _call(f"double {function}", typed or ["void"])
    checked = _call(f"int {function}_checked", [*typed, "double *out"])
    usage = [*(plain + ";").splitlines(), *(checked + ";").splitlines(), ""]
    usage += ["The first returns the result. The second stores it in *out and returns the status."]
    definitions = [_enum({prefix + name: n for name, n in code.STATUS_NUMBERS.items()})]
    if words:
        definitions += [_enum({words[word]: n for word, n in plan.codes.items()})]
    if any(parameter.optional for parameter in plan.parameters):
        usage += [f"To leave out an argument that allows it, pass {prefix}NOT_GIVEN."]
        usage += ["From another file, pass its value: -DBL_MAX, with <float.h>."]
        definitions += [f"#define {prefix}NOT_GIVEN (-DBL_MAX)"]
    body = _body(plan, printer)
    helpers = code.helpers_used(re.sub(r"/\*.*", "", body), _HELPERS)
    uses_pi = re.search(r"\bPI\b", "\n".join([body, *helpers]))
    comment = [f" * {_inert(line)}".rstrip() for line in code.header(plan, printer, usage)]
    parts = [
        "\n".join(["/*", *comment, " */"]),
        "#include <float.h>\n#include <math.h>",
        "#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__\n"
        '#error "This file relies on NaN and infinity: compile it without -ffast-math."\n#endif',
        "\n".join(definitions),
        f'#ifdef __cplusplus\nextern "C" {{\n#endif\n{plain};\n{checked};\n'
        "#ifdef __cplusplus\n}\n#endif",
        f"#define PI {math.pi!r}" if uses_pi else "",
        "\n".join(helpers).strip(),
        *(_table(table, name) for table, name in tables.items()),
        f"{checked}\n{{\n{body}\n}}",
        f"{plain}\n{{\n    double out;\n"
        f"{_call(f'    {function}_checked', [*arguments, '&out'])};\n    return out;\n}}",
        "#undef PI" if uses_pi else "",
    ]
    return re.sub(r"\n{3,}", "\n\n", "\n\n".join(parts)).rstrip() + "\n"


def _call(start: str, arguments: list[str]) -> str:
    text = f"{start}({', '.join(argument.replace(' ', '~') for argument in arguments)})"
    lines = textwrap.wrap(text, code.WIDTH - 6, subsequent_indent=" " * 8, break_long_words=False)
    return "\n".join(lines).replace("~", " ")


def _inert(text: str) -> str:
    """Text that cannot end its comment, open another, join two lines or form a trigraph."""
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text.replace("\\", "/"))


def _enum(numbers: dict[str, int]) -> str:
    return "enum {\n" + ",\n".join(f"    {name} = {n}" for name, n in numbers.items()) + "\n};"


def _table(table: s.LookupTable, name: str) -> str:
    points = " ".join(f"{{{x!r},~{y!r}}}," for x, y in zip(*table, strict=True))
    lines = textwrap.wrap(points, code.WIDTH - 4, break_on_hyphens=False)
    rows = "\n".join(f"    {line}".replace("~", " ") for line in lines)
    return f"static const double {name}[{len(table.xs)}][2] = {{\n{rows}\n}};"


def _body(plan: Plan, printer: code.Printer) -> str:
    lines = ["    *out = NAN;"]
    for block in code.blocks(plan.steps):
        rows = code.folded([row for step in block for row in _statement(step, printer)])
        lines += ["", *code.annotated([(f"    {c}", _inert(n)) for c, n in rows], "/* ", " */")]
    ok = printer.text(s.OK)
    return "\n".join([*lines, "", f"    *out = {printer.text(plan.result)};", f"    return {ok};"])


def _statement(step: s.PlanStep, printer: code.Printer) -> list[tuple[str, str]]:
    (*rows, last), text = step.branches, printer.text
    note, value = code.remark(step), text(last.value, code.AND if rows else code.OR)
    if step.is_check:
        note = note if last.value.op == "status" else ""
        notes = [(f"/* {_inert(line)} */", "") for line in textwrap.wrap(note, code.WIDTH - 10)]
        return [*notes, (f"if ({text(last.when)}) return {value};", "")]
    start = printer.names[step]
    start = start if step.replaces else f"const {_TYPES[step.kind]} {start}"
    if not rows:
        return [(f"{start} = {value};", note)]
    if step.replaces:
        return [(f"if ({text(rows[0].when)}) {start} = {text(rows[0].value)};", note)]
    cases = [
        (f"    {text(when, code.COMPARISON)} ? {text(chosen, code.AND)} :", one_line(clause))
        for when, chosen, clause, _ in rows
    ]
    return [(f"{start} =", note), *cases, (f"    {value};", one_line(last.note))]
