import io
import math

import openpyxl
import pytest

from maskengine import InputError
from maskengine.tables import write

ROWS = [["name", "level"], ["=1+1", -2.5], ["Süd, 2", math.nan]]


def test_csv_is_the_same_in_memory_and_on_disk(tmp_path):
    write.write_csv(tmp_path / "out.csv", ROWS)
    expected = 'name,level\n\'=1+1,-2.5\n"Süd, 2",\n'.encode()
    assert write.csv_bytes(ROWS) == (tmp_path / "out.csv").read_bytes() == expected


def test_a_workbook_in_memory_keeps_text_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(write.workbook_bytes({"a/b": ROWS})))["a-b"]
    assert list(sheet.values) == [("name", "level"), ("=1+1", -2.5), ("Süd, 2", None)]
    assert sheet["A2"].data_type == "s"


def test_too_many_rows_for_a_sheet_are_refused(monkeypatch):
    monkeypatch.setattr(write, "MAX_SHEET_ROWS", 2)
    with pytest.raises(InputError, match="a sheet holds 2 rows; write CSV"):
        write.workbook_bytes({"a": ROWS})
