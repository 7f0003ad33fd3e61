"""Every row of a table is read, or counted as a comment, or the table is refused."""

import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maskengine import InputError
from maskengine.patterns import read_pattern

REMARKS = [
    "ok",
    "",
    '"',
    '""',
    '"a',
    'b"',
    '12" dish',
    '"a, b"',
    '"two\nlines"',
    "# 1",
    "' '",
    '" "',
]


@pytest.mark.slow
@settings(max_examples=60)
@given(
    remarks=st.lists(st.sampled_from(REMARKS), min_size=8, max_size=16),
    between=st.lists(st.tuples(st.integers(1, 8), st.sampled_from(["", "# a, b", "% 1"]))),
    delimiter=st.sampled_from(",;\t|"),
    place=st.integers(0, 2),
)
def test_no_remark_costs_a_row(tmp_path_factory, remarks, between, delimiter, place):
    def line(cells, remark):
        return delimiter.join([*cells[:place], remark, *cells[place:]])

    # At the start of a line, # makes a comment.
    remarks = [remark.lstrip("#") if not place else remark for remark in remarks]
    lines = [line([f"{n}.5", f"{40 - n}.25"], remark) for n, remark in enumerate(remarks)]
    for at, extra in between[:3]:
        lines.insert(at, extra)
    path = tmp_path_factory.mktemp("rows") / "dish.csv"
    path.write_text("\n".join([line(["Angle (deg)", "Gain (dBi)"], "Remark"), *lines]))
    try:
        pattern = read_pattern(path)
    except InputError as error:
        assert '"' in "".join(remarks)
        assert re.search(r"csv:\d+:", str(error))
        return
    assert pattern.cuts[0].angles_deg.tolist() == [n + 0.5 for n in range(len(remarks))]
    assert f"{len(remarks)} rows of data" in pattern.notes[0]
    comments = sum(bool(extra) for _, extra in between[:3])
    assert (f"{comments} comment" in pattern.notes[0]) == bool(comments)


@pytest.fixture
def book(tmp_path):
    """Writes a workbook with two more rows, and then edits the XML of its sheet."""

    def book_(more, *edits):
        made = openpyxl.Workbook()
        for row in [["Angle (deg)", "Gain (dBi)"], *([n, 40 - 5 * n] for n in range(6)), *more]:
            made.active.append(row)
        made.save(tmp_path / "first.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "first.xlsx") as first,
            zipfile.ZipFile(tmp_path / "book.xlsx", "w") as second,
        ):
            for name in first.namelist():
                text = first.read(name).decode()
                for old, new in edits if "sheet1" in name else ():
                    text, count = re.subn(old, new, text)
                    assert count
                second.writestr(name, text)
        return tmp_path / "book.xlsx"

    return book_


FORMULAS = [["=-A3", "=B3+1"], ["=-A4", "=B4+1"]]
NO_VALUE = r"<v ?/>|<v></v>"


@pytest.mark.parametrize(
    ("more", "edits", "message"),
    [
        (FORMULAS, [], ":8: column 1 is a formula with no stored value"),
        (FORMULAS, [(NO_VALUE, "<v>0</v>")], ":8: column 1 is a formula that was never worked"),
        ([[6, 9]], [('<row r="8"', '<row r="4200000000"')], "row number 4200000000"),
        ([[6, 9]], [('<row r="8"', '<row r="3"')], "row number 3 is out of order"),
    ],
)
def test_a_workbook_hides_no_row(book, more, edits, message):
    with pytest.raises(InputError, match=message):
        read_pattern(book(more, *edits))


def test_a_formula_counts_by_its_stored_value(book):
    path = book(
        [[6, "=B7-6"], ['=""', '=""']],
        (f"6</f>({NO_VALUE})", "6</f><v>9</v>"),
        (r'<c r="([AB]9)"', r'<c r="\1" t="str"'),
    )
    assert read_pattern(path).cuts[0].levels.tolist() == [40, 35, 30, 25, 20, 15, 9]
