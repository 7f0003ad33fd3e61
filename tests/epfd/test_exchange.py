"""Writing lists, tables and spectra, and adding those of other operators."""

import numpy as np
import pytest
from epfd_support import assert_close, geo, signal, study, system, walker
from openpyxl import load_workbook

from maskengine import InputError, RuleFileError
from maskengine.epfd import write_tables

SYSTEMS = (
    system(walker(6, 3, 1), name="Medium", signals=[signal(), signal(1207.14, "BOC(5,2)")]),
    system(geo(80), geo(-84.3), name="Fixed", power=3, signals=[signal(1181.565)]),
)
LIST = "latitude,epfd\n-90,-140.5\n-45,-135.25\n0,none\n45,-131.75\n90,-150.5\n"
LEVELS = [-140.5, -135.25, np.nan, -131.75, -150.5]
TABLE = "lat/lon,0,90,180,270\n90,none,none,none,none\n0,-131,-132,-133,-134\n-90,-9,-9,-9,-9\n"


def submitted(folder, name, workbook):
    if workbook:
        return {"name": name, "results": folder / f"{name}.xlsx"}
    spectrum = [{"file": folder / f"{name}-spectrum.csv"}]
    return {"name": name, "results": folder / f"{name}-epfd.csv", "signals": spectrum}


@pytest.mark.slow
@pytest.mark.parametrize("workbook", [False, True])
def test_written_results_add_as_their_orbits_do(tmp_path, workbook):
    first = study(*SYSTEMS)
    assert len(write_tables(first, tmp_path)) == 6
    again = study(*(submitted(tmp_path, name, workbook) for name in ("medium", "fixed")))
    assert_close(again.table, first.table, 0.002)
    assert_close(again.by_frequency, first.by_frequency, 2e-4)
    assert again.joint is None
    mixed = study(SYSTEMS[0], submitted(tmp_path, "fixed", workbook))
    assert_close(mixed.max_epfd, first.max_epfd, 2e-4)


@pytest.mark.slow
def test_peaks_between_grid_points_are_not_lost_in_the_files(tmp_path):
    first = study(system(geo(-84.25), geo(85.25), name="pair"), refine=True)
    write_tables(first, tmp_path)
    assert first.max_epfd > first.plain_max_epfd + 2
    assert_close(study(submitted(tmp_path, "pair", False)).max_epfd, first.max_epfd, 1e-4)
    mixed = study(submitted(tmp_path, "pair", False), system(geo(85), name="B"), refine=True)
    assert first.max_epfd + 1.5 < mixed.max_epfd <= mixed.upper_bound < mixed.max_epfd + 0.05


