"""Reading traces: plain tables, and the exports of analysers."""

from pathlib import Path

import openpyxl
import pytest
from support import rule_file

from maskengine import InputError
from maskengine.patterns import read_traces
from maskengine.patterns.traces.wording import stated_resolution_hz, unit_of

ROWS = [(999_000, -60.5), (1_000_000, -10.25), (1_001_000, -70.0)]
KEYSIGHT = (
    "Trace\nSwept SA\nA.1,N0000A\nNumber of Points,3\nRBW,1000\nRBW Filter,Gaussian\n"
    "Trace Type,Clearwrite\nDetector,Average\nX Axis Units,Hz\nY Axis Units,dBm\nDATA\n"
) + "".join(f"{x},{y}\n" for x, y in ROWS)
ROHDE = (
    "Type;FSV;\nMode;ANALYZER;\nRBW;1000.000000;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nTRACE 1:\n"
    "Trace Mode;CLR/WRITE;\nDetector;RMS;\nValues;3;\n"
) + "".join(f"{x};{y};\n" for x, y in ROWS)
PLAIN = "# RBW: 1 kHz\n# Detector: RMS\nFrequency (Hz),Level (dBm)\n"
PLAIN += "".join(f"{x},{y}\n" for x, y in ROWS)


@pytest.fixture
def read(tmp_path):
    def read_(text, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8", newline="")
        return read_traces(tmp_path / "t.csv", **options)

    return read_


@pytest.mark.parametrize(
    "text",
    [
        KEYSIGHT,
        "\ufeff" + KEYSIGHT.replace("\n", ",,\r\n"),
        KEYSIGHT.replace(",", ";").replace(".", ","),
        KEYSIGHT.replace(",", "\t").upper().replace("DBM", "dBm").replace("HZ", "Hz"),
        ROHDE,
        ROHDE.replace(".", ","),
        ROHDE.replace(";", ",").replace("\n", "\n\n"),
        ROHDE + "TRACE 2:\nTrace Mode;BLANK;\n",
        PLAIN,
        PLAIN.replace(",", ";").replace(".", ","),
        "RBW,1,kHz\nDetector,Sample\nLevel [dBm],Freq [Hz]\n"
        + "".join(f"{y},{x}\n" for x, y in ROWS[::-1]),
    ],
)
def test_every_form_gives_the_same_trace(read, text):
    (trace,) = read(text).traces
    assert list(zip(trace.positions, trace.levels, strict=True)) == ROWS
    settings = trace.axis_unit, trace.unit, trace.rbw_hz, trace.detector
    assert settings == ("Hz", "dBm", 1000, "average")


def test_each_trace_of_an_export_has_its_own_detector(read):
    second = "Trace 2;;\nTrace Mode;MAXHOLD;\nDetector;AUTOPEAK;\nValues;2;\n1;-1;-9\n2;-2;-9\n"
    found = read(ROHDE + second)
    assert [(t.name, t.detector, t.levels[0]) for t in found.traces] == [
        ("trace 1", "average", -60.5),
        ("trace 2", "peak", -1),
    ]
    assert "lowest level" in found.notes[0]
    assert [trace.name for trace in read(ROHDE + second, traces="2").traces] == ["trace 2"]
    head = KEYSIGHT[: KEYSIGHT.index("DATA")].replace("Average", "Average,Peak,Peak")
    every = read(
        head + "Average Type,LogPower(Video)\nDATA\n1,-5,-4,-999\n2,-5,-4,-999\n3,0,1,-999"
    )
    assert [trace.detector for trace in every.traces] == ["average", "peak"]
    assert every.notes == ("not used: trace 3, which is blank",)
    assert "2.5 dB low" in every.cautions[0]
    assert read(ROHDE.replace("CLR/WRITE", "MINHOLD")).traces[0].detector == "minimum"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (KEYSIGHT.rsplit("\n", 2)[0], {}, ":4: '3' points are announced, but 2 follow"),
        (KEYSIGHT.replace("-10.25", "n/a"), {}, ":13: column 2: 'n/a' is not a number"),
        (KEYSIGHT[: KEYSIGHT.index("999")], {}, "no rows"),
        (KEYSIGHT.replace("RBW,1000", "RBW,Auto"), {}, ":5: 'Auto' is no resolution"),
        (KEYSIGHT.replace("dBm", "dBuV"), {}, "--level-offset=-107"),
        (KEYSIGHT, {"unit": "dBW"}, "the file says dBm"),
        (KEYSIGHT, {"level_columns": 2}, "no columns to name"),
        (ROHDE.replace("1000000;", "x;"), {}, "points are announced"),
        (ROHDE + "Note;\n1002000;0;\n", {}, ":14: this row comes after"),
        (ROHDE.replace("ANALYZER;", "ANALYZER;SPURIOUS;"), {}, "not one sweep"),
        (PLAIN.replace("(dBm)", ""), {}, "--unit dBm"),
        (PLAIN + "1002000,\n", {}, ":7: .* is empty"),
        ("a,b,c\n1,2,3\n4,5,6\n", {}, "--axis-column"),
        ("a,b,c\n1,2,3\n4,5,6\n", {"axis_column": "a"}, "--level-column"),
        ("", {}, "the file is empty"),
        ("f;L\n14.249,99;-60,25\n14.250,01;-61,5\n", {"unit": "dBm"}, "line 3 .* thousands"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_a_workbook_and_a_table_with_no_headings(read, tmp_path):
    book = openpyxl.Workbook()
    for row in [("Offset (kHz)", "Max (dBm)", "Mask (dBm)"), (-1, -5, 0), (1, -6, 0)]:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    found = read_traces(tmp_path / "t.xlsx")
    assert [trace.levels.tolist() for trace in found.traces] == [[-5, -6]]
    assert "Mask" in found.notes[0]
    (trace,) = read("1 -5\n2 -6\n", unit="dBm", axis_unit="MHz").traces
    assert (trace.positions.tolist(), trace.axis_unit) == ([1, 2], "MHz")


def test_a_column_that_may_hold_levels_is_not_left_out_quietly(read):
    found = read("No,Frequency (MHz),Level (dBm),Max hold\n1,100,-5,-2\n2,101,-6,-3\n")
    assert [("Max hold" in text) for text in found.cautions] == [True]


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("PFD (dBW/m2) in 4 kHz", "dBW/m2/4 kHz"),
        ("pfd_dbw_m2_mhz", "dbw/m2/mhz"),
        ("Level (dBm) at 14 GHz", "dBm"),
        ("Offset in kHz", "kHz"),
        ("% of time", "%"),
        ("Level \uff08dBm\uff09", "dBm"),
        ("Power (dB rel W)", None),
        ("Trace 1", None),
    ],
)
def test_the_unit_of_a_heading(heading, unit):
    found = unit_of(heading)
    assert (found and found.text) == unit


