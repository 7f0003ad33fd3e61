"""One antenna from many files: its description, the draft of one, and its reports."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from support import ROOT

from maskengine import InputError, RuleFileError
from maskengine.compliance import check
from maskengine.patterns import read_antenna
from maskengine.patterns.description.models import Description
from maskengine.report.compliance import content, render_report, write_report
from maskengine.rulefile.schema import schema_text

NARROW, WIDE = np.arange(-100, 101) / 10, np.arange(-360, 361) / 2
US, DENSITY = "47CFR25.218-2019", "-14 dBW/4kHz"
CO = "frequency: 14 GHz, plane: tangent, polarization: co, peak_gain: 43 dBi"
CROSS = "frequency: 14 GHz, plane: tangent, polarization: cross"


@pytest.fixture
def sweep(cli, gains):
    """Saves a receiver's readings, in which 43 dBi reads as `peak`."""

    def save(name, angles, *spikes, peak=-20, heading="Amplitude (dB)", cross=False):
        levels = gains([(-2, 2, -30)] * cross + list(spikes), angles) + (peak - 43)
        Path(name).parent.mkdir(exist_ok=True)
        table = np.column_stack([angles, levels])
        np.savetxt(name, table, "%.2f", ",", header=f"Angle (deg),{heading}", comments="")

    return save


def describe(*entries, head="band: 14.0 to 14.5 GHz"):
    lines = "".join(f"  - {{file: {entry}}}\n" for entry in entries)
    Path("a.yaml").write_text(f"format: 1\n{head}\ncuts:\n{lines}", encoding="utf-8")
    return "a.yaml"


def level(cut, angle):
    (found,) = cut.levels[cut.angles_deg == angle]
    return round(float(found), 6)


@pytest.fixture
def antenna(sweep):
    """At -14 dBW/4kHz, f1 allows 8 dBi at 8 deg, f2 7 dBi at 10 deg and f3 1.526 dBi at 5 deg."""
    sweep("narrow.csv", NARROW, (8, 6))
    sweep("wide.csv", WIDE, (8, 6), (100, -3))
    sweep("cross.csv", NARROW, (-5, 3), cross=True)
    sweep("el.csv", WIDE[360:421], (10, 1), peak=-31)
    return describe(
        f"narrow.csv, {CO}",
        f"wide.csv, {CO}",
        f"cross.csv, {CROSS}",
        'el.csv, frequency: 14, plane: perpendicular, angles: "0:30"',
        head="antenna: {maker: Acme, model: <b>One</b>}\nband: 14-14.5 GHz\n"
        "inputs: {diameter: 1.2}",
    )


def test_many_files_give_one_verdict_and_one_density(cli, antenna):
    result = check(antenna, US, density=DENSITY)
    found = {limit.rule[-2:]: limit.worst_margin_db for limit in result.limits}
    assert found == pytest.approx({"f1": 2, "f2": 6, "f3": -1.474}, abs=1e-3)
    assert (result.verdict, result.complete) == ("fail", True)
    assert result.max_density == pytest.approx(-15.474, abs=1e-3)
    data = cli("check", antenna, "--against", US, "--density", DENSITY, "--format", "json").json
    assert data == {**result.to_dict(), "replaced": {}}
    assert data["pattern"]["cuts"][0]["files"] == ["narrow.csv", "wide.csv"]
    assert "only for 0 to 30 deg" in str(result)


def test_without_a_band_a_cut_on_an_edge_meets_both(sweep):
    sweep("wide.csv", WIDE)
    for head in ("", "band: 13.75 to 14.5 GHz"):
        result = check(describe(f"wide.csv, {CO}", head=head), US, density=DENSITY)
        assert [limit.rule[-2:] for limit in result.limits] == ["f1", "h1"]


def test_the_finer_sweep_holds_and_a_disagreement_is_a_caution(sweep):
    sweep("narrow.csv", NARROW, (8, 6))
    sweep("wide.csv", WIDE, (8, 12), (10.5, 1))
    found = read_antenna(describe(f"wide.csv, {CO}", f"narrow.csv, {CO}"))
    (cut,) = found.cuts
    assert (level(cut, 8), level(cut, 10.5), len(cut.levels)) == (6, 1, 201 + 721 - 41)
    assert "wide.csv and narrow.csv by 6.0 dB at 8 deg" in found.cautions[0]
    sweep("wide.csv", WIDE, (8, 6))
    assert read_antenna("a.yaml").cautions == ()
    lower = describe(f"wide.csv, {CO.replace('43', '41')}", f"narrow.csv, {CO}")
    assert "by 2.0 dB from -10 to 10 deg" in read_antenna(lower).cautions[0]


