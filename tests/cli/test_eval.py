import csv
import io
import math

import pytest
from support import rule_file

LIMIT = "S.524-9/30ghz"


def column(outcome, name):
    return [row["inputs"].get(name, row.get(name)) for row in outcome.json["rows"]]


def test_json_has_a_row_for_every_combination(cli):
    done = cli("eval", LIMIT, "phi=1,8", "stations=1,10", "--format", "json")
    assert (done.status, done.err) == (0, "")
    assert (done.json["rule"], done.json["unit"]) == (LIMIT, "dBW/40kHz")
    assert column(done, "stations") == [1, 10, 1, 10]
    assert column(done, "value") == [None, None, -2, -12]
    assert column(done, "reason") == ["Left to coordination (Note 4)"] * 2 + [None] * 2


def test_a_range_holds_its_ends_and_the_printed_boundaries(cli):
    done = cli("eval", LIMIT, "phi=2:180:0.1", "--format", "json")
    values = dict(zip(column(done, "phi"), column(done, "value"), strict=True))
    assert list(values) == [n / 10 for n in range(20, 1801)]
    assert (values[7], values[9.2]) == pytest.approx((19 - 25 * math.log10(7), -2))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("phi=10:2:-4", [10, 6, 2]),
        ("phi=2:10:3", [2, 5, 8]),
        ("frequency=28000MHz:28500MHz:250MHz", [28, 28.25, 28.5]),
        ("rain_fade=TRUE,no", [True, False]),
        ("emission=FM-TV,other", ["fm-tv", "other"]),
    ],
)
def test_lists_and_ranges(cli, word, values):
    name = word.partition("=")[0]
    done = cli("eval", LIMIT, word, *["phi=5"] * (name != "phi"), "--format", "json")
    assert column(done, name) == values


def test_text_and_csv_in_another_unit(cli):
    assert cli("eval", LIMIT, "phi=8", "--unit", "dBW/4kHz").out.split()[-2:] == ["8", "-12.00"]
    done = cli("eval", LIMIT, "phi=1,8", "--unit", "dBm/4kHz", "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(done.out)))
    assert [(row["phi"], row["value"], row["unit"]) for row in rows] == [
        ("1", "", "dBm/4kHz"),
        ("8", "18.0", "dBm/4kHz"),
    ]


def test_a_perfect_null_is_strict_json_and_a_reason_is_no_spreadsheet_formula(cli, tmp_path):
    body = "segments: {x < 0: {unspecified: '=1+1'}, otherwise: log10(x)}"
    (tmp_path / "t.yaml").write_text(rule_file(body))
    words = ("eval", "T-1/r", "x=-1,0", "--rules", "t.yaml", "--format")
    assert column(cli(*words, "json"), "value") == [None, "-inf"]
    assert ",'=1+1" in cli(*words, "csv").out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["phi=0:180:1e-6"], "limit of 10000000 rows"),
        (["phi=0:180:0.01", "elevation=0:90:0.01"], "limit of 10000000 rows"),
        (["phi=2:10"], "first:last:step"),
        (["phi=10:2:1"], "never reaches its end"),
        (["phi=2:10:0"], "never reaches its end"),
        (["phi=5", "phi=6"], "given twice"),
        (["phi", "=", "5"], "name=value"),
        (["phi=5", "frequency=28", "GHz"], 'frequency="28 GHz"'),
        (["phi=5", "frequency=28000,28500MHz"], "unit with every number"),
        (["phi=5", "diameter=1,2m"], "a decimal is written with a point"),
        (["phi=5", "elevation=10,120"], "elevation = 120"),
        (["phi=5", "--unit", "dBi"], "cannot convert"),
        ([], "needs the input 'phi'"),
    ],
)
def test_bad_input_prints_no_rows(cli, words, message):
    done = cli("eval", LIMIT, *words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


CLEAN = "phi,elevation,stations\n8.5,12.5,10\n90,,1\n"
BATCHES = {
    "clean": CLEAN.encode(),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": b'phi,elevation,stations\n"8,5","12,5",10\n90,,1\n',
    "title and empty rows": f"Site survey,,\n,,\n{CLEAN}\n,,\n".encode(),
    "letter case and units": CLEAN.replace("phi,elev", "PHI (deg), Elev").encode(),
    "header as a comment": f"# {CLEAN}".encode(),
    "comments": f"# phi,elevation,stations,frequency\n{CLEAN}#5,10,1\n".encode(),
    "a row of units": CLEAN.replace("s\n", "s\n°,deg,\n", 1).encode("cp1252"),
}


@pytest.mark.parametrize("form", BATCHES)
def test_a_batch_as_people_save_it(cli, tmp_path, form):
    (tmp_path / "in.csv").write_bytes(BATCHES[form])
    done = cli("eval", LIMIT, "--inputs", "in.csv", "arc_distance=4", "--format", "json")
    assert column(done, "value") == pytest.approx([-2 + 1.75 - 10 + 3, -10 + 3])


def test_a_site_number_is_not_taken_for_a_comment(cli, tmp_path):
    (tmp_path / "in.csv").write_text("site,phi\n#1,8\n# moved, for now\n#2,90\n")
    done = cli("eval", LIMIT, "--inputs", "in.csv", "--ignore-column", "site", "--format", "json")
    assert column(done, "value") == [-2, -10]


def test_a_range_that_misses_its_end_says_so(cli):
    assert "stops at 8" in cli("eval", LIMIT, "phi=2:10:3").err
    assert cli("eval", LIMIT, "phi=2:9.2:0.1").err == ""


def test_a_heading_gives_the_unit_of_its_column(cli, tmp_path):
    (tmp_path / "in.csv").write_text("site,frequency [MHz]\nA,1420\n")
    words = ("RA.1631-0/typical-gain", "--inputs", "in.csv", "--ignore-column", "site")
    assert column(cli("eval", *words, "--format", "json"), "value") == [63]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("phi,elevaton\n5,10\n", "in.csv:1: column 2: 'elevaton' is not an input; did you mean"),
        ("phi,elevation\n5,10\n5,high\n", "in.csv:3: column 2: elevation = 'high'"),
        ("phi,elevation\n5,10\n#N/A,10\n", "in.csv:3: column 1"),
        ("phi,elevation\n5,10\n5,5,10\n", "in.csv:3: column 3: '10' has no heading"),
        ("phi;elevation\n5,125;10.5\n", "in.csv:2: in '5,125', the ',' may be a decimal mark"),
        ("phi;stations\n5;1.000\n", "may be a decimal mark or separate thousands"),
        ("phi,small_antenna\n5,no\n5,yes\n", "in.csv:3: S.524-9/30ghz needs the input"),
        ("phi,Phi\n5,6\n", "two columns give phi"),
        ("phi elevation\n5 10\n6\n", "in.csv:3: spaces do not split this row into 2 cells"),
        ("phi\n", "no rows"),
        ("5,10\n", "no header row"),
    ],
)
def test_a_bad_batch_is_refused_with_its_place(cli, tmp_path, text, message):
    (tmp_path / "in.csv").write_text(text)
    done = cli("eval", LIMIT, "--inputs", "in.csv")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
