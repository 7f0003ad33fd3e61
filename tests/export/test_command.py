"""`maskengine export`, and what stands in the files that it writes."""

import re
import subprocess
from pathlib import Path

import pytest
from export_targets import need, octave
from support import ROOT, library_of, make_rule, rule_file

import maskengine
from maskengine import InputError
from maskengine.export import export, render

TELESCOPE = ("RA.1631-0/average", "diameter=100", "frequency=1420 MHz")


@pytest.mark.parametrize(("to", "file"), [("c", "gain.c"), ("matlab", "gain.m")])
def test_the_file_can_be_audited(cli, to, file):
    assert cli("export", *TELESCOPE, "--to", to, "--output", file).status == 0
    text = Path(file).read_text()
    top = text[: text.index("Status:")]
    assert maskengine.rule("RA.1631-0/average").fingerprint in top
    assert "diameter = 100 m, frequency = 1.42 GHz" in top
    assert "1. phi  Angle off the main-beam axis: a number from 0 to 180 deg" in top
    (row,) = [line for line in text.splitlines() if "29" in line and "log10(phi)" in line]
    assert "recommends 1: phi_r <= phi < 10" in row
    assert "g_max = 20" in text
    assert str(ROOT) not in text


def test_json_and_the_default_file_name(cli):
    data = cli("export", *TELESCOPE, "--to", "C", "--format", "json").json
    assert (data["file"], data["function"]) == ("ra_1631_0_average.c", "ra_1631_0_average")
    assert (data["arguments"], data["fixed"]) == (["phi"], {"diameter": 100, "frequency": 1.42})
    assert "double ra_1631_0_average(double phi)" in Path(data["file"]).read_text()


def test_cautions_are_repeated(cli):
    Path("mine.yaml").write_text(rule_file("formula: x", document="T-1, caution: Only a draft"))
    done = cli("export", "T-1/r", "--to", "c", "--name", "mine", "--rules", "mine.yaml")
    assert "Only a draft" in done.out
    assert "Caution:      T-1: Only a draft" in Path("mine.c").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "others"),
    [
        (TELESCOPE, []),
        (["RA.1631-0/average"], ["d_over_lambda"]),
        (["F.1245-2/average", "diameter=1", "frequency=23"], ["g_max"]),
        (["S.524-9/30ghz-small-antenna"], ["stations_2mhz"]),
        (["S.1855-0/reference"], ["d_gso", "elliptical"]),
    ],
)
def test_inputs_that_count_but_are_not_taken_are_named(cli, words, others):
    command = ("export", *words, "--to", "c", "-o", "f.c")
    assert cli(*command, "--format", "json").json["not_taken"] == others
    for text in (cli(*command).out, Path("f.c").read_text()):
        assert re.findall("Not taken: +([^;]*)", text) == ([", ".join(others)] if others else [])


def test_constants_keep_their_names_and_lend_them_to_no_equal_number(tmp_path):
    text = rule_file("formula: x * k + 3 * m") + "constants: {k: 3, m: 3}\n"
    file = export(library_of(text)["T-1/r"], "c", tmp_path / "f.c").file
    assert " = x * k + 3.0 * m;" in file.read_text()


def test_a_default_that_cannot_be_minus_zero_keeps_its_name():
    text = render(maskengine.rule("F.1245-2/average"), "c").text
    assert "sqrt(g_max - g_1)" in text


@pytest.mark.parametrize(("to", "file", "comment"), [("c", "f.c", "/*"), ("matlab", "f.m", "%")])
def test_long_lines_are_broken(tmp_path, to, file, comment):
    text = export(maskengine.rule("S.524-9/30ghz"), to, tmp_path / file).file.read_text()
    lines = [line.split(comment)[0].rstrip() for line in text.splitlines()[1:] if "'" not in line]
    assert max(map(len, lines)) <= 100


