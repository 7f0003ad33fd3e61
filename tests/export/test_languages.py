"""What the users of each language expect of an export, beyond its values."""

import inspect
import math
import re
from itertools import product

import numpy as np
import pytest
from export_cases import job_for
from export_targets import (
    COMPILERS,
    RUNNERS,
    STRICT,
    Job,
    called,
    disagreements,
    need,
    node,
    python_module,
    run,
)
from support import make_rule

import maskengine
from maskengine import InputError
from maskengine.export import export, render
from maskengine.export.plan import make_plan
from maskengine.export.targets import c
from maskengine.expression.functions import FUNCTIONS

FIVE_ROWS = """segments:
  x < 2: {unspecified: Too near}
  2 <= x <= 7: 19 - 25 * log10(x)
  7 < x <= 9.2: -2
  9.2 < x <= 48: 22 - 25 * log10(x)
  48 < x <= 180: -10
"""
MASK = ["phi", "stations", "emission", "rain_fade"]


@pytest.mark.parametrize(("to", "most"), [("c", 65), ("js", 50), ("matlab", 45), ("python", 45)])
def test_five_rows_take_about_a_screen(to, most):
    text = render(make_rule(FIVE_ROWS, "x: {min: 0, max: 180}"), to, name="mask").text
    main = re.split(r"\n +function |\n/\*\*\n \* The inputs in", text)[0]
    assert len([line for line in main.splitlines() if line]) <= most
    assert not re.search("two rows of|no row of|bessel|interpolate|round_down", text)
    (row,) = [line for line in text.splitlines() if re.search(r"22(\.0)? - 25", line)]
    assert row.rstrip(" */").endswith(": 9.2 < x <= 48")


@pytest.mark.parametrize(
    ("rows", "overlap", "gap"),
    [
        ("{x < 1: 1, x >= 1: 2}", False, False),
        ("{x <= 1: 1, x >= 1: 2}", True, False),
        ("{x < 1: 1, x > 1: 2}", False, True),
        ("{x < y: 1, x >= y: 2}", False, False),
        ("{x < y: 1, y <= x < 5: 2, x >= 5: 3}", True, False),
        ("{x < 1 and y < 1: 1, x >= 1: 2}", False, True),
    ],
)
def test_only_what_can_happen_is_tested_for(rows, overlap, gap):
    text = render(make_rule(f"segments: {rows}", "x: {}\ny: {}"), "python").text
    assert ("two rows of" in text, "no row of" in text) == (overlap, gap)


@pytest.mark.slow
@pytest.mark.parametrize("compiler", COMPILERS)
def test_headers_can_be_included_twice_and_together(compiler, tmp_path):
    need(compiler)
    dish = maskengine.rule("RA.1631-0/bessel").bind(d_over_lambda=2000)
    export(dish, "c", tmp_path / "gain.h", name="gain")
    export(maskengine.rule("M.1642-2/arns-gain"), "c", tmp_path / "arns.h", name="arns")
    export(make_rule("formula: floor(x) * pi"), "c", tmp_path / "whole.h", name="whole")
    top = '#include "gain.h"\n#include "arns.h"\n#include "whole.h"\n#include "gain.h"\n'
    own = "#define PI 3\nint least = 0, UP = 0;\n"
    (tmp_path / "a.c").write_text(f"{own}{top}double a(void) {{ return gain(0) + PI; }}\n")
    (tmp_path / "b.c").write_text(
        f"#include <stdio.h>\n{top}double a(void);\n"
        'int main(void) { printf("%.6f %.6f", a() - gain(0), whole(2.5)); return 0; }\n'
    )
    run([*COMPILERS[compiler], *STRICT, "a.c", "b.c", "-lm"], tmp_path)
    assert run(["./a.out"], tmp_path) == "3.000000 6.283185"


@pytest.mark.slow
def test_every_function_of_the_c_library_is_refused_as_a_name(tmp_path):
    need("gcc")
    headers = "complex ctype fenv inttypes locale math signal stdio stdlib string time wchar wctype"
    names = set()
    for flag, listed in (("-std=c11", headers), ("-D_GNU_SOURCE", "math")):
        (tmp_path / "all.c").write_text("".join(f"#include <{x}.h>\n" for x in listed.split()))
        run(["gcc", flag, "-fsyntax-only", "-aux-info", "all.txt", "all.c"], tmp_path)
        declared = (tmp_path / "all.txt").read_text()
        names |= set(re.findall(r"extern [^(]*?\b([a-z]\w*) \((?!\*)", declared))
    assert {"scalbn", "qsort"} < names
    for name in names:
        with pytest.raises(InputError, match="cannot name a C function"):
            c.check_name(name)
            pytest.fail(f"{name} is accepted")
    for name in ("gain", "mask", "limit", "g_t", "pattern", "eirp", "GAIN"):
        c.check_name(name)


@pytest.mark.parametrize(
    ("to", "name"), [("js", "class"), ("js", "Math"), ("python", "lambda"), ("python", "math")]
)
def test_a_name_that_the_language_owns_is_refused(to, name):
    with pytest.raises(InputError, match="cannot name a"):
        render(make_rule("formula: x"), to, name=name)


