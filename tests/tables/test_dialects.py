"""One table, saved in many ways, is the same table to every command that reads one."""

import math
import random
from dataclasses import dataclass

import numpy as np
import pytest

import maskengine
from maskengine import MaskEngineError
from maskengine.cli.batch import read_cases
from maskengine.engine.rule import definition_of
from maskengine.epfd.elements import omm
from maskengine.epfd.elements.records import read_records
from maskengine.epfd.grid import Grid
from maskengine.epfd.scenario.submissions import read_results, read_spectrum
from maskengine.patterns import read_pattern

FIRST = [2.5, 3.5, 4.5, 10.25, 20.75]
SECOND = [18.5, 15.25, 12.5, 3.5, 1.75]
INPUTS = definition_of(maskengine.rule("S.524-9/30ghz")).inputs
ORBIT = {"EPOCH": "2024-06-09T06:00:00", "MEAN_MOTION": "2", "ECCENTRICITY": "0"}
ORBIT |= {"RA_OF_ASC_NODE": "40", "ARG_OF_PERICENTER": "70"}


@dataclass
class Caller:
    """`read` gives back the two columns that `headings` name. `more` are columns that it needs."""

    headings: list
    read: object
    first: tuple = tuple(FIRST)
    second: tuple = tuple(SECOND)
    more: tuple = ()

    def table(self):
        rows = [[*map(str, pair)] for pair in zip(self.first, self.second, strict=True)]
        names, cells = [name for name, _ in self.more], [cell for _, cell in self.more]
        return [self.headings + names, *(row + cells for row in rows)]

    def check(self, path):
        first, second = self.read(path)
        assert list(first) == pytest.approx(self.first), path.read_bytes()
        assert list(second) == pytest.approx(self.second), path.read_bytes()


def pattern(path):
    (cut,) = read_pattern(path).cuts
    return cut.angles_deg, cut.levels


def batch(path):
    cases = read_cases(path, INPUTS, ["remark"])
    return [[case.inputs[name] for case in cases] for name in ("phi", "elevation")]


def results(path):
    flux, _, note = read_results(path, Grid(4), 100)
    assert not note
    # The heading gives the levels in 1 kHz, and they come back in 1 MHz.
    return Grid(4).latitudes, 10 * np.log10(flux[:, 0]) - 30


def spectrum(path):
    frequencies_mhz, factors = read_spectrum(path)
    return frequencies_mhz / 1000, factors


def elements(path):
    orbits = [record.satrec for record in read_records(path, omm.parse)[0]]
    return [math.degrees(o.inclo) for o in orbits], [math.degrees(o.mo) for o in orbits]


CALLERS = {
    "pattern": Caller(["Angle (deg)", "Gain (dBi)"], pattern),
    "batch": Caller(["phi (deg)", "elevation"], batch),
    "results": Caller(
        ["latitude", "epfd (dBW/m2/kHz)"],
        results,
        (-90, -45, 0, 45, 90),
        tuple(level - 190 for level in SECOND),
    ),
    "spectrum": Caller(["Frequency (GHz)", "Factor (dB)"], spectrum),
    "omm": Caller(["INCLINATION", "MEAN_ANOMALY"], elements, more=tuple(ORBIT.items())),
}


@pytest.fixture(params=CALLERS)
def caller(request):
    return CALLERS[request.param]


@pytest.fixture
def save(tmp_path):
    def save_(lines, encoding="utf-8"):
        text = lines if isinstance(lines, str) else "\n".join(lines)
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return save_


