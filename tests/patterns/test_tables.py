"""Tables in text files and workbooks, as people save them."""

import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maskengine import InputError
from maskengine.patterns import read_pattern
from maskengine.tables import columns, workbook

ANGLES = [-20.5, -10.25, -3.5, 0.0, 3.5, 10.25, 20.5]
GAINS = [-8.5, 1.25, 12.5, 40.5, 11.5, 2.25, -7.5]
HEAD = "Angle (deg),Gain (dBi)\n"


def rows(form="{a},{g}", shift=0.0):
    pairs = enumerate(zip(ANGLES, GAINS, strict=True), start=1)
    return "".join(form.format(n=n, a=a, g=g + shift, x=g - 30) + "\n" for n, (a, g) in pairs)


@pytest.fixture
def read(tmp_path):
    def read_(content, **options):
        path = tmp_path / "dish.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_pattern(path, **options)

    return read_


def cuts(pattern):
    return [(cut.name, cut.polarization, float(cut.levels.max())) for cut in pattern.cuts]


CLEAN = HEAD + rows()
SAME = {
    "clean": CLEAN,
    "no units": "angle,gain\n" + rows(),
    "gain in dB": "phi,Gain (dB)\n" + rows(),
    "no headings": rows(),
    "a plane called cross": "Angle,Cross-elevation (dBi)\n" + rows(),
    "bom and crlf": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "utf-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "latin-1 and decimal commas": ("Winkel [°];Gain (dBi)\n" + rows("{a};{g}"))
    .replace(".", ",")
    .encode("cp1252"),
    "quoted decimal commas": HEAD + rows('"{a}","{g}"').replace(".", ","),
    "spaces and decimal commas": "Angle Gain(dBi)\n" + rows("{a} {g}").replace(".", ","),
    "pasted minus": CLEAN.replace("-", "−").replace(",", ", "),
    "titles": 'Test "7,\nFrequency,14.25,Diameter,1.2\nAzimuth,cut\n,\n' + CLEAN + ",\n,\n",
    "heading in a comment": "# export\n# Theta [deg]  Gain [dBi]\n" + rows("  {a:e}  {g:e}"),
    "percent comment": "% off-axis angle (deg), gain (dBi)\n" + rows(),
    "comments among rows": HEAD + "# 1,2\n" + rows("{a},{g}\n# note\n"),
    "row of units": "Angle,Gain\ndeg,dBi\n" + rows(),
    "underlined": "Theta [deg]   Abs(Gain) [dBi]\n" + "-" * 30 + "\n" + rows("{a}   {g}"),
    "dBd and an index": "No,Gain (dBd),Azimuth (deg)\n" + rows("{n},{g},{a}", -2.15),
    "index with no heading": "," + HEAD + rows("{n},{a},{g}"),
    "snake case": "THETA_DEG,GAIN_DBI\n" + rows(),
    "mask and phase beside": "Angle,Phase (deg),Gain (dBi),Limit (dBi)\n" + rows("{a},9,{g},50"),
    "remarks beside": "Angle,Gain (dBi),Remark\n" + rows().replace("40.5", "40.5,axis"),
    "last commas": HEAD + rows("{a},{g},"),
    "descending": HEAD + "".join(reversed(rows().splitlines(keepends=True))),
    "0 to 360": HEAD + "".join(f"{a % 360},{g}\n" for a, g in zip(ANGLES, GAINS, strict=True)),
    "radians": "Angle (rad),Gain (dBi)\n"
    + "".join(f"{np.radians(a)},{g}\n" for a, g in zip(ANGLES, GAINS, strict=True)),
    "elevation held at 0": "Az,El,Gain (dBi)\n" + rows("{a},0,{g}"),
}


@pytest.mark.parametrize("name", SAME)
def test_each_way_of_saving_gives_the_same_cut(read, name):
    (cut,) = read(SAME[name]).cuts
    assert cut.angles_deg.tolist() == ANGLES
    assert cut.levels == pytest.approx(GAINS)
    assert (cut.unit, cut.polarization) == ("dBi", "co")


@pytest.mark.parametrize("name", SAME)
def test_the_careful_reader_agrees_with_the_quick_one(read, name, monkeypatch):
    monkeypatch.setattr(columns, "_read_quickly", lambda *_: [])
    assert read(SAME[name]).cuts[0].levels == pytest.approx(GAINS)