@pytest.mark.slow
def test_calls_as_javascript_users_write_them(tmp_path):
    rule = maskengine.rule("S.524-9/14ghz")
    for file in ("mask.mjs", "mask.d.mts"):
        export(rule, "js", tmp_path / file, arguments=MASK, name="mask")
    export(make_rule("formula: valueOf", "valueOf: {default: 7}"), "js", tmp_path / "odd.mjs")
    printed = node(
        """
        import { mask } from "./mask.mjs";
        import { t_1_r } from "./odd.mjs";
        console.log(mask({ phi: 8, stations: 10, emission: "other", rain_fade: false }), t_1_r());
        const bad = [{ phi: 400 }, { phi: 8, emission: "tv" }, {}, { phi: "8" }, 8];
        for (const inputs of [...bad, { phi: 8, station: 2 }, { phi: 8, stations: null }]) {
          try { mask(inputs); } catch (error) { console.log(error.name); }
        }
        """,
        tmp_path,
    )
    assert printed.split() == ["8", "7", *["RangeError"] * 2, *["TypeError"] * 5]
    assert "@property {boolean} [rain_fade]" in (tmp_path / "mask.mjs").read_text()
    types = (tmp_path / "mask.d.mts").read_text()
    assert "  phi: number;" in types
    assert '  emission?: "other" | "scpc-fm"' in types
    assert "export function mask(inputs: Inputs): number;" in types


def test_python_takes_inputs_under_their_own_names(tmp_path):
    inputs = "power: {}\nD: {}\nd: {default: 2}\nlambda: {default: 0}"
    module = python_module(
        make_plan(make_rule("formula: power ^ D / d + lambda", inputs)), tmp_path
    )
    assert list(inspect.signature(module["f0"]).parameters) == ["power", "D", "d", "v_lambda"]
    assert (module["f0"](3, 2), module["f0"](d=1, D=2, power=np.float32(3))) == (4.5, 9)
    assert [name for name, value in module.items() if inspect.ismodule(value)] == ["math"]


def test_python_does_not_raise_in_a_value_that_is_not_used(tmp_path):
    body = "where: {u: log10(y) + 1 / w}\nsegments: {wanted: u, otherwise: 5}"
    inputs = "x: {}\ny: {min: 1}\nw: {min: 1, default: x, type: integer}\n"
    rule = make_rule(body, inputs + "wanted: {type: boolean, default: false}")
    cases = [
        {"x": x, "wanted": wanted, **y}
        for x, wanted, y in product((0.0, 2.0), (False, True), ({}, {"y": 10.0}))
    ]
    jobs = [Job(make_plan(rule, ["x", "y", "wanted"]), cases)]
    assert disagreements(jobs, RUNNERS["python"](jobs, tmp_path)) == []


@pytest.mark.slow
def test_numba_compiles_a_mask_with_choices_and_defaults(tmp_path):
    numba = pytest.importorskip("numba")
    job = job_for(maskengine.rule("S.524-9/14ghz"), arguments=MASK)
    module = python_module(job.plan, tmp_path)
    mask, each = numba.njit(module["f0"]), numba.vectorize(module["f0"])
    assert disagreements([job], [[called(mask, *job.numbers(case)) for case in job.cases]]) == []
    assert mask(8, stations=10, emission="other", rain_fade=False) == pytest.approx(8)
    with np.errstate(invalid="ignore"):
        values = each(np.array([1.0, 8, 90]), 10, module["OTHER"], module["NOT_GIVEN"])
    assert values == pytest.approx([math.nan, 8, -10], nan_ok=True)
    with pytest.raises(ValueError, match="phi must be"):
        each(np.array([8.0, 400]), 10, module["OTHER"], module["NOT_GIVEN"])


@pytest.mark.slow
def test_numba_compiles_every_helper(tmp_path, monkeypatch):
    numba = pytest.importorskip("numba")
    monkeypatch.setattr("maskengine.export.targets.python._MOST_POINTS", 5)
    points = [[n - 2, n % 7] for n in range(12)]
    table = make_rule(f"table: {{over: x, interpolate: linear, points: {points}}}")
    long = Job(make_plan(table), [{"x": x} for x in (-3.0, -2.0, 2.995, 3.0, 8.004, 8.99)])
    calls = [f"{name}({'x, y' if f.least == 2 else 'x'})" for name, f in FUNCTIONS.items()]
    rows = "".join(f"  k == {k}: '{text}'\n" for k, text in enumerate([*calls, "x^y", "x / y"]))
    plan = make_plan(make_rule(f"segments:\n{rows}", "k: {}\nx: {}\ny: {}"))
    values = product(range(len(calls) + 2), (-8.0, 0.0, 0.5, 3 - 4e-13, 900.0), (-1.0, 0.0, 0.3))
    each = Job(plan, [{"k": float(k), "x": x, "y": y} for k, x, y in values])
    for at, job in enumerate([each, long]):
        compiled = numba.njit(python_module(job.plan, tmp_path, f"f{at}")[f"f{at}"])
        results = [called(compiled, *job.numbers(case)) for case in job.cases]
        assert disagreements([job], [results])[:10] == []