def test_an_unused_input_is_pointed_out(cli):
    done = cli("export", *TELESCOPE, "d_over_lambda=300", "--to", "c", "-o", "f.c")
    assert "diameter is given, but" in done.err
    assert "diameter = 100 m (not used)" in Path("f.c").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--to", "matlab", "-o", "my-gain.m"], "write to my_gain.m"),
        (["--to", "matlab", "-o", "log10.m"], "write to v_log10.m"),
        (["--to", "matlab", "--name", "gain"], "named after its file"),
        (["--to", "xlsx", "-o", "gain.xls"], "must end in .xlsx"),
        (["--to", "c", "--name", "int"], "cannot name a C function"),
        (["--to", "c", "--name", "round"], "cannot name a C function"),
        (["--to", "c", "-o", "nowhere/gain.c"], "does not exist"),
        (["--to", "c", "phi=1:5:1"], "one value is needed"),
        (["--to", "c", "phi=400"], "not allowed"),
    ],
)
def test_bad_usage(cli, tmp_path, words, message):
    done = cli("export", *TELESCOPE, *words)
    assert (done.status, list(tmp_path.iterdir())) == (2, [])
    assert message in done.err


def test_a_rule_file_is_never_replaced(cli):
    Path("mine.c").write_text(text := rule_file("formula: x"))
    done = cli("export", "T-1/r", "--to", "c", "-o", "mine.c", "--rules", "mine.c")
    assert (done.status, Path("mine.c").read_text()) == (2, text)


def test_limits_of_size(tmp_path, monkeypatch):
    monkeypatch.setattr("maskengine.export.targets.xlsx.workbook.MAX_LINES", 200)
    rows = "".join(f"  x == {n}: {n}\n" for n in range(110))
    with pytest.raises(InputError, match="limit of 200 lines"):
        export(make_rule(f"segments:\n{rows}"), "xlsx", tmp_path / "f.xlsx")
    with pytest.raises(InputError, match="cannot hold the number"):
        export(make_rule("formula: x * 1e-320"), "xlsx", tmp_path / "f.xlsx")
    table = "table: {over: x, interpolate: linear, points: {0: 1, 1e308: 2}}"
    with pytest.raises(InputError, match="cannot hold the number"):
        export(make_rule(table), "xlsx", tmp_path / "f.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_fast_math_is_refused(tmp_path):
    need("gcc")
    file = export(maskengine.rule("M.1642-2/arns-gain"), "c", tmp_path / "f.c").file
    done = subprocess.run(["gcc", "-fsyntax-only", "-ffast-math", file], capture_output=True)
    assert b"without -ffast-math" in done.stderr


def test_calls_as_matlab_users_write_them(tmp_path):
    rule = maskengine.rule("S.524-9/14ghz")
    export(rule, "matlab", tmp_path / "mask.m", arguments=["phi", "stations", "emission"])
    export(maskengine.rule("M.1642-2/arns-gain"), "matlab", tmp_path / "arns.m")
    printed = octave(
        """
        show = @(x) disp(sprintf('%.4g,', x'));
        show(mask(8)); arns(0);
        % Octave counts the expansion of sizes as its own, though MATLAB has had it since R2016b.
        warning('off', 'Octave:language-extension');
        show(mask([1 8 90], [1; 10])); show(mask(int8(5), uint8(1)));
        show(mask(8, [], 'FM-TV')); show(mask(8, 1, {'other', 'fm-tv'})); show(size(mask([])));
        show(size(arns(zeros(2, 3, 4)))); show(size(mask(zeros(0, 3))));
        [~, status] = mask([1 8 400 NaN]); show(status);
        calls = {@() mask([8 400]), @() mask(8, 1, 'tv'), @() mask('8'), @() mask(1i), @() mask()};
        for k = 1:5
            try, calls{k}(); catch problem, disp([problem.identifier ' ' problem.message]); end
        end
        """,
        tmp_path,
    ).splitlines()
    assert printed[:9] == [
        *("18,", "NaN,18,0,NaN,8,-10,", "21.53,", "NaN,", "18,NaN,", "0,0,", "2,3,4,", "0,3,"),
        "1,0,2,1,",
    ]
    assert [line.split()[:2] for line in printed[9:]] == [
        *(["maskengine:invalidInput", name] for name in ("phi", "emission", "phi", "phi")),
        ["maskengine:missingInput", "phi"],
    ]
    assert printed[9].endswith("(element 2)")