@pytest.mark.slow
@given(
    row=st.integers(0, len(ANGLES) - 1),
    column=st.integers(0, 1),
    cell=st.sampled_from(["#VALUE!", "#N/A", "n/a", "nan", "inf", "1e999", "-999", "1.2.3", "4O"]),
    separator=st.sampled_from([",", ";", "\t", "  "]),
)
def test_a_bad_cell_is_named_wherever_it_is(tmp_path_factory, row, column, cell, separator):
    table = [line.split(",") for line in CLEAN.splitlines()]
    table[row + 1][column] = cell
    path = tmp_path_factory.mktemp("bad") / "dish.csv"
    path.write_text("\n".join(separator.join(cells) for cells in table))
    with pytest.raises(InputError, match=rf"dish.csv:{row + 2}: column {column + 1} "):
        read_pattern(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("12.5", ""), ":4: column 2 .* is empty"),
        (CLEAN.replace("12.5", "12,5"), ":4: '5' lies beyond the 2 columns"),
        (HEAD + rows().replace(".", ","), "decimal commas"),
        (CLEAN + "End of data\n", ":9: column 1"),
        (CLEAN.replace("-20.5,-8.5", "n/a,n/a"), ":2: column 1"),
        ("", "no table"),
        (HEAD, "no table"),
        (rows(shift=-12), "--unit dBi"),
        (rows(shift=50), "--unit dBi"),
        (rows(shift=-40.5), "relative; give the peak gain"),
        ("Angle,Gain\n" + rows(shift=-40.5), "relative; give the peak gain"),
        ("Angle,Gain\n" + rows(shift=-38), "--unit dBi"),
        ("Angle,Gain\n-40,0.01\n-20,0.2\n0,60\n20,0.2\n40,0.01\n", "--unit dBi"),
        ("Angle,Gain\n3,-2\n4,-6\n5,-9\n", "--unit dBi"),
        ("3,12\n4,6\n5,-9\n", "--unit dBi"),
        ("All levels in dBd\nAngle,Gain\n" + rows(), "--unit dBi"),
        ("# E.i.r.p. density\n" + rows(), "--unit dBi"),
        ("Angle,Gain (dBµV)\n" + rows(), "--unit dBi"),
        ("Angle,Relative gain\n" + rows(), "--unit dBi"),
        ("Angle,Gain (dBi),V\n" + rows("{a},{g},{g}"), "column 3 .* looks like another cut"),
        ("Angle,Amplitude (dB)\n" + rows(), "--unit dBi"),
        ("Angle,Level (dBm)\n" + rows(), "--unit"),
        ("Angle,EIRP density (dBW)\n" + rows(), "--unit"),
        ("Angle,pfd (dBW/m2)\n" + rows(), "--unit"),
        ("Angle,Gain (linear)\n" + rows(), "so give --unit power"),
        ("Angle,Limit (dBi)\n" + rows(), "--level-column"),
        (rows("{n},{a},{g}"), "--angle-column and --level-column"),
        ("Az,El,Gain (dBi)\n" + rows("{a},30,{g}"), "--angle-column"),
        ("Theta,Phi,Gain (dBi)\n" + rows("30,{a},{g}"), "--angle-column"),
        ("Angle,Gain (dBi)\n-3.1416,1\n0,40\n3.1416,1\n", "radians"),
        (HEAD + rows() + rows(shift=-30), "several cuts"),
        (b"\xd0\xcf\x11\xe0 old", "save it as xlsx"),
        (b"PK\x03\x04 broken", "no readable xlsx"),
    ],
)
def test_what_cannot_be_told_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("EIRP density (dBW/4kHz)", "dBW/4kHz"),
        ("e.i.r.p. [dB(W/40 kHz)]", "dBW/40kHz"),
        ("eirp_dbw_4khz", "dBW/4kHz"),
        ("EIRP_dBW_per_MHz", "dBW/MHz"),
        ("EIRP (dBW in 40 kHz)", "dBW/40kHz"),
        ("EIRP (dBm/Hz)", "dBm/Hz"),
        ("EIRP at 14.25 GHz (dBW)", "dBW"),
        ("GainDBi", "dBi"),
        ("RHCP (dBic)", "dBi"),
    ],
)
def test_units_in_headings(read, heading, unit):
    (cut,) = read(f"Angle,{heading}\n" + rows()).cuts
    assert (cut.unit, cut.levels.max()) == (unit, 40.5)


def test_gains_with_no_unit_say_so_and_carry_the_cross_polar_cut(read):
    pattern = read("angle,co,cross\n" + rows("{a},{g},-5"))
    assert cuts(pattern) == [("co", "co", 40.5), ("cross", "cross", -5)]
    assert any(note.startswith("co: taken as dBi") for note in pattern.notes)
    assert cuts(read("angle,gain\n3,12\n4,6\n5,-9\n")) == [("gain", "co", 12)]
    assert cuts(read("angle,gain\n" + rows(), unit="dBd"))[0][2] == pytest.approx(42.65)
    with pytest.raises(InputError, match="--peak-gain"):
        read("angle,gain\n" + rows(), unit="dB")


