"""One vectorized function file, in the language that MATLAB and Octave share."""

import re
from math import isfinite

from maskengine.errors import InputError, quote
from maskengine.export import steps as s
from maskengine.export.concise import concise
from maskengine.export.plan import Plan, exactly
from maskengine.export.targets import code
from maskengine.export.targets.code import MAX_NAME, Names
from maskengine.expression.boundary import RELATIVE
from maskengine.expression.functions import FUNCTIONS
from maskengine.text.visible import one_line

_OWN_NAMES = {"ln": "log"}
# The functions that are undefined for some numbers, where MATLAB's own give a complex result.
_PARTIAL = [name for name, function in FUNCTIONS.items() if any(map(isfinite, function.domain))]


def _function(signature: str, *lines: str) -> str:
    return "\n".join([f"function {signature}", *lines, "end"])


def _real(name: str) -> str:
    own, (low, high) = _OWN_NAMES.get(name, name), FUNCTIONS[name].domain
    tests = [f"x {sign} {exactly(end)}" for sign, end in (("<", low), (">", high)) if isfinite(end)]
    outside = f"abs(x) > {exactly(high)}" if low == -high else " | ".join(tests)
    note = "% NaN where the result would be complex."
    return _function(f"y = real_{own}(x)", note, f"x({outside}) = NaN;", f"y = {own}(x);")


def _extreme(name: str, function: str) -> str:
    return _function(f"z = {name}(x, y)", f"z = {function}(x, y);", "z(isnan(x) | isnan(y)) = NaN;")


# The local functions that an export may need, each after those that it calls.
_SOURCES = (
    _function("y = window_low(bound)", f"y = bound .* (1 - {RELATIVE} * sign(bound));"),
    _function("y = window_high(bound)", f"y = bound .* (1 + {RELATIVE} * sign(bound));"),
    _extreme("least", "min"),
    _extreme("greatest", "max"),
    _function("y = radians(x)", "y = x * (pi / 180);"),
    _function("y = degrees(x)", "y = x * (180 / pi);"),
    *(_real(name) for name in _PARTIAL),
    _function(
        "z = real_power(x, y)",
        "% NaN where the result would be complex.",
        "z = abs(x) .^ y;",
        "odd = (x < 0 | 1 ./ x < 0) & abs(y - 2 * round(y / 2)) == 1;",
        "z(odd) = -z(odd);",
        "z(x < 0 & isfinite(x) & y ~= round(y)) = NaN;",
        "z(x == 1 | y == 0) = 1;",
    ),
    _function(
        "y = round_down(x)",
        "% A number that is a hair off a whole one counts as that.",
        "y = round(x);",
        f"far = abs(x - y) > {RELATIVE} * max(abs(y), 1);",
        "y(far) = floor(x(far));",
    ),
    _function("y = round_up(x)", "y = -round_down(-x);"),
    _function(
        "y = bessel(order, x)",
        "y = NaN(size(x));",
        "known = isfinite(x);",
        "y(known) = real(besselj(order, abs(x(known))));",
    ),
    _function("y = bessel_j0(x)", "y = bessel(0, x);"),
    _function("y = bessel_j1(x)", "y = sign(x) .* bessel(1, x);"),
    _function(
        "y = interpolate(x, points)",
        "% Linear between the points of a table, and level beyond its ends.",
        "inside = min(max(x(:), points(1, 1)), points(end, 1));",
        "y = reshape(interp1(points(:, 1), points(:, 2), inside), size(x));",
        "y(isnan(x)) = NaN;",
    ),
    _function(
        "y = first_of(varargin)",
        "% Takes condition, value, condition, value, ..., and the value where none holds.",
        "y = double(varargin{end});",
        "for k = numel(varargin) - 2:-2:1",
        "    [holds, value] = varargin{k:k + 1};",
        "    fits = isscalar(value) || isequal(size(y), size(value));",
        "    if ~fits || ~isequal(size(y), size(holds))",
        "        blank = zeros(size(y + holds + value));",
        "        y = y - blank; holds = holds | blank; value = value - blank;",
        "    end",
        "    if ~isscalar(value), value = value(logical(holds)); end",
        "    y(logical(holds)) = value;",
        "end",
    ),
    _function(
        "x = numbers(x, name)",
        "if ~(isnumeric(x) || islogical(x)) || ~isreal(x)",
        "    error('maskengine:invalidInput', '%s must be real numbers', name);",
        "end",
        "x = full(double(x));",
    ),
    _function(
        "x = choice_codes(x, name, words, codes)",
        "% A choice is given as text or as its number. An unknown word becomes the invalid Inf.",
        "if ischar(x) || iscellstr(x) || isa(x, 'string')",
        "    [~, at] = ismember(lower(strtrim(cellstr(x))), lower(words));",
        "    codes = [Inf, codes];",
        "    x = reshape(codes(at + 1), size(at));",
        "end",
        "x = numbers(x, name);",
    ),
)
_HELPERS = {re.findall(r"= (\w+)", source)[0]: source for source in _SOURCES}
# This one stands inside the main function, whose `status` and `strict` it shares.
_STOP = """\
    function stop_where(outcome, holds, reason)
    % The first status of an element stands. With strict, those from 2 up are errors.
    status = status + (status == 0 & holds) .* outcome;
    if strict && any(status(:) >= 2)
        first_error = find(status(:) >= 2, 1);
        error_ids = {'invalidInput', 'missingInput', 'faultyRule'};
        error(['maskengine:' error_ids{status(first_error) - 1}], ...
            '%s (element %d)', reason, first_error);
    end
    end"""
