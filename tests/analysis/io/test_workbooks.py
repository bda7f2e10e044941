import io
from datetime import date, time
from zipfile import ZipFile

import openpyxl
import pytest

from sylvian.errors import InputError
from sylvian.io import workbooks
from sylvian.io.tables import read_table


def workbook(*rows, formats=None, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, format in (formats or {}).items():
        book.active[cell].number_format = format
    for cells in merged:
        book.active.merge_cells(cells)
    return book


@pytest.fixture
def read(tmp_path):
    """`edits` change the saved XML, to give what other programs write and openpyxl does not."""

    def read(book, edits=None, name="a.xlsx", **keywords):
        book.save(saved := io.BytesIO())
        with ZipFile(saved) as old, ZipFile(tmp_path / name, "w") as new:
            for part in old.namelist():
                text = (
                    old.read(part).decode().replace("<v/>", "<v></v>").replace("<v />", "<v></v>")
                )
                for before, after in (edits or {}).items():
                    text = text.replace(before, after)
                new.writestr(part, text)
        return read_table(tmp_path / name, **keywords)

    return read


def test_cells_read_as_they_are_shown_and_numbers_stay_exact(read):
    book = workbook(
        ["subject", "day", "value", "seen"],
        [1, date(2024, 3, 1), 1.234, True],
        [2, time(14, 30), "0,5", "#N/A"],
        [3, None, 0.1234567890123456, 0],
        formats={"A2": "00", "A3": '"S"000', "C4": "0.00"},
    )
    table = read(book, name="a.csv")
    assert list(table.labels("subject")) == ["01", "S002", "3"]
    assert list(table.labels("day")) == ["2024-03-01", "14:30:00", ""]
    assert list(table.numbers("value")) == [1.234, 0.5, 0.1234567890123456]
    assert list(table.labels("seen")) == ["TRUE", "#N/A", "0"]


def test_merged_cells_under_a_merged_title(read):
    rows = [["Study"], [], ["subject", "time"], ["01", 1], [None, 2], ["02", 3]]
    table = read(workbook(*rows, merged=["A1:B1", "A4:A5"]), {'ref="A1:B6"': 'ref="A1"'})
    assert table.labels("subject").to_dict() == {4: "01", 5: "01", 6: "02"}


def test_a_formula_gives_its_stored_result(read):
    book = workbook(["a", "b", "c"], [1, "=A2/4", '=""'])
    stored = {"/4</f><v>": "/4</f><v>0.25", '<c r="C2">': '<c r="C2" t="str">'}
    table = read(book, stored)
    assert (list(table.numbers("b")), list(table.labels("c"))) == ([0.25], [""])


@pytest.mark.parametrize(
    ("cell", "format", "edits", "message"),
    [
        ("=A3/4", "General", {}, "formula has no stored result"),
        ("=A3/4", "General", {"</f><v>": "</f><v>0"}, "formula has no stored result"),
        ("#DIV/0!", "General", {}, "holds the error #DIV/0!"),
        (date(2024, 5, 1), "d-mmm", {}, "'2024-05-01' is not a number"),
        (250, '0" ms"', {}, "'250 ms' is not a number"),
    ],
)
def test_a_faulty_cell_is_named_when_its_column_is_read(read, cell, format, edits, message):
    table = read(workbook(["a", "b"], [1, 2], [3, cell], formats={"B3": format}), edits)
    assert list(table.numbers("a")) == [1, 3]
    with pytest.raises(InputError, match=f"a.xlsx, row 3, column b: .*{message}"):
        table.numbers("b")


def test_of_several_sheets_the_only_one_that_fits_is_taken(read):
    book = workbook(["Notes on the study"])
    book.create_sheet("Empty")
    for title in ("First", "Second"):
        sheet = book.create_sheet(title)
        sheet.append(["time", title])
        sheet.append([1, 2])
    assert read(book, required=["time", "second"]).name == "a.xlsx, sheet Second"
    with pytest.raises(InputError, match=r"several sheets .*: First, Second"):
        read(book, required=["time"])
    with pytest.raises(InputError, match=r"none of its sheets \(Sheet, First, Second\)"):
        read(book, required=["name"])
    book["First"].sheet_state = "hidden"
    assert "second" in read(book, required=["time"])


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_UNPACKED_BYTES", "unpacks to"), ("MAX_CELLS", "limit of 3 cells")]
)
def test_limits(read, monkeypatch, limit, message):
    monkeypatch.setattr(workbooks, limit, 3)
    with pytest.raises(InputError, match=message):
        read(workbook(["a", "b"], [1, 2]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old Excel workbook"),
        (b"PK\x03\x04mimetypeapplication/vnd.oasis.opendocument.spreadsheet", "OpenDocument"),
        (b"PK\x03\x04" + bytes(600), "cut short"),
    ],
    ids=["xls", "ods", "truncated"],
)
def test_other_kinds_are_known_by_their_first_bytes(tmp_path, content, message):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "a.xlsx")


def test_text_under_a_workbooks_name(tmp_path):
    (tmp_path / "a.xls").write_text("a\tb\n1\t2\n")
    assert list(read_table(tmp_path / "a.xls").numbers("b")) == [2]