@pytest.mark.parametrize("separator", [",", "; ", "  "])
@pytest.mark.parametrize("cell", ["1_0", "1e999", "1-2", "1|2", "#N/A"])
def test_a_bad_cell_far_down_keeps_its_line(read, separator, cell):
    lines = [f"{n / 100}{separator}{40 - n / 100}" for n in range(6000)]
    lines[700:700] = ["", "# a remark"]
    lines[4500] = f"44.98{separator}{cell}"
    with pytest.raises(InputError, match=r":4502: column 2 .* is not a number;"):
        read(HEAD.replace(",", separator) + "\n".join(lines))


def test_cuts_side_by_side(read):
    pattern = read("Angle,Az co-pol (dBi),Az X-pol (dBi)\n" + rows("{a},{g},{x}"))
    assert cuts(pattern) == [("Az co-pol", "co", 40.5), ("Az X-pol", "cross", 10.5)]


def test_cuts_under_a_spanning_row(read):
    pattern = read(",Co,Cross\nAngle,Gain (dBi),Gain (dBi)\n" + rows("{a},{g},{x}"))
    assert cuts(pattern) == [("Co Gain", "co", 40.5), ("Cross Gain", "cross", 10.5)]


def test_cuts_with_their_own_angles_may_differ_in_length(read):
    table = "Az (deg),A (dBi),El (deg),B (dBi)\n" + rows("{a},{g},{a},{g}") + "30,-9\n"
    assert [len(cut.levels) for cut in read(table).cuts] == [8, 7]


@pytest.mark.parametrize("repeated", [True, False])
def test_cuts_one_after_another(read, repeated):
    blocks = [rows("AZ,co,{a},{g}"), rows("AZ,X,{a},{x}"), rows("EL,co,{a},{g}", 1)]
    if not repeated:
        blocks = [b[:5] + b[5:].replace("AZ,co,", ",,").replace("EL,co,", ",,") for b in blocks]
    pattern = read("Cut,Pol,Angle,Gain (dBi)\n" + "".join(blocks))
    assert cuts(pattern) == [
        ("AZ co", "co", 40.5),
        ("AZ cross", "cross", 10.5),
        ("EL co", "co", 41.5),
    ]


def test_phi_beside_theta_is_the_plane(read):
    pattern = read("Phi [deg],Theta [deg],Gain [dBi]\n" + rows("0,{a},{g}") + rows("90,{a},{g}", 1))
    assert cuts(pattern) == [("Phi 0", "co", 40.5), ("Phi 90", "co", 41.5)]


def test_options_name_what_the_headings_do_not(read):
    options = {"angle_column": 2, "level_columns": [3, "4"], "unit": "dBi", "cross": "column 4"}
    pattern = read(rows("{n},{a},{g},{x}"), **options)
    assert cuts(pattern) == [("column 3", "co", 40.5), ("column 4", "cross", 10.5)]
    with pytest.raises(InputError, match="did you mean 'Gain"):
        read(CLEAN, level_columns="Gian (dBi)")


def test_the_notes_say_what_was_not_used(read):
    notes = read(SAME["mask and phase beside"]).notes
    assert "not used: column 2 ('Phase (deg)'), column 4 ('Limit (dBi)')" in notes[0]


@pytest.fixture
def book(tmp_path):
    made = openpyxl.Workbook()
    made.active.append(["About this test"])
    for title, shift in (("Azimuth", 0), ("Azimuth cross", -30)):
        sheet = made.create_sheet(title)
        for row in (["Title"], [], [None, "Angle (deg)", "Gain (dBi)"]):
            sheet.append(row)
        for angle, gain in zip(ANGLES, GAINS, strict=True):
            sheet.append([None, angle, str(gain + shift).replace(".", ",")])
    made.save(tmp_path / "book.xlsx")
    return made, tmp_path / "book.xlsx"


def test_every_sheet_is_read_unless_one_is_named(book):
    assert cuts(read_pattern(book[1])) == [
        ("Azimuth", "co", 40.5),
        ("Azimuth cross", "cross", 10.5),
    ]
    assert cuts(read_pattern(book[1], sheet="azimuth")) == [("Azimuth", "co", 40.5)]
    with pytest.raises(InputError, match="did you mean 'Azimuth'"):
        read_pattern(book[1], sheet="Azimut")


def test_a_formula_with_no_stored_value_is_a_bad_cell(book):
    made, path = book
    made["Azimuth"]["C6"] = "=1+1"
    made.save(path)
    with pytest.raises(InputError, match=r"\[Azimuth\]:6: column 3"):
        read_pattern(path)


def test_a_workbook_that_unpacks_too_far_is_refused(book, monkeypatch):
    size = sum(each.file_size for each in zipfile.ZipFile(book[1]).infolist())
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", size - 1)
    with pytest.raises(InputError, match="unpacks to more"):
        read_pattern(book[1])