def in_a_dialect(table, pick):
    """The text of a table, with every choice that a program or a person makes left to `pick`."""
    delimiter = pick([",", ", ", ";", "\t", "|", " ", "    "])
    spaced, marks = delimiter[0] == " ", pick([".", ",", ".,"])
    minus, quotes = pick("-−"), pick([False, False, True])
    sign = pick(["#", "# ", "% ", "! ", "// "])
    if pick([False, True]):
        remarks = ["ok", "#1", "% of", "a, b; c", 'a 12" dish', "two\nlines", "1420 MHz"]
        cells = ["remark", "ok", "ok", *(pick([*remarks, ""]) for _ in table[3:])]
        table = [[*row, cell] for row, cell in zip(table, cells, strict=True)]

    def written(cell, is_heading):
        if cell.lstrip("-").replace(".", "").isdigit():
            cell = cell.replace(".", pick(marks)).replace("-", minus)
        splits = (delimiter[0] in cell and not (spaced and is_heading)) or (spaced and not cell)
        plain = not (quotes or splits or '"' in cell or "\n" in cell)
        return cell if plain else '"' + cell.replace('"', '""') + '"'

    margin, end = ("" if spaced else pick(["", "", delimiter]) for _ in range(2))
    lines = [
        margin + delimiter.join(written(cell, not index) for cell in row) + end
        for index, row in enumerate(table)
    ]
    for extra in (f"{sign}checked, twice", sign + lines[1], "", delimiter * 2):
        if pick([False, True]):
            lines.insert(pick(range(1, len(lines) + 1)), extra)
    lines[0] = pick(["", "", sign]) + lines[0]
    title = pick([[], ["Survey of 9 June"], [f"{sign}exported", ""], ['"Draft']])
    return pick(["\n", "\r\n", "\r"]).join(title + lines) + pick(["", "\n", "\n\x1a"])


@pytest.mark.parametrize("seed", range(3))
def test_every_dialect_gives_the_same_table(caller, save, seed):
    pick = random.Random(seed).choice
    for _ in range(40):
        encoding = pick(["utf-8", "utf-8-sig", "utf-16"])
        caller.check(save(in_a_dialect(caller.table(), pick), encoding))


def test_both_decimal_marks_in_one_column(caller, save):
    table = caller.table()
    table[2][1] = table[2][1].replace(".", ",")
    caller.check(save(map(";".join, table)))


@pytest.mark.parametrize("delimiter", [";", "\t", " "])
def test_a_mark_that_may_separate_thousands_is_refused(caller, save, delimiter):
    table = caller.table()
    table[3][1] = "1,234"
    with pytest.raises(MaskEngineError, match=r"csv:4: in '1,234', .* thousands, since line 2 has"):
        caller.read(save(map(delimiter.join, table)))


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "####", "#N/D", "#¡VALOR!", "#ЗНАЧ!", "#Н/Д"])
def test_a_spreadsheets_error_is_no_comment(caller, save, cell):
    table = caller.table()
    table[3][0] = cell
    with pytest.raises(MaskEngineError, match="csv:4:"):
        caller.read(save(map(",".join, table)))


def with_remarks(caller, *remarks):
    cells = ["remark", *remarks]
    return [",".join([*row, cell]) for row, cell in zip(caller.table(), cells, strict=True)]


@pytest.mark.parametrize("remarks", [("ok", '"', '"', '"', '"'), ("ok", '"open', "a", "b", "c")])
def test_stray_quotation_marks_swallow_no_row(caller, save, remarks):
    caller.check(save(with_remarks(caller, *remarks)))


def test_a_quotation_round_whole_rows_is_refused(caller, save):
    with pytest.raises(MaskEngineError, match="csv:3: a quotation starts here"):
        caller.read(save(with_remarks(caller, "ok", '"about', "ok", 'dish of 12"', "ok")))


def test_an_empty_column_between_tabs_is_not_closed_up(caller, save):
    head, *rows = caller.table()
    table = [[head[0], "remark", *head[1:]], *([row[0], "", *row[1:]] for row in rows)]
    caller.check(save(map("\t".join, table)))


def test_an_empty_cell_between_tabs_does_not_take_the_next_value(caller, save):
    head, *rows = caller.table()
    table = [[*head, "remark"], *([*row, "7"] for row in rows)]
    table[1][1] = ""
    if caller is CALLERS["batch"]:
        assert "elevation" not in inputs(save(map("\t".join, table)))[0]
    else:
        with pytest.raises(MaskEngineError, match="csv:2:"):
            caller.read(save(map("\t".join, table)))


