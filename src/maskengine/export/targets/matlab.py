"""One vectorized function file, in the language that MATLAB and Octave share."""

import re
import textwrap

from maskengine.errors import InputError, quote
from maskengine.export import steps as s
from maskengine.export.plan import Plan
from maskengine.export.targets import code
from maskengine.export.targets.code import MAX_NAME, Names, identifier, one_line
from maskengine.expression.boundary import AT_ZERO, RELATIVE


def _function(signature: str, *lines: str) -> str:
    return "\n".join([f"function {signature}", *lines, "end"])


def _within(name: str, function: str, outside: str) -> str:
    return _function(
        f"y = {name}(x)",
        "% NaN where the result would be complex.",
        f"x({outside}) = NaN;",
        f"y = {function}(x);",
    )


def _extreme(name: str, function: str) -> str:
    return _function(f"z = {name}(x, y)", f"z = {function}(x, y);", "z(isnan(x) | isnan(y)) = NaN;")


HELPERS = {
    "window_low": _function(
        "y = window_low(bound)",
        f"% A number counts as on a bound when it is within {RELATIVE} of the bound's size.",
        f"y = bound .* (1 - {RELATIVE} * sign(bound));",
    ),
    "window_high": _function(
        "y = window_high(bound)", f"y = bound .* (1 + {RELATIVE} * sign(bound));"
    ),
    "below": _function("y = below(x, bound)", "y = x < window_low(bound);"),
    "at_most": _function("y = at_most(x, bound)", "y = x <= window_high(bound);"),
    "above": _function("y = above(x, bound)", "y = x > window_high(bound);"),
    "at_least": _function("y = at_least(x, bound)", "y = x >= window_low(bound);"),
    "equal": _function("y = equal(x, bound)", "y = at_least(x, bound) & at_most(x, bound);"),
    "least": _extreme("least", "min"),
    "greatest": _extreme("greatest", "max"),
    "faulty": _function("y = faulty(x)", "y = isnan(x) | x == Inf;"),
    "radians": _function("y = radians(x)", "y = x * (pi / 180);"),
    "degrees": _function("y = degrees(x)", "y = x * (180 / pi);"),
    "real_log10": _within("real_log10", "log10", "x < 0"),
    "real_log": _within("real_log", "log", "x < 0"),
    "real_sqrt": _within("real_sqrt", "sqrt", "x < 0"),
    "real_asin": _within("real_asin", "asin", "abs(x) > 1"),
    "real_acos": _within("real_acos", "acos", "abs(x) > 1"),
    "real_acosh": _within("real_acosh", "acosh", "x < 1"),
    "real_power": _function(
        "z = real_power(x, y)",
        "% NaN where the result would be complex.",
        "z = abs(x) .^ y;",
        "odd = (x < 0 | 1 ./ x < 0) & abs(y - 2 * round(y / 2)) == 1;",
        "z(odd) = -z(odd);",
        "z(x < 0 & isfinite(x) & y ~= round(y)) = NaN;",
        "z(x == 1 | y == 0) = 1;",
    ),
    "snap": _function(
        "x = snap(x)",
        "% The whole number that x is a hair off, or else x.",
        "whole = round(x);",
        f"near = equal(x, whole) | abs(x) <= {AT_ZERO};",
        "x(near) = whole(near);",
    ),
    "round_down": _function("y = round_down(x)", "y = floor(snap(x));"),
    "round_up": _function("y = round_up(x)", "y = ceil(snap(x));"),
    "bessel": _function(
        "y = bessel(order, x)",
        "y = NaN(size(x));",
        "known = isfinite(x);",
        "y(known) = real(besselj(order, abs(x(known))));",
    ),
    "bessel_j0": _function("y = bessel_j0(x)", "y = bessel(0, x);"),
    "bessel_j1": _function("y = bessel_j1(x)", "y = sign(x) .* bessel(1, x);"),
    "interpolate": _function(
        "y = interpolate(x, points)",
        "% Linear between the points of a table, and level beyond its ends.",
        "inside = min(max(x(:), points(1, 1)), points(end, 1));",
        "y = reshape(interp1(points(:, 1), points(:, 2), inside), size(x));",
        "y(isnan(x)) = NaN;",
    ),
    "first_of": _function(
        "y = first_of(varargin)",
        "% Takes condition, value, condition, value, ..., and the value where none holds.",
        "y = double(varargin{end});",
        "for k = numel(varargin) - 2:-2:1",
        "    holds = varargin{k};",
        "    value = varargin{k + 1};",
        "    fits = isscalar(value) || isequal(size(y), size(value));",
        "    if ~fits || ~isequal(size(y), size(holds))",
        "        blank = zeros(size(y + holds + value));",
        "        y = y - blank;",
        "        holds = holds | blank;",
        "        value = value - blank;",
        "    end",
        "    if ~isscalar(value)",
        "        value = value(logical(holds));",
        "    end",
        "    y(logical(holds)) = value;",
        "end",
    ),
    "stop_where": _function(
        "status = stop_where(status, holds, new, strict, reason)",
        "% The first status of an element stands. With strict, those from 2 up are errors.",
        "status = status + (status == 0 & holds) .* new;",
        "if strict && any(status(:) >= 2)",
        "    at = find(status(:) >= 2, 1);",
        "    kinds = {'invalidInput', 'missingInput', 'faultyRule'};",
        "    error(['maskengine:' kinds{status(at) - 1}], '%s (element %d)', reason, at);",
        "end",
    ),
    "numbers": _function(
        "x = numbers(x, name)",
        "if ~(isnumeric(x) || islogical(x)) || ~isreal(x)",
        "    error('maskengine:invalidInput', '%s must be real numbers', name);",
        "end",
        "x = full(double(x));",
    ),
    "choice_codes": _function(
        "x = choice_codes(x, name, words, codes)",
        "% A choice is given as text or as its number. An unknown word becomes the invalid Inf.",
        "if ischar(x) || iscellstr(x) || isa(x, 'string')",
        "    [~, at] = ismember(lower(strtrim(cellstr(x))), lower(words));",
        "    codes = [Inf, codes];",
        "    x = reshape(codes(at + 1), size(at));",
        "end",
        "x = numbers(x, name);",
    ),
}