@pytest.fixture
def read(tmp_path):
    def read(text, grid=45, **more):
        (tmp_path / "r.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        entry = {"name": "R", "results": tmp_path / "r.csv", "signals": [signal()], **more}
        return study(entry, grid=grid)

    return read


@pytest.mark.parametrize(
    "text",
    [
        LIST,
        LIST.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        "Operator X, 2024\n\n" + LIST.replace(",", "\t").replace("-", "−") + "\n\n",
        LIST.partition("\n")[2].replace(",", "  "),
        LIST.replace("epfd", "epfd [dBW/m²/MHz]"),
        LIST.replace("epfd", "EPFD dB(W/m2) in any 1 MHz"),
        "".join(f",{line},,\n" for line in LIST.splitlines()),
        "".join("{1},{0}\n".format(*line.split(",")) for line in LIST.splitlines()),
        "epfd,latitude\nnone,0\n-140.5,-90\n-135.25,-45\n-131.75,45\n-150.5,90\n",
        LIST.replace("epfd", "epfd,remark").replace("-135.25", "-135.25,checked"),
    ],
    ids=range(10),
)
def test_a_list_as_people_save_it(read, text):
    assert_close(read(text).table[:, 0], LEVELS)


def test_a_unit_in_the_heading_is_converted(read):
    found = read(LIST.replace("epfd", "epfd (dB(W/(m2*4kHz)))")).table[:, 0]
    assert_close(found, np.add(LEVELS, 10 * np.log10(250)))


@pytest.mark.parametrize("remark", ["converted from dBm/m2/MHz", "limit: -145.5 dBW/m2/4kHz"])
def test_a_unit_that_only_a_comment_names_is_asked_about(read, remark):
    with pytest.raises(RuleFileError, match="may or may not be the unit"):
        read(f"# {remark}\n{LIST}")
    headed = LIST.replace("epfd", "epfd (dBW/m2/MHz)")
    assert_close(read(f"# {remark}\n{headed}").table[:, 0], LEVELS)


@pytest.mark.parametrize(
    "unit",
    [
        *("(D Bw/M2/K Hz)", "(dBpW/m2/MHz)", "dBWm2kHz", "[dBuV/m]", "(dB Jy)", "(dB/kHz)"),
        *("per 4 kHz", "(40 kHz)", "in 10 MHz", "(W/m2/Hz)"),
    ],
)
def test_a_unit_that_is_not_recognised_is_refused(read, unit):
    for text in (
        LIST.replace("epfd", f"epfd {unit}"),
        LIST.replace("epfd", f"epfd {unit}").replace(",", " "),
        LIST.replace("epfd", f"epfd\ndeg,{unit}"),
        TABLE.replace("lat/lon", f"epfd {unit}"),
    ):
        with pytest.raises(RuleFileError, match="is no unit of epfd"):
            read(text)


@pytest.mark.parametrize("sign", ["", "# "])
def test_a_unit_in_a_title_that_is_not_recognised_is_refused(read, sign):
    with pytest.raises(RuleFileError, match="r.csv:1:1: 'D Bw/M2/K Hz' is no unit of epfd"):
        read(f"{sign}Levels in D Bw/M2/K Hz\n{LIST}")


@pytest.mark.parametrize(
    "words", ["(dB)", "(max)", "at 1612 MHz", "in 1 MHz", "per MHz", "dBWm2MHz", "(D Bw/M2/M Hz)"]
)
def test_a_heading_that_names_no_other_unit_changes_nothing(read, words):
    text = "System A, steps of 100 kHz\n" + LIST.replace("epfd", f"epfd {words}")
    assert_close(read(text).table[:, 0], LEVELS)


def test_the_unit_of_another_column_is_not_that_of_the_levels(read):
    rows = LIST.partition("\n")[2].replace(",", ",-160,")
    text = "latitude,pfd (dBW/m2/4kHz),epfd (dBW/m2/MHz)\n" + rows
    assert_close(read(text).table[:, 0], LEVELS)


def test_a_table_across_or_down(read):
    expected = [[-9] * 4, [-133, -134, -131, -132], [np.nan] * 4]
    assert_close(read(TABLE, 90).table, expected)
    top, *rows = (line.split(",") for line in TABLE.splitlines())
    cells = (f"{top[n]},{row[0]},{row[n]}\n" for row in rows for n in range(1, 5))
    assert_close(read("Longitude,Latitude,epfd\n" + "".join(cells), 90).table, expected)


def test_another_grid_never_lowers_a_value(read):
    coarser, finer = read(LIST, 90), read(LIST, 22.5)
    assert_close(coarser.table[:, 0], [-135.25, -131.75, -131.75])
    between = [-135.25, -135.25, -131.75, -131.75]
    assert_close(finer.table[::2, 0], LEVELS)
    assert_close(finer.table[1::2, 0], between)
    assert "another grid (45 deg)" in finer.notes[0]
    assert not any("another grid" in note for note in read(LIST).notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (LIST.replace("-135.25", "n/a"), "r.csv:3:2: 'n/a' is not a number"),
        (LIST.replace("-135.25", ""), "r.csv:3:2: this row has 1 cells"),
        (LIST.replace("-135.25", "135.25"), "r.csv:3:1: an epfd here is 0 or more"),
        (LIST.replace("0,none\n", ""), "jumps from latitude -45 to 45"),
        (LIST.replace("\n90,-150.5", ""), "covers latitudes -90 to 45"),
        (LIST + "45,-120\n", "r.csv:7:1: this place is listed twice"),
        (LIST.replace("epfd", "epfd (dBW)"), "is no unit of epfd"),
        (LIST.replace("epfd", "epfd dB(W/m2) in 4 kHz"), "is no unit of epfd"),
        (LIST.replace(".", ","), "r.csv:2:3: this row has 3 cells"),
        (LIST.replace("-90", "n/a"), "r.csv:2:1: 'n/a' is not a number"),
        ("latitude\n-90\n0\n90\n", "r.csv:2:2: this row has 1 cells"),
        (TABLE.replace(",-134", ""), "r.csv:3:5: this row has 4 cells"),
        (TABLE.replace("0,90,180,270", "0,10,20,30"), "covers longitudes 0 to 30"),
        (TABLE.partition("\n")[2], "no longitudes"),
        ("latitude,epfd\n", "no rows of numbers"),
        (b"PK\x03\x04 broken", "workbook"),
    ],
    ids=range(16),
)
def test_a_doubtful_file_is_refused(read, text, expected):
    with pytest.raises(RuleFileError, match=expected):
        read(text)


@pytest.mark.parametrize(
    ("more", "expected"), [({"power": 3}, "cannot change"), ({"signals": None}, "no spectrum")]
)
def test_results_take_a_spectrum_and_no_power(read, more, expected):
    with pytest.raises(RuleFileError, match=expected):
        read(LIST, **more)


def test_a_spectrum_in_gigahertz_and_one_in_power_ratios(read, tmp_path):
    spectrum = tmp_path / "spectrum.csv"
    spectrum.write_text("Frequency (GHz);Factor\n1,17;-30\n1,18;0\n1,19;2,0\n")
    result = read(LIST, signals=[{"file": spectrum}])
    assert_close([result.frequency_mhz, result.max_epfd], [1190, -129.75])
    spectrum.write_text("1170,0.1\n1180,1\n")
    with pytest.raises(RuleFileError, match="look like power ratios"):
        read(LIST, signals=[{"file": spectrum}])


@pytest.mark.slow
def test_names_stay_text_and_stay_in_the_folder(tmp_path):
    names = ("../A", "a", "=1+1", "CON")
    result = study(*(system(geo(0), name=name) for name in names), grid=90)
    paths = write_tables(result, tmp_path / "new")
    assert [each.name for each in paths[2::3]] == ["a.xlsx", "a-2.xlsx", "1-1.xlsx", "con-4.xlsx"]
    assert sorted((tmp_path / "new").iterdir()) == sorted(paths)
    cell = load_workbook(paths[8])["about"]["B1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_no_input_is_overwritten(tmp_path):
    write_tables(study(SYSTEMS[1]), tmp_path)
    with pytest.raises(InputError, match="one of the input files"):
        write_tables(study(submitted(tmp_path, "fixed", True)), tmp_path)