@pytest.mark.parametrize("name", ["pattern", "batch", "omm"])
def test_a_numbered_name_in_the_first_column_is_no_comment(save, name):
    head, *rows = CALLERS[name].table()
    labels = ["#1", "A", "B", "C", "#5"]
    table = [["remark", *head], *([x, *row] for x, row in zip(labels, rows, strict=True))]
    CALLERS[name].check(save([*map(",".join, table), "# moved, for now"]))


@pytest.mark.parametrize("label", ["!North", "% North", "//North"])
def test_a_name_may_start_with_another_comment_sign(save, label):
    path = save(["remark,phi,elevation", f"{label},5,6", "% a note, no more", "South,7,8"])
    assert batch(path) == [[5, 7], [6, 8]]


def inputs(path):
    return [case.inputs for case in read_cases(path, INPUTS, ["remark"])]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("phi frequency\n5 28500 MHz\n", [{"phi": 5, "frequency": 28.5}]),
        ('remark phi elevation\n"North Pole" 5 ""\n', [{"phi": 5}]),
        ("frequency\n28500 MHz\n28,5 GHz\n", [{"frequency": 28.5}] * 2),
        ("Sweep of phi and elevation\nphi\n8,5\n", [{"phi": 8.5}]),
        ('"phi\n(deg)",elevation\n5,6\n', [{"phi": 5, "elevation": 6}]),
        ("frequency,phi\n% MHz,deg\n28500,5\n", [{"frequency": 28.5, "phi": 5}]),
        ("stations,phi\n%,deg\n200,5\n", [{"stations": 2, "phi": 5}]),
    ],
)
def test_cells_that_hold_spaces_or_units(save, text, expected):
    assert inputs(save(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("phi elevation stations\n5 10 1\n5    2\n", ":3: spaces do not split this row into 3"),
        ("remark phi\nA 5\nNorth Pole 5\n", ":3: spaces do not split this row into 2"),
        ("phi frequency remark\n5 28 MHz\n", ":2: column 3: 'MHz' may be the unit of frequency"),
        ("5,10\nphi,elevation\n6,11\n", ":1: this row of data is above the header"),
        ("remark,phi\nA,8\n\nremark,phi,elevation\nC,10,29\n", ":2: this row of data is above"),
        ('remark,phi\n"A,8\nB,9\nC",10\n', ":2: a quotation starts here"),
        ("stations phi\n% deg\n200 5\n", ":3: column 1"),
        ("phi\n5\n#####\n", ":3: column 1"),
    ],
)
def test_a_row_that_could_be_misread_is_refused(save, text, message):
    with pytest.raises(MaskEngineError, match=message):
        inputs(save(text))


def test_a_spectrum_under_a_title_that_looks_like_a_heading(save):
    rows = ["Frequency,1.1765 GHz", "%Frequency (GHz),Factor (dB)", "1.17,-20", "1.19,-3"]
    assert read_spectrum(save(rows))[0].tolist() == [1170, 1190]


def test_a_first_row_with_units_is_no_heading(save):
    with pytest.raises(MaskEngineError, match="csv:2:"):
        read_spectrum(save(["f,a", "1170 MHz,-20 dB", "1176,0", "1180,-3"]))


def test_a_bandwidth_in_words_is_not_lost_between_spaces(save):
    rows = CALLERS["results"].table()[1:]
    with pytest.raises(MaskEngineError, match="is no unit of epfd"):
        results(save(["latitude epfd dB(W/m2) in 4 kHz", *map(" ".join, rows)]))


def test_a_comment_that_names_no_column_changes_nothing(save):
    rows = CALLERS["spectrum"].table()[1:]
    path = save(["# Spectrum of the 1.2 GHz band, draft", *map(",".join, rows)])
    assert read_spectrum(path)[0].tolist() == FIRST
