"""Slips of unit warn, with a fix that is right. Printed formulas and conversions do not."""

import json
import math
import random
import re
import warnings

import pytest
from support import ROOT, library_of, rule_file, seeds

import maskengine
from maskengine.engine.library import checked_file
from maskengine.expression.functions import CALLABLE

UNITS = {
    "phi": "deg", "delta": "deg", "rad": "rad", "f": "GHz", "fm": "MHz", "fd": "kHz", "B": "MHz",
    "bk": "kHz", "bh": "Hz", "D": "m", "dcm": "cm", "lam": "m", "d": "km", "h": "m", "A": "m2",
    "g": "dBi", "g2": "dBi", "gd": "dBd", "P": "W", "pmw": "mW", "pw": "dBW", "pm": "dBm",
    "p4": "dBW/4kHz", "p40": "dBW/40kHz", "pM": "dBm/MHz", "pfd": "dBW/m2/MHz",
    "pfd4": "dBW/m2/4kHz", "loss": "dB", "pct": "%", "T": "K", "N": "1", "t": "s", "tms": "ms",
    "E": "dBuV/m", "dbc": "dBc", "dbr": "dBr", "c4": "dBc/4kHz", "cM": "dBc/MHz",
}  # fmt: skip
CONSTANTS = """
constants:
  c: {value: 299792458, unit: m/s}
  f0: {value: 1420, unit: MHz}
  k: -228.6
  radius: {value: 6378, unit: km}
  ref_bw: {value: 4, unit: kHz}
"""


def file_of(body, unit="dB"):
    names = dict.fromkeys(["phi", *re.findall(r"\w+", body)])
    inputs = "\n".join(f"{name}: {{unit: '{UNITS[name]}'}}" for name in names if name in UNITS)
    return rule_file(body, inputs, unit=f"'{unit}'", top=CONSTANTS)


def warnings_in(text):
    return checked_file(library_of(text), "T-1").warnings


def warnings_of(line):
    """Those of `UNIT | FORMULA | NAME: FORMULA`. A formula after `if` is a row's condition."""
    unit, formula, *where = line.split(" | ")
    body = f"formula: {formula}"
    if formula.startswith("if "):
        body = f"segments: {{'{formula[3:]}': 1, otherwise: 2}}"
    return warnings_in(file_of("".join(f"where:\n  {value}\n" for value in where) + body, unit))


def marked(warning):
    return warning.excerpt[warning.column - 1 :][: warning.width]


