"""Each function and each odd corner of the format, as jobs for a target."""

import itertools
from functools import cache

from export_targets import Job
from support import library_of, make_rule, rule_file

from maskengine.export.plan import make_plan
from maskengine.expression.functions import FUNCTIONS

XS = [-30.0, -8.0, -1.0, -0.5, -0.0, 0.0, 0.5, 1.0, 2.0, 3 - 4e-13, 3 + 4e-13, 24.9, 25.1, 400.0]
YS = [-1.0, 0.0, 1 / 3, 2.0, 3.0]
CALLS = [f"{name}({'x, y' if f.least == 2 else 'x'})" for name, f in FUNCTIONS.items()]
# Each function of one argument at both infinities.
CALLS += [f"{name}(y * ln(abs(x)))" for name, f in FUNCTIONS.items() if f.least == 1]
FORMULAS = [
    *("-x^2", "(-x)^2", "-2^2 + x", "2^-x", "2^y^2", "x - (y - 1)", "x / (y + 2) / 3", "x^y"),
    *("x / (2 / (y + 2))", "1 / 2 * x", "- -x * -y", "min(x, y, 1, sqrt(x))", "max(ln(x), y)"),
    # Infinities, on the way and as the result.
    *("20 * log10(abs(x)) + y", "min(32 - 25 * log10(abs(x)), 48)", "10^(log10(abs(x)) / 2)"),
    *("exp(-1 / x^2)", "atan(y / x)", "1 / (1 + 1 / x)", "y * log10(abs(x))", "-1 / (x - 1)"),
    "log10(abs(x)) - log10(abs(y))",
]
BODIES = [
    "segments: {x <= 1: 1, x >= 1: 2}",
    "segments: {x <= 1: 1, sqrt(y) > 1: 2}\nmatch: first",
    "segments: {x > 0 or sqrt(y) > 1: 1, otherwise: 2}",
    "segments: {log10(abs(x)) < y: 1, log10(abs(x)) == log10(abs(y)): 2}",
    "segments: {(x > 1) == (x > 1): y}",
    "segments: {x == 0: 1, x != 0: 2}",
    "where: {w: sqrt(x)}\nsegments: {y > 1: w^0, otherwise: sqrt(x)^0}",
    "where: {w: x > y}\nsegments: {w == (x > 1): 1, not w: y}",
    "table: {over: x, interpolate: linear, points: {-1: 5, 0: 2, 3: 8}}",
    "segments:\n" + "".join(f"  {n} <= x * 3 < {n + 1}: {n} + y\n" for n in range(80)),
    "formula: " + "abs(" * 40 + "x" + ") - 1" * 40,
    "formula: max(" + ", ".join(f"x - {n} * y" for n in range(90)) + ")",
]


@cache
def corner_jobs():
    # One rule chooses among the formulas, since a target takes a while to open each file.
    rows = "".join(f"  k == {k}: '{text}'\n" for k, text in enumerate(CALLS + FORMULAS))
    rule = make_rule(f"segments:\n{rows}", "k: {}\nx: {}\ny: {}")
    cases = [
        {"k": float(k), "x": x, "y": y}
        for k, text in enumerate(CALLS + FORMULAS)
        for x, y in itertools.product(XS, YS if "y" in text else YS[:1])
    ]
    jobs = [Job(make_plan(rule), cases, "formulas")]
    for body in BODIES:
        plan = make_plan(make_rule(body, "x: {}\ny: {}"))
        names = [parameter.name for parameter in plan.parameters]
        values = itertools.product(*({"x": [*XS, 4e-13], "y": YS}[name] for name in names))
        jobs.append(Job(plan, [dict(zip(names, row, strict=True)) for row in values], body[:60]))
    return jobs


BOUNDS = ["", "min: 0", "max: 1e308", "min: -1e308", "min: -5e307, max: 5e307", "below: 1e300"]
BOUNDS += ["type: integer", "unit: deg, fold: true"]


def held_input_jobs():
    """Inputs with a huge bound or none, which a default works out or another rule is passed."""
    cases = [{"x": x, "y": y} for x in (-8.0, -0.0, 0.5, 1e301, 9e307) for y in (-2.0, 0.0, 1.0)]
    jobs = []
    for bounds in BOUNDS:
        inputs = f"x: {{}}\ny: {{}}\nw: {{default: x / y, {bounds}}}"
        rule = make_rule("formula: atan(1 / w)", inputs)
        jobs.append(Job(make_plan(rule, ["x", "y"]), cases, f"worked out, {bounds}"))
        inner = rule_file("formula: atan(1 / w)", f"w: {{{bounds}}}", document="U-1")
        outer = rule_file("where: {u: {rule: U-1/r, with: {w: x / y}}}\nformula: u", "x: {}\ny: {}")
        jobs.append(Job(make_plan(library_of(inner, outer)["T-1/r"]), cases, f"passed, {bounds}"))
    return jobs


def numbered_choices_job():
    """Choices that are numbers, after others that need a number too."""
    inputs = "p: {type: choice, choices: [a, b]}\nk: {type: choice, choices: [3, 0, 1, -2, 0.5]}"
    rows = "{k == '3': 30, k == '0': 0, k == '1': 10, k == '-2': -20, otherwise: 5}"
    rule = make_rule(f"segments: {rows}\nadjustments: [{{ref: n, when: p == 'b', add: 1}}]", inputs)
    cases = [{"p": p, "k": k} for p in "ab" for k in ("3", "0", "1", "-2", "0.5", "7")]
    return Job(make_plan(rule), cases, "choices")


def reference_job():
    """Another document, in other units, that lends the caller an input."""
    inner = rule_file(
        "applies: [{when: f < 2000 and k > 1, ref: a}]\nformula: f / k",
        "f: {unit: MHz, min: 100}\nk: {type: integer, default: 1}",
        document="U-1",
    )
    outer = rule_file("where: {u: {rule: U-1/r}}\nformula: u + 1", "f: {unit: GHz}")
    cases = [{"f": f, **k} for f in (0.05, 0.1, 1.0, 2.0) for k in ({}, {"k": 1.0}, {"k": 4.0})]
    return Job(make_plan(library_of(inner, outer)["T-1/r"]), cases, "reference")