_SPELLING = {
    **code.HELPER_NAMES,
    **_OWN_NAMES,
    **{name: f"real_{_OWN_NAMES.get(name, name)}" for name in _PARTIAL},
    **dict.fromkeys(("and", "andthen"), "&"),
    **dict.fromkeys(("or", "orelse"), "|"),
    "not": "~",
    "!=": "~=",
    "*": ".*",
    "/": "./",
    "True": "true",
    "False": "false",
    "nan": "NaN",
    "inf": "Inf",
    "^": "real_power",
}
# The keywords of both programs, and the functions that an export calls.
_RESERVED = {*_HELPERS, *(_OWN_NAMES.get(name, name) for name in FUNCTIONS)} | set(
    """arguments break case catch classdef continue do else elseif end end_try_catch
    end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif
    endmethods endparfor endproperties endspmd endswitch endwhile enumeration events for function
    global if methods otherwise parfor persistent properties return spmd switch try until
    unwind_protect unwind_protect_cleanup while ans varargin varargout nargin nargout
    Inf NaN pi true false realmax any besselj cellstr double error find full interp1 isa iscellstr
    ischar isequal isfinite isinf islogical ismember isnan isnumeric isreal isscalar logical lower
    numel real reshape round sign size strtrim zeros""".split()  # noqa: SIM905
)
_RESERVED |= {"value", "status", "strict", "NOT_GIVEN", *code.STATUS_NUMBERS, *code.CONSTANTS}
_RESERVED |= {"first_error", "error_ids", "stop_where"}


class _Printer(code.Printer):
    def number(self, value: float) -> str:
        return super().number(value).removesuffix(".0")

    def written(self, expr: s.Expr) -> tuple[str, int]:
        if expr.op == "faulty":
            return f"~({self.text(expr.args[0], code.SUM)} < Inf)", code.UNARY
        if expr.op == "*" and expr.args[1].op == "constant":
            return f"{self.text(expr.args[0], code.PRODUCT)} * {expr.args[1].value}", code.PRODUCT
        if expr.op == "^":
            base, exponent = expr.args
            whole = exponent.op == "number" and exponent.value > 0 and exponent.value % 1 == 0
            if whole or (base.op == "number" and base.value > 1):
                return " .^ ".join(self.text(arg, code.ATOM) for arg in expr.args), code.UNARY
        return super().written(expr)


def check_name(name: str) -> None:
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", name) or name in _RESERVED:
        raise InputError(
            f"MATLAB names a function after its file, and {quote(name)} cannot be that name",
            hint=f"write to {Names(_RESERVED.__contains__).take(name)[:MAX_NAME]}.m",
        )


