import io
import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from sylvian.io import spreadsheets
from sylvian.io.result_tables import read_result_table, write_result_table

FLOATS = st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=30)
TRICKY = ["01", "=1+1", "#N/A", "'=a", "+1", "@x", "1e-5", "TRUE", "NA", " a ", '"<b>&amp;', "é😀"]


def written(*sheets):
    out = io.BytesIO()
    spreadsheets.write_sheets(sheets, out)
    return openpyxl.load_workbook(out)


def column_of(values, **options):
    return [cell for (cell,) in written(("a", pd.DataFrame({"=x": values}, **options)))["a"].rows]


def test_labels_stay_text_as_they_are():
    cells = column_of(TRICKY)
    assert [cell.value for cell in cells] == ["=x", *TRICKY]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}


def test_what_xml_cannot_hold_is_written_in_excels_code():
    texts = ["a\x00b", "bell\x07", "a\rb", "_x0041_", "\ud800", "line\nbreak\ttab"]
    assert [unescape(cell.value) for cell in column_of(texts, dtype=object)[1:]] == texts
    assert column_of(["x" * 40_000])[1].value.endswith("(cut short, as a cell holds no more)")


@settings(max_examples=20, deadline=None)
@given(FLOATS)
@example([0.1 + 0.2, 5e-324, 1.7976931348623157e308])
def test_numbers_keep_every_digit(values):
    assert [cell.value for cell in column_of(values)[1:]] == values


def test_gaps_infinities_and_truth_keep_their_columns():
    table = pd.DataFrame(
        {"a": [math.nan, -math.inf], "b": [True, False], "c": [None, "x"], "d": np.int8([1, 2])}
    )
    rows = list(written(("a", table))["a"].values)
    assert rows[1:] == [(None, True, None, 1), ("-inf", False, "x", 2)]


def test_sheet_names_are_made_fit_and_distinct():
    wanted = ["a/b:[c]", "x" * 40, "X" * 50, "History", "", "'<&>'"]
    names = written(*((name, pd.DataFrame({"a": [1]})) for name in wanted)).sheetnames
    assert names == ["a_b__c_", "x" * 31, "X" * 29 + "_2", "History_2", "Sheet", "_<&>_"]


def test_a_sheet_is_never_cut_short(monkeypatch):
    monkeypatch.setattr(spreadsheets, "MAX_ROWS", 2)
    assert [cell.value for cell in column_of([1, 2])] == ["=x", 1, 2]
    with pytest.raises(ValueError, match="holds 2 rows"):
        column_of([1, 2, 3])


@settings(max_examples=20, deadline=None)
@given(FLOATS, st.sampled_from(TRICKY))
def test_a_result_table_comes_back_exactly(tmp_path_factory, values, label):
    labels = dict.fromkeys(("subject", "condition", "contrast", "window", "parcel"), label)
    table = pd.DataFrame(labels | {"t": [*values, math.inf]})
    path = tmp_path_factory.getbasetemp() / "round-trip.tsv"
    write_result_table(table, path)
    assert read_result_table(path).to_dict("list") == table.to_dict("list")