_SPELLING = {
    **dict.fromkeys(("and", "andthen"), "&"),
    **dict.fromkeys(("or", "orelse"), "|"),
    "not": "~",
    "neg": "-",
    "count": "+",
    "!=": "~=",
    "*": ".*",
    "/": "./",
    "True": "true",
    "False": "false",
    "nan": "NaN",
    "inf": "Inf",
    "ln": "real_log",
    **{name: f"real_{name}" for name in ("log10", "sqrt", "asin", "acos", "acosh")},
    "min": "least",
    "max": "greatest",
    "floor": "round_down",
    "ceil": "round_up",
    "^": "real_power",
    "j0": "bessel_j0",
    "j1": "bessel_j1",
    "lookup": "interpolate",
}
# The keywords of both programs, and the functions that an export calls.
_OWNED = {*HELPERS} | set(
    """arguments break case catch classdef continue do else elseif end end_try_catch
    end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif
    endmethods endparfor endproperties endspmd endswitch endwhile enumeration events for function
    global if methods otherwise parfor persistent properties return spmd switch try until
    unwind_protect unwind_protect_cleanup while ans varargin varargout nargin nargout
    Inf NaN pi true false realmax abs acos acosh cosh isscalar logical
    any asin atan atan2 besselj ceil cellstr cos double error
    exp find floor full interp1 isa iscellstr ischar isequal isfinite isinf islogical ismember isnan
    isnumeric isreal log log10 lower max min numel real reshape round sign sin size sqrt strtrim tan
    zeros""".split()  # noqa: SIM905
)
_VARIABLES = {"value", "status", "strict", "NOT_GIVEN", *map(code.status_name, s.STATUSES)}


class _Printer(code.Printer):
    def number(self, value: float) -> str:
        return super().number(value).removesuffix(".0")

    def written(self, expr: s.Expr) -> tuple[str, int]:
        if expr.op == "^":
            base, exponent = expr.args
            whole = exponent.op == "number" and exponent.value > 0 and exponent.value % 1 == 0
            if whole or (base.op == "number" and base.value > 1):
                return " .^ ".join(self.text(arg, code.ATOM) for arg in expr.args), code.UNARY
        return super().written(expr)


def function_name(stem: str) -> str:
    """MATLAB calls a function by the name of its file."""
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", stem) or stem in _OWNED | _VARIABLES:
        better = Names(lambda name: name in _OWNED | _VARIABLES).take(identifier(stem))
        raise InputError(
            f"MATLAB names a function after its file, and {quote(stem)} cannot be that name; "
            f"write to {better[:MAX_NAME]}.m"
        )
    return stem