def source(plan: Plan, function: str) -> str:
    plan = concise(plan)
    pool = Names(lambda name: name in _RESERVED or name == function)
    names = pool.of_steps([*plan.received, *plan.steps], reuse=True)
    words = {word: pool.take(word.upper()) for word in plan.codes}
    tables = {table: pool.take("table", numbered=True) for table in plan.values_of("lookup")}
    printer = _Printer(_SPELLING, names, words, tables)

    arguments = ", ".join(names[step] for step in plan.received)
    call = f"[value, status] = {function}({arguments})"
    usage = ["Arguments are arrays whose sizes expand against each other."]
    if plan.has_optional:
        usage += ["To leave out an argument that allows it, pass [] or end the list before it."]
    if plan.has_choices:
        usage += ["A choice is its number, its word as text, or a cell array of words."]
    usage += ["Unless the status is asked for, a status from 2 up raises an error."]

    lines = _reading(plan, printer)
    for block in code.blocks(plan.steps):
        rows = [row for step in block for row in _statement(step, printer)]
        lines += [*code.annotated(rows, "% "), ""]
    lines += [f"value = first_of(status == OK, {printer.text(plan.result)}, NaN);"]
    body = "\n".join(lines)
    statuses = code.constants_used(body, code.STATUS_NUMBERS)
    edges = code.constants_used(body, code.CONSTANTS)
    data = [" ".join(f"{name} = {value};" for name, value, _ in statuses)]
    data += ["NOT_GIVEN = -realmax;"] * plan.has_optional
    if edges:
        data += [
            " ".join(f"{name} = {value};" for name, value, _ in edges) + f"  % {code.BOUNDARY_NOTE}"
        ]
    data += [f"{words[word]} = {n};" for word, n in plan.codes.items()]
    for table, name in tables.items():
        points = (", ".join(map(printer.number, point)) for point in zip(*table, strict=True))
        data += [f"{name} = [", *(f"    {point}" for point in points), "];"]
    comment = [f"% {line}".rstrip() for line in code.top_comment(plan, printer, usage)]
    nested = ["", _STOP] * any(step.is_check for step in plan.steps)
    main = "\n".join([f"function {call}", *comment, "", *data, body, *nested, "end"])
    return "\n\n".join([main, *code.helpers_used(body, _HELPERS)]) + "\n"


def _quoted(text: str) -> str:
    return "'" + one_line(text).replace("'", "''") + "'"


def _reading(plan: Plan, printer: code.Printer) -> list[str]:
    lines = []
    for at, (step, parameter) in enumerate(plan.received.items(), 1):
        name, choices = printer.names[step], parameter.declared.choices
        read = f"{name} = numbers({name}, '{name}');"
        if choices:
            listed = ", ".join(map(_quoted, choices))
            codes = ", ".join(printer.words[word] for word in choices)
            read = f"{name} = choice_codes({name}, '{name}', {{{listed}}}, ...\n    [{codes}]);"
        if parameter.optional:
            test = f"if nargin < {at} || isequal({name}, []), {name} = NOT_GIVEN; end"
        else:
            message = _quoted(f"{name} is needed, as argument {at}")
            test = f"if nargin < {at}, error('maskengine:missingInput', {message}); end"
        lines += [test, read]
    shape = " + ".join(printer.names[step] for step in plan.received)
    status = _continued(f"status = zeros(size({shape or 0}));")
    return [*lines, *(line for line, _ in status), "strict = nargout < 2;", ""]


def _continued(line: str, note: str = "") -> list[tuple[str, str]]:
    return code.broken_lines([(line, note)], " ...")


def _statement(step: s.PlanStep, printer: code.Printer) -> list[tuple[str, str]]:
    (*rows, last), text = step.branches, printer.text
    value = text(last.value)
    if step.is_check:
        *lines, (end, _) = _continued(f"stop_where({value}, {text(last.when)},")
        reason = f"{_quoted(step.note)});"
        if len(end + reason) < code.WIDTH:
            return [*lines, (f"{end} {reason}", "")]
        return [*lines, (f"{end} ...", ""), (f"    {reason}", "")]
    name, note = printer.names[step], code.remark(step)
    if not rows:
        return _continued(f"{name} = {value};", note or one_line(last.note))
    if step.replaces:
        return _continued(f"{name}({text(rows[0].when)}) = {text(rows[0].value)};", note)
    cases = [(f"{text(row.when)}, {text(row.value)},", one_line(row.note)) for row in rows]
    if code.is_one_line(step):
        return _continued(f"{name} = first_of({cases[0][0]} {value});", cases[0][1])
    lines = [(f"{name} = first_of( ...", note), *((f"    {x} ...", why) for x, why in cases)]
    return code.broken_lines([*lines, (f"    {value});", one_line(last.note))], " ...")