def test_of_equal_steps_the_higher_holds_and_a_hole_is_filled(sweep):
    sweep("one.csv", WIDE, (20, 5))
    sweep("two.csv", WIDE, (30, 4))
    sweep("holed.csv", NARROW[(NARROW < 5) | (NARROW > 7)])
    sweep("wide.csv", WIDE, (6, 9))
    (cut,) = read_antenna(describe(f"one.csv, {CO}", f"two.csv, {CO}")).cuts
    assert (level(cut, 20), level(cut, 30)) == (5, 4)
    assert level(read_antenna(describe(f"holed.csv, {CO}", f"wide.csv, {CO}")).cuts[0], 6) == 9


def test_frequency_port_and_plane_keep_cuts_apart(sweep):
    sweep("n.csv", NARROW)
    others = (
        CO.replace("14 GHz", "14500 MHz"),
        f"{CO}, port: V",
        CO.replace("plane: tangent", "skew: 30"),
    )
    same = CO.replace("14 GHz", "14000 MHz").replace("plane: tangent", "skew: 0")
    found = read_antenna(describe(*(f"n.csv, {keys}" for keys in (CO, *others, same))))
    assert [cut.name for cut in found.cuts] == [
        "14 GHz tangent co-polar",
        "14.5 GHz tangent co-polar",
        "14 GHz port V tangent co-polar",
        "14 GHz skew 30 co-polar",
    ]
    assert list(found.skews_deg.values()) == [0, 0, 0, 30]
    assert len(read_antenna("a.yaml", cuts="port V").cuts) == 1


@pytest.mark.parametrize(
    ("co", "cross", "keys"),
    [
        ({}, {}, ""),
        ({}, {}, ", peak_gain: 43"),
        ({}, {"peak": -50}, ", reference: -50 dBm"),
        ({}, {"peak": 43}, ", unit: dBi"),
        ({}, {"peak": 43, "heading": "Gain (dBi)"}, ""),
        ({"peak": 0, "heading": "Gain (dBi)"}, {"peak": 0, "heading": "Gain (dBi)"}, ""),
        ({"peak": 43, "heading": "Gain (dBi)"}, {"peak": 0}, ", unit: dB"),
        ({"peak": 43, "heading": "Gain (dBi)"}, {"peak": 0}, ", reference: 0"),
    ],
)
def test_a_cross_polar_cut_takes_the_reference_of_its_co_polar_cut(sweep, co, cross, keys):
    sweep("other.csv", NARROW, peak=-5)
    sweep("b.csv", NARROW, **co)
    sweep("c.csv", NARROW, (5, 3), cross=True, **cross)
    elsewhere = f"other.csv, {CO.replace('14 GHz', '14.5 GHz')}"
    found = read_antenna(describe(f"c.csv, {CROSS}{keys}", elsewhere, f"b.csv, {CO}"))
    assert level(found.cuts[0], 5) == 3


def test_a_sweep_beyond_the_main_beam_takes_the_reference_too(sweep):
    sweep("narrow.csv", NARROW)
    sweep("far.csv", WIDE[380:], (60, 2))
    assert level(read_antenna(describe(f"narrow.csv, {CO}", f"far.csv, {CO}")).cuts[0], 60) == 2


def test_an_entry_picks_from_a_file_of_many_cuts_and_the_rest_is_named(cli, gains):
    rows = [
        np.column_stack([np.full(201, ghz), NARROW, gains([], NARROW) - drop, np.full(201, -70)])
        for ghz, drop in ((14, 63), (14.5, 73))
    ]
    heading = "Frequency (GHz),Angle (deg),Co-pol (dB),Cross-pol (dB)"
    np.savetxt("all.csv", np.vstack(rows), "%.2f", ",", header=heading, comments="")
    whole = read_antenna(describe("all.csv, plane: tangent, peak_gain: 43"))
    assert sorted(level(cut, 9) for cut in whole.cuts) == [-30, -30, -7, 3]
    part = read_antenna(describe("all.csv, frequency: 14.5, polarization: cross, peak_gain: 43"))
    assert [level(cut, 9) for cut in part.cuts] == [3]
    assert part.cautions[0].startswith("No entry uses all.csv [")
    with pytest.raises(RuleFileError, match="no cut at 13 GHz"):
        read_antenna(describe("all.csv, frequency: 13"))


def test_a_name_that_says_cross_polar_counts_unless_the_entry_says_otherwise(sweep):
    sweep("n.csv", NARROW)
    sweep("n-xpol.csv", NARROW, (5, 3), cross=True)
    found = read_antenna(describe("n.csv, peak_gain: 43", "n-xpol.csv"))
    assert [(cut.polarization, level(cut, 5)) for cut in found.cuts] == [("co", -30), ("cross", 3)]