@pytest.mark.parametrize(
    ("title", "hertz"),
    [
        ("RBW=30kHz, VBW=100 kHz", 30e3),
        ("Resolution bandwidth (MHz)\t0,1", 1e5),
        ("RBW 1000", None),
        ("RBW 1,000 Hz", None),
        ("RBW 1 kHz near, RBW 1 MHz far", None),
    ],
)
def test_a_resolution_is_taken_from_a_title_only_if_it_is_sure(title, hertz):
    assert stated_resolution_hz(title, "t.csv") == hertz


def test_the_command_takes_an_export_and_asks_for_its_centre(cli):
    rows = "segments: {abs(offset) > 0.5: -55}"
    Path("t.yaml").write_text(rule_file(rows, "offset: {unit: kHz}", unit="dBm/kHz", kind="limit"))
    Path("t.csv").write_text(KEYSIGHT)
    job = "check", "t.csv", "--against", "T-1", "--rules", "t.yaml"
    data = cli(*job, "--centre", "1 MHz", "--level-offset", "10", "--format", "json").json
    (limit,) = data["limits"]
    assert (data["verdict"], limit["worst_margin_db"], limit["worst_at"]) == ("fail", -4.5, -1)
    assert data["pattern"]["traces"][0]["rbw_hz"] == 1000
    assert "--centre" in cli(*job).err
    assert "overrules" in cli(*job, "--centre", "1 MHz", "--rbw", "t.csv=2 kHz").out
    assert "emission mask" in cli("check", "t.csv", "--against", "S.524-9").err
    assert "--rbw is not for" in cli("check", "t.csv", "--against", "S.524-9", "--rbw", "1kHz").err
    Path("t.csv").write_text(KEYSIGHT.replace("Units,Hz", "Units,s"))
    assert "zero span" in cli(*job, "--centre", "1 MHz").err


@pytest.mark.parametrize(
    ("title", "detector"),
    [
        ("Detector: -Peak", "minimum"),
        ("Detector: +Peak", "peak"),
        ("Det: Min", "minimum"),
        ("Detector type: Negative peak", "minimum"),
        ("Detector Mode,RMS", "average"),
        ("Detector: RMS\n# Trace: Min Hold", "minimum"),
    ],
)
def test_a_title_names_the_detector(read, title, detector):
    assert read(PLAIN.replace("Detector: RMS", title)).traces[0].detector == detector


@pytest.mark.parametrize("title", ["VBW/RBW: 3 kHz/1 kHz", "VBW / RBW: 3 kHz / 1 kHz"])
def test_the_video_bandwidth_is_not_taken_for_the_resolution(title):
    assert stated_resolution_hz(title, "t.csv") is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("# Average type: Log-Pwr\n" + PLAIN, "averaged in dB"),
        ("Average Mode;LOG;\n" + ROHDE, "averaged in dB"),
        (PLAIN.replace("Level", "E.R.P."), "--level-offset 2.15"),
        (PLAIN.replace("Level (dBm)", "Attenuation (dB)"), "must be -30"),
        (KEYSIGHT.replace("-70.0", "-1000"), "count as not measured"),
    ],
)
def test_levels_that_are_not_what_they_seem_get_a_caution(read, text, said):
    (caution,) = read(text).cautions
    assert said in caution


def test_a_level_with_a_margin_is_a_level(read):
    head = "Elevation (deg),PFD (dBW/m2),PFD with margin (dBW/m2),Limit with margin (dBW/m2)\n"
    traces = read(head + "0,-120,-117,-115\n5,-119,-116,-115\n").traces
    assert [trace.levels[0] for trace in traces] == [-120, -117]