def source(plan: Plan, function: str) -> str:
    plan = plan.without_error_guards()
    pool = Names(lambda name: name in _OWNED or name in _VARIABLES or name == function)
    names = pool.of_steps([*plan.received, *plan.steps], reuse=True)
    words = {word: pool.take(word.upper()) for word in plan.codes}
    tables = {table: pool.take("table", numbered=True) for table in code.tables_of(plan)}
    printer = _Printer(_SPELLING, names, words, tables)

    arguments = ", ".join(names[step] for step in plan.received)
    call = f"[value, status] = {function}({arguments})"
    usage = textwrap.wrap(call, code.WIDTH - 4, subsequent_indent="    ", break_long_words=False)
    usage += ["", "Arguments are arrays whose sizes expand against each other."]
    if any(each.optional for each in plan.parameters):
        usage += ["To leave out an argument that allows it, pass [] or end the list before it."]
    if any(each.declared.choices for each in plan.parameters):
        usage += ["A choice is its number, its word as text, or a cell array of words."]
    usage += ["Unless the status is asked for, a status from 2 up raises an error."]

    lines = [f"{code.status_name(outcome)} = {n};" for outcome, (n, _) in s.STATUSES.items()]
    lines += [f"{words[word]} = {n};" for word, n in plan.codes.items()]
    for table, name in tables.items():
        points = [
            f"    {printer.number(x)}, {printer.number(y)}" for x, y in zip(*table, strict=True)
        ]
        lines += [f"{name} = [", *points, "];"]
    lines += ["", *_reading(plan, printer)]
    for block in code.blocks(plan.steps):
        rows = [row for step in block for row in _statement(step, printer)]
        lines += ["", *code.annotated(code.folded(rows, " ..."), "% ")]
    lines += ["", f"value = first_of(status == OK, {printer.text(plan.result)}, NaN);"]
    body = "\n".join(lines)
    comment = [f"% {line}".rstrip() for line in code.header(plan, names, "", usage)]
    main = "\n".join([f"function {call}", *comment, "", body, "end"])
    return "\n\n".join([main, *code.helpers_used(body, HELPERS)]) + "\n"


def _quoted(text: str) -> str:
    return "'" + one_line(text).replace("'", "''") + "'"


def _reading(plan: Plan, printer: code.Printer) -> list[str]:
    lines = []
    if any(each.optional for each in plan.parameters):
        lines.append("NOT_GIVEN = -realmax;")
    for at, (parameter, step) in enumerate(zip(plan.parameters, plan.received, strict=True), 1):
        name, choices = printer.names[step], parameter.declared.choices
        if parameter.optional:
            lines.append(f"if nargin < {at} || isequal({name}, []), {name} = NOT_GIVEN; end")
        else:
            message = _quoted(f"{name} is needed, as argument {at}")
            lines.append(f"if nargin < {at}, error('maskengine:missingInput', {message}); end")
        if choices:
            listed = ", ".join(map(_quoted, choices))
            codes = ", ".join(printer.words[each] for each in choices)
            lines.append(f"{name} = choice_codes({name}, '{name}', {{{listed}}}, ...")
            lines.append(f"    [{codes}]);")
        else:
            lines.append(f"{name} = numbers({name}, '{name}');")
    shape = " + ".join(printer.names[step] for step in plan.received)
    status = code.folded([(f"status = zeros(size({shape or 0}));", "")], " ...")
    return [*lines, *(line for line, _ in status), "strict = nargout < 2;"]


def _statement(step: s.PlanStep, printer: code.Printer) -> list[tuple[str, str]]:
    *rows, last = step.branches
    value = printer.text(last.value)
    if step.is_check:
        start = f"status = stop_where(status, {printer.text(last.when)}, ..."
        return [(start, ""), (f"    {value}, strict, {_quoted(step.note)});", "")]
    name, note = printer.names[step], code.remark(step)
    if not rows:
        return [(f"{name} = {value};", note)]
    if step.replaces:
        when, usual = printer.text(rows[0].when), printer.text(rows[0].value)
        return [(f"{name}({when}) = {usual};", note)]
    cases = [
        (f"    {printer.text(row.when)}, {printer.text(row.value)}, ...", one_line(row.note))
        for row in rows
    ]
    return [(f"{name} = first_of( ...", note), *cases, (f"    {value});", one_line(last.note))]
