"""The local functions that a MATLAB export may need, each after those that it calls."""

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