@pytest.mark.parametrize(
    ("entries", "message", "line"),
    [
        (["missing.csv"], "cannot be read", 4),
        (["n.csv"], "peak_gain: ", 4),
        (["n.csv, peak_gain: TODO"], "still to be filled in", 4),
        (["n.csv, plane: TODO"], "still to be filled in", 4),
        (["n.csv, peakgain: 43"], "did you mean 'peak_gain'", 4),
        (["n.csv, plane: azimuth"], "tangent, perpendicular", 4),
        (["n.csv, plane: tangent, skew: 3"], "cannot stand beside", 4),
        (["n.csv, frequency: 14250"], "frequency cannot be", 4),
        (["n.csv, frequency: 14,25 GHz"], "decimal comma", 4),
        (["n.csv, angles: '30:0'"], "FROM:TO", 4),
        (["n.csv, cut: nothing"], "names no cut", 4),
        ([f"c.csv, {CROSS}, peak_gain: 43"], "no co-polar cut of its frequency", 4),
        ([f"n.csv, {CO}, port: H", f"c.csv, {CROSS}, port: V"], "no co-polar cut", 5),
        ([f"g.csv, {CO}", f"c.csv, {CROSS}"], "its reference is not known", 5),
        ([f"g.csv, {CO}, reference: 3"], "not in relative levels", 4),
        ([f"n.csv, {CO}, angles: '0:5'", f"n.csv, {CO}, angles: '0:9'"], "other angles", 5),
        (["g.csv", "n.csv, unit: dBW/4kHz"], "one unit", 5),
        ([f"n.csv, {CO}"] * 51, "limit of 50", 4),
    ],
)
def test_a_fault_has_its_place(sweep, entries, message, line):
    sweep("n.csv", NARROW)
    sweep("g.csv", NARROW, peak=43, heading="Gain (dBi)")
    sweep("c.csv", NARROW, cross=True)
    with pytest.raises(RuleFileError, match=message) as caught:
        read_antenna(describe(*entries))
    assert [(fault.file, fault.line) for fault in caught.value.errors] == [("a.yaml", line)]


@pytest.mark.parametrize("band", ["Ku", "14.5 to 14", "14 GHz", "14 to 14.5 deg"])
def test_a_band_has_two_ends(sweep, band):
    sweep("n.csv", NARROW)
    with pytest.raises(RuleFileError, match="a.yaml:2:7"):
        read_antenna(describe(f"n.csv, {CO}", head=f"band: {band}"))


def test_inputs_serve_any_document_and_the_command_line_wins(sweep):
    sweep("wide.csv", WIDE, (8, 20))

    def margin(inputs, given=None):
        file = describe(f"wide.csv, {CO}", head=f"inputs: {{{inputs}}}")
        return check(file, "S.524-9/14ghz", given, density=DENSITY).limits[0].worst_margin_db

    assert margin("stations: 10, d_over_lambda: 57") == pytest.approx(-8)
    assert margin("stations: 10", {"stations": 1}) == pytest.approx(2)
    for slip, message in (("statons: 10", "did you mean 'stations'"), ("stations: 0", "stations")):
        with pytest.raises(InputError, match=f"a.yaml:2:10: .*{message}"):
            margin(slip)


@pytest.mark.slow
def test_options_of_the_command_fill_in_and_never_go_unused(cli, sweep):
    sweep("data/wide.csv", WIDE, (8, 20))
    Path("data/a.yaml").write_text("format: 1\ncuts: [{file: wide.csv, plane: tangent}]")
    job = "check", "data/a.yaml", "--against", "S.524-9/14ghz", "--density", DENSITY
    assert [cli(*job, "--peak-gain", gain).status for gain in ("43", "46")] == [0, 1]
    assert cli(*job, "--peak-gain", "46", "--skew", "tangent=90").status == 0
    for option in (["--skew", "90"], ["--cross", "co"], ["--report", "data/wide.csv"]):
        assert cli(*job, "--peak-gain", "43", *option).status == 2
    assert "--scan data" in cli("check", "data", *job[2:]).err


def test_a_boresight_may_name_a_cut_or_a_file(cli, gains):
    table = np.column_stack([WIDE, gains([], WIDE), np.roll(gains([(8, 20)], WIDE), 8)])
    heading = "Angle (deg),Horizontal (dBi),Vertical (dBi)"
    np.savetxt("t.csv", table, "%.2f", ",", header=heading, comments="")
    np.savetxt("v.csv", table[:, ::2], "%.2f", ",", header="Angle (deg),Gain (dBi)", comments="")
    job = "--against", "S.524-9/14ghz", "--density", DENSITY, "--format", "json"
    axes = "--boresight", "vertical=4", "--boresight", "v.csv=4"
    limits = cli("check", "t.csv", "v.csv", *job, *axes).json["limits"]
    assert [(x["worst_margin_db"], x["worst_angle_deg"]) for x in limits[1:]] == [(2, 8), (2, 8)]
    assert "twice" in cli("check", "t.csv", *job, *axes[:2], "--boresight", "vertical=5").err