SOUND = (ROOT / "tests/rulefile/sound_formulas.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("line", [line for line in SOUND if line and line[0] != "#"])
def test_a_sound_formula_does_not_warn(line):
    assert warnings_of(line) == ()


@pytest.mark.parametrize(
    ("line", "part", "fix"),
    [
        ("dB | cos(phi)", "phi", "write radians(phi)"),
        ("dB | sin(2 * phi)", "2 * phi", "write radians(2 * phi)"),
        ("dB | tan(90 - phi)", "90 - phi", "write radians(90 - phi)"),
        ("dB | sin(pi / 2 - phi)", "pi / 2 - phi", "write pi / 2 - radians(phi)"),
        ("dB | cos(90 - radians(phi))", "90", "write radians(90)"),
        ("dB | sin(30) * N", "30", "write radians(30)"),
        ("dB | if acos(N) < 48", "48", "write radians(48)"),
        ("dBW | P + g", "P", "write 10 * log10(P)"),
        ("dB | sinc(phi)", "phi", "write radians(phi)"),
        ("dB | cos(x) | x: 100 * lam / D + phi", "x", "write radians(x)"),
        ("dB | cos(mod(phi, 360))", "mod(phi, 360)", "write radians(mod(phi, 360))"),
        ("dB | cos(round(phi))", "round(phi)", "write radians(round(phi))"),
        ("dB | cos(sign(h) * phi)", "sign(h) * phi", "write radians(sign(h) * phi)"),
        ("dB | cos(radians(rad))", "rad", "leave radians() out"),
        ("dB | cos(radians(phi * pi / 180))", "phi * pi / 180", "leave radians() out"),
        ("deg | degrees(phi)", "phi", "leave degrees() out"),
        ("deg | asin(lam / D)", "asin(lam / D)", "write degrees(asin(lam / D))"),
        ("deg | 90 - acos(lam / D)", "90 - acos(lam / D)", "write 90 - degrees(acos(lam / D))"),
        ("dB | if phi < x | x: atan2(h, D)", "x", "write degrees(x)"),
        ("rad | atan2(h, d)", "d", "write d * 1000"),
        ("dB | 20 * log10(f / f0)", "f / f0", "write f / f0 * 1000"),
        ("dB | 20 * log10(f) - 20 * log10(f0)", "20 * log10(f0)", "write +60 after it"),
        ("dB | if f < f0", "f0", "write f0 * 0.001"),
        ("dB | if abs(f - f0) < 10", "f0", "write f0 * 0.001"),
        ("dB | if fd > 2.5 * B", "2.5 * B", "write 2.5 * B * 1000"),
        ("kHz | mod(fd, B)", "B", "write B * 1000"),
        ("dB | 0.8 * (100 * fd / B - 50)", "100 * fd / B", "write 100 * fd / B * 0.001"),
        ("dB | 20 * log10(dcm / lam)", "dcm / lam", "write dcm / lam * 0.01"),
        ("dBi | g - (dcm * phi / lam)^2", "dcm * phi / lam", "write dcm * phi / lam * 0.01"),
        ("m | D + dcm", "dcm", "write dcm * 0.01"),
        ("m | c / f", "c / f", "write c / f * 1e-9"),
        ("m | c / (f * 1e6)", "c / (f * 1e6)", "its conversion must come to a factor of 1e-9"),
        ("dBi | max(g, gd)", "gd", "write gd + 2.15"),
        ("dB | g - gd", "gd", "write (gd + 2.15)"),
        ("dBi | gd - 2.15", "gd - 2.15", "the wrong sign: it must come to +2.15"),
        ("dB | pw - pm", "pm", "write (pm - 30)"),
        ("dB | if pw > pm", "pm", "write pm - 30"),
        ("dBW | pm + g", "pm + g", "write pm + g - 30"),
        ("dBm | 10 * log10(P)", "10 * log10(P)", "write 10 * log10(P) + 30"),
        ("W | 10^(pm / 10)", "10^(pm / 10)", "write 10^(pm / 10) * 0.001"),
        ("W | pw", "pw", "write 10^(x / 10) for a level x"),
        ("dBW/4kHz | min(p4, p40)", "p40", "write p40 - 10"),
        ("dBW/4kHz | p40 - 3", "p40 - 3", "write p40 - 3 - 10"),
        ("dBW/4kHz | pw", "pw", "two kinds of quantity"),
        ("dBW/m2/MHz | pfd4", "pfd4", "write pfd4 + 23.98"),
        ("dBc/4kHz | min(c4, cM)", "cM", "write cM - 23.98"),
        ("dBW/4kHz | pw + cM", "pw + cM", "write pw + cM - 23.98"),
        ("dBr | min(dbr, c4)", "c4", "two kinds of quantity"),
        ("dBr | dbc", "dbc", "two kinds of quantity"),
        ("dB | 2.5 × 10-3 * phi", "10-3", "write 10^-3"),
        ("dB | 2.5*10-3 * phi", "10-3", "write 10^-3"),
        ("dB | 2.5 × 10 -3 * phi", "10 -3", "write 10^-3"),
        ("dB | 2.5 × 10 – 3 * phi", "10 – 3", "write 10^-3"),
    ],
)
def test_a_slip_warns_once_with_a_caret_and_a_fix_that_ends_it(line, part, fix):
    (warning,) = warnings_of(line)
    assert marked(warning) == part
    assert fix in warning.hint
    if fix == warning.hint and fix.startswith("write") and "after" not in fix:
        unit, formula, *where = line.split(" | ")
        mended = re.sub(rf"(?<!\w){re.escape(part)}(?!\w)", fix.removeprefix("write "), formula)
        assert warnings_of(" | ".join([unit, mended, *where])) == ()


@pytest.mark.parametrize(
    ("body", "part"),
    [
        ("table: {interpolate: step, over: phi, points: [[0, pw], [1, pm]]}", "pm"),
        ("table: {interpolate: log, over: f / f0, points: {1: 1, 2: 2}}", "f / f0"),
        ("segments: {1000 <= fm <= 2000: pw, 3000 <= fm <= 4000: pm}", "pm"),
        ("formula: 1\napplies: [{when: f > f0, ref: a}]", "f0"),
        ("formula: 1\nrequires: [{when: D > dcm, ref: a}]", "dcm"),
        ("formula: 1\nadjustments: [{add: cos(phi), ref: a}]", "phi"),
        ("formula: 1\nadjustments: [{when: f > f0, add: 3, ref: a}]", "f0"),
        ("formula: x\nwhere: {x: {formula: pm, unit: dBW}}", "pm"),
        ("formula: x\nwhere: {x: {segments: {phi < 1: pw, otherwise: pm}}}", "pm"),
        ("formula: x\nwhere: {x: {rule: S.524-9/14ghz-fm-tv, with: {phi: 2 * rad}}}", "2 * rad"),
    ],
)
def test_every_part_of_a_rule_is_checked(body, part):
    assert list(map(marked, warnings_in(file_of(body, "dBW")))) == [part]


def test_a_slip_in_a_default_touches_only_the_rules_that_read_it():
    inputs = "f: {unit: GHz}\nlam: {unit: m, default: c / f}"
    text = rule_file("formula: lam", inputs, unit="m", top=CONSTANTS)
    text += "  s: {ref: a, kind: quantity, unit: GHz, formula: f}\n"
    checked = checked_file(library_of(text), "T-1")
    assert list(map(marked, checked.rules["r"].warnings)) == ["c / f"]
    assert checked.rules["s"].warnings == ()


@pytest.mark.parametrize("seed", seeds(40, quick=10))
def test_the_fix_for_two_sister_units_gives_the_right_value(seed):
    dice = random.Random(seed)
    sizes = dice.choice([{"Hz": 1, "kHz": 1e3, "GHz": 1e9}, {"mm": 1e-3, "cm": 0.01, "km": 1e3}])
    first, second = dice.sample(sorted(sizes), 2)
    inputs = f"a: {{unit: {first}}}\nb: {{unit: {second}}}"
    formula, function = dice.choice([("min(a, %s)", min), ("max(a, %s)", max), ("a + %s", sum)])
    (warning,) = warnings_in(rule_file(f"formula: {formula % 'b'}", inputs, unit=first))
    mended = rule_file(f"formula: {formula % warning.hint[6:]}", inputs, unit=first)
    assert warnings_in(mended) == ()
    a, b = dice.uniform(1, 9), dice.uniform(1, 9)
    expected = function([a, b * sizes[second] / sizes[first]])
    assert library_of(mended)["T-1/r"](a=a, b=b) == pytest.approx(expected)


@pytest.mark.parametrize("seed", seeds(30, quick=5))
def test_any_formula_is_checked_without_a_crash(seed):
    dice = random.Random(seed)
    atoms = [*UNITS, "c", "f0", "k", "pi", "0", "1", "10", "20", "1e308", "1e-308", "-3"]

    def formula(depth):
        if not depth or dice.random() < 0.15:
            return dice.choice(atoms)
        if dice.random() < 0.3:
            name = dice.choice([*CALLABLE, *["log10"] * 6])
            return f"{name}({', '.join(formula(depth - 1) for _ in range(CALLABLE[name].least))})"
        return f"({formula(depth - 1)} {dice.choice('+-**//^')} {formula(depth - 1)})"

    values = "".join(f"  v{n}: {formula(4)}\n" for n in range(30))
    body = f"where:\n{values}formula: {' + '.join(f'v{n}' for n in range(30))}"
    for warning in warnings_in(file_of(body, dice.choice(list(UNITS.values())))):
        assert marked(warning)
        assert not re.search(r"\b(nan|inf)\b", warning.message + warning.hint)


@pytest.mark.parametrize("name", CALLABLE)
def test_each_function_says_what_it_does_to_units(name):
    arguments = ", ".join(["phi", "rad"][: CALLABLE[name].least])
    found = warnings_of(f"dB | 0 * v | v: {name}({arguments})")
    takes_radians, takes_one_unit = "sin cos tan sinc degrees", "min max mod atan2"
    assert bool(found) == (name in f"{takes_radians} {takes_one_unit}".split())


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("c / (f * 1e9)", "m"),
        ("f * 1000", "MHz"),
        ("radians(phi)", "rad"),
        ("degrees(asin(lam / D))", "deg"),
        ("max(phi, delta)", "deg"),
        ("pw + g", "dBW"),
        ("pw + c4", "dBW/4kHz"),
        ("pw - 10 * log10(bh) + 36", ""),
        ("pm - 30", ""),
        ("70 * lam / D", ""),
        ("{formula: 70 * lam / D, unit: deg}", "deg"),
    ],
)
def test_a_named_value_keeps_its_unit_or_none(formula, unit):
    text = file_of(f"where:\n  x: {formula}\nformula: 0 * x^0")
    assert checked_file(library_of(text), "T-1").rules["r"].where["x"].unit == unit


def test_show_and_explain_give_the_units_of_named_values(cli, tmp_path):
    body = "where: {edge: 100 * lam / D, top: pw + g}\nsegments: {phi < edge: top, otherwise: 0}"
    (tmp_path / "a.yaml").write_text(file_of(body, "dBW"))
    shown = cli("show", "T-1/r", "--rules", "a.yaml").out
    assert "100 * lam / D, in deg" in shown
    assert "pw + g, in dBW" in shown
    given = "phi=0", "lam=1", "D=50", "pw=3", "g=4"
    explained = cli("explain", "T-1/r", *given, "--rules", "a.yaml").out
    assert "= 2 deg" in explained
    assert "= 7 dBW" in explained


@pytest.mark.slow
def test_no_built_in_file_warns(cli):
    done = cli("validate", ROOT / "rules", "--strict", "--format", "json")
    assert (done.status, done.json["warnings"]) == (0, [])


def test_validate_lists_warnings_and_fails_on_them_only_if_strict(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(file_of("formula: cos(phi)"))
    done = cli("validate", "a.yaml")
    assert done.status == 0
    assert ": warning: cos() takes radians, but phi is in deg\n" in done.out
    assert f"    formula: cos(phi)\n{' ' * 17}^^^ write radians(phi)\n" in done.out
    strict = cli("validate", "a.yaml", "--strict", "--format", "json")
    assert (strict.status, strict.json["errors"]) == (2, [])
    (warning,) = strict.json["warnings"]
    assert set(warning) == {"file", "line", "column", "message", "hint"}


def test_the_audit_reports_a_slip_as_an_error(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(file_of("formula: cos(phi)"))
    done = cli("audit", "a.yaml", "--format", "json")
    assert done.status == 1
    assert '"severity": "error", "kind": "unit", "rule": "T-1/r"' in json.dumps(done.json)


def test_a_warning_changes_no_value_and_comes_with_the_answer():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = library_of(file_of("formula: cos(phi)"))["T-1/r"](phi=60)
    assert value == math.cos(60)
    assert [found.category for found in caught] == [maskengine.CautionWarning]


@pytest.mark.parametrize(
    "line",
    [
        "dBW | 20 * log10(P)",
        "dBW | pw + pw + g",
        "dBW/4kHz | p4 + c4",
        "dB | 20 * log10(d / lam) - 60",
        "dB | 10 * log10(d / lam) + 60",
    ],
)
def test_a_sum_of_decibels_that_comes_to_another_unit_warns(line):
    assert [warning.warning for warning in warnings_of(line)] == ["unit"]


@pytest.mark.parametrize(
    ("line", "part", "fix"),
    [
        ("1 | 10-3", "10-3", "write 10^-3, or else 7"),
        ("1 | if N < 10-6 and phi > 1", "10-6", "write 10^-6, or else 4"),
        ("1 | if 10-6 <= N", "10-6", "write 10^-6, or else 4"),
        ("1 | 3 × 108 / N", "108", "write 10^8, or else 108.0"),
    ],
)
def test_a_flat_power_warns_alone_or_run_together(line, part, fix):
    (warning,) = warnings_of(line)
    assert (warning.warning, marked(warning), warning.hint) == ("power-of-ten", part, fix)