def test_a_draft_says_what_the_files_tell_and_marks_the_rest(cli, sweep):
    sweep("r/14p25GHz_az_narrow.csv", NARROW, (8, 6))
    sweep("r/14250MHz, az wide.csv", WIDE, (8, 6))
    sweep("r/14.25GHz_az_xpol.csv", NARROW, (5, 3), cross=True)
    sweep("r/14_5GHz.csv", NARROW, cross=True)
    Path("r/notes.txt").write_text("Rain on Tuesday")
    data = cli("new", "a.yaml", "--scan", "r", "--format", "json").json
    assert data["unknown"] == {"peak_gain": 2, "frequency": 1, "plane": 1, "polarization": 1}
    assert list(data["skipped"]) == ["r/notes.txt"]
    with pytest.raises(RuleFileError) as caught:
        read_antenna("a.yaml")
    assert len(caught.value.errors) == 5
    lines = Path("a.yaml").read_text().replace("gain: TODO", "gain: 43").splitlines(True)
    Path("a.yaml").write_text("".join(line for line in lines if "14_5" not in line))
    limits = check("a.yaml", US, density=DENSITY).limits
    assert sorted(x.worst_margin_db for x in limits) == pytest.approx([-1.474, 2], abs=1e-3)
    assert "already exists" in cli("new", "a.yaml", "--scan", "r").err


def test_a_draft_does_not_splice_sweeps_that_nothing_tells_apart(cli, sweep):
    for name in ("14GHz az a", "14GHz az b", "14GHz az RHCP"):
        sweep(f"r/{name}.csv", NARROW, peak=43, heading="Gain (dBi)")
    assert cli("new", "a.yaml", "--scan", "r", "--format", "json").json["unknown"] == {"port": 2}
    Path("empty").mkdir()
    for folder, message in (("empty", "no pattern"), ("nowhere", "no folder")):
        assert message in cli("new", "b.yaml", "--scan", folder).err


def test_the_schema_is_that_of_the_model():
    kept = json.loads((ROOT / "schemas/antenna.schema.json").read_text(encoding="utf-8"))
    assert kept == json.loads(schema_text(Description))


@pytest.mark.slow
def test_many_cuts_fit_one_screen(sweep):
    sweep("wide.csv", WIDE, (60, -9))
    entries = [f"wide.csv, {CO.replace('14 GHz', str(14 + n / 50))}" for n in range(24)]
    result = check(describe(*entries), [US, "S.580-6"], {"diameter": 1.2}, density="-20 dBW/4kHz")
    text = str(result)
    assert len(text.splitlines()) <= 24
    # S.580 allows -10 dBi there. At 1.5 deg the beam is -24.5 dBi, so 60 deg caps the input.
    assert (result.verdict, result.max_density) == ("fail", None)
    assert "No input power mends S.580-6/objective." in text
    assert "allow an input density of -2.00 dBW/4kHz" in text
    assert result.to_dict()["cap"]["max_density"] == pytest.approx(-2)
    assert result.to_text(verbose=True).count("S.580-6/objective     14") == 24


def test_a_table_by_angle_hides_no_peak(antenna):
    table = content.step_table(check(antenna, US, density=DENSITY).limits[0])
    rows = {row[0]: row[5:] for row in table.rows}
    assert rows["7 to 8"] == ["8", "-8.00", "-6.00", "+2.00"]
    assert rows["90 to 100"] == ["100", "-17.00", "-14.00", "+3.00"]


@pytest.mark.slow
def test_reports_open_with_a_page_for_the_filing(antenna, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    monkeypatch.setattr(content, "MOST_DRAWN", 1)
    result = check(antenna, US, density=DENSITY)
    write_report(result, "r.pdf")
    filing, *pages = (
        page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument("r.pdf")
    )
    digest = hashlib.sha256(Path("cross.csv").read_bytes()).hexdigest()
    html = render_report(result, "html").decode()
    for expected in ("Acme", "1970-01-02", "Fail", "-1.48 dB", "-15.48 dBW/4kHz", digest):
        assert expected in filing
        assert expected in html.partition('class="cut"')[0]
    assert [text.splitlines()[0] for text in pages[:3]] == [
        "14 GHz tangent co-polar: pass",
        "14 GHz tangent cross-polar: fail",
        "14 GHz perpendicular co-polar: pass",
    ]
    assert "<b>One" not in html
    assert (html.count("<img"), html.count('alt="14 GHz tangent cross')) == (1, 1)
    assert html.count(content.NOT_DRAWN) == 2
    monkeypatch.setattr(content, "MOST_SECTIONS", 1)
    assert b"2 more cuts, with more to spare, are not drawn" in render_report(result, "html")
    with pytest.raises(InputError, match="one of the input files"):
        write_report(result, "wide.csv")
