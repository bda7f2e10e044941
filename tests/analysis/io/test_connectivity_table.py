import numpy as np
import pandas as pd
import pytest

from sylvian.errors import InputError
from sylvian.io.connectivity_table import KEYS, read_connectivity_table
from sylvian.io.dataset import scan
from sylvian.io.result_tables import write_result_table


@pytest.fixture
def rows():
    levels = [["10", "02"], ["=view", "covert"], ["alpha"], ["a-b", "a1-b1"], ["lh", "rh"]]
    rows = pd.MultiIndex.from_product([*levels, np.arange(3) / 300.3], names=KEYS).to_frame(False)
    random = np.random.default_rng(0)
    return rows.assign(
        wpli=random.random(len(rows)),
        psi=random.normal(size=len(rows)) * 1e-20,
        parent=np.where(rows["connection"] == "a-b", "", "a-b"),
    )


@pytest.fixture
def written(tmp_path):
    def write(rows):
        write_result_table(rows, tmp_path / "connectivity.tsv")
        return tmp_path / "connectivity.tsv"

    return write


def test_our_own_table_comes_back_exactly(rows, written):
    pd.testing.assert_frame_equal(read_connectivity_table(written(rows)), rows, check_exact=True)


def test_a_spreadsheets_version_gives_the_same_numbers(rows, tmp_path):
    saved = rows.assign(
        subject="sub-" + rows["subject"],
        hemisphere=rows["hemisphere"].map({"lh": "Left", "rh": "R"}),
    )
    path = tmp_path / "a.csv"
    saved.rename(columns=str.upper).to_csv(path, sep=";", decimal=",", encoding="utf-16")
    pd.testing.assert_frame_equal(read_connectivity_table(path), rows, check_exact=True)


def test_contents(rows, written):
    [source] = scan(written(rows))
    assert source.contents.levels == {
        "subject": ["10", "02"],
        "condition": ["=view", "covert"],
        "band": ["alpha"],
        "connection": ["a-b"],
    }
    assert source.contents.time_range == (0, 2 / 300.3)
    assert (source.subject, source.contents.n_rows, source.contents.simulated) == (None, 48, False)
    assert scan(written(rows.assign(simulated=True)))[0].contents.simulated


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("wpli", 1.5, "row 6, column wpli: 1.5 is outside its range, 0 to 1"),
        ("wpli", np.nan, "row 6, column wpli: the value is missing"),
        ("subject", "", "row 6, column subject: the cell is missing"),
        ("hemisphere", "both", "row 6, column hemisphere: 'both'"),
        ("hemisphere", "lh", "rows 3 and 6 are duplicates"),
        ("parent", "a-b", "row 6, column parent"),
    ],
)
def test_a_bad_cell_is_located(rows, written, column, value, message):
    rows.loc[4, column] = value
    with pytest.raises(InputError, match=message):
        read_connectivity_table(written(rows))


@pytest.mark.parametrize(
    ("dropped", "message"),
    [
        ("hemisphere == 'rh'", "no rows for subject 10, .* hemisphere rh"),
        ("subject == '02' and connection == 'a1-b1'", "no rows for subject 02, .* a1-b1"),
        ("subject == '02' and time == 0", "subject 02, .* missing 1 of the 3 time points"),
        ("time >= 0", "no rows"),
    ],
)
def test_missing_rows_are_named(rows, written, dropped, message):
    with pytest.raises(InputError, match=message):
        read_connectivity_table(written(rows[~rows.eval(dropped)]))


def test_a_subject_may_lack_a_whole_condition(rows, written):
    kept = rows.query("subject != '02' or condition != 'covert'")
    assert len(read_connectivity_table(written(kept))) == 36


def test_a_lost_leading_zero_does_not_make_a_new_subject(rows, written):
    rows.loc[rows.eval("subject == '02' and condition == 'covert'"), "subject"] = "2"
    with pytest.raises(InputError, match="'2' looks like another spelling of '02'"):
        read_connectivity_table(written(rows))


def test_milliseconds_must_say_so(rows, written):
    rows["time"] = np.tile([0, 100, 200], 16)
    with pytest.raises(InputError, match="looks like milliseconds"):
        read_connectivity_table(written(rows))
    table = read_connectivity_table(written(rows.rename(columns={"time": "time_ms"})))
    assert list(table["time"][:3]) == [0, 0.1, 0.2]


def test_times_that_differ_by_rounding_are_one(rows, written):
    rows.loc[1, "time"] += 1e-15
    assert read_connectivity_table(written(rows))["time"].nunique() == 3


def test_a_folder_of_tables_keeps_faulty_ones_from_being_skipped(rows, written, tmp_path):
    written(rows)
    (tmp_path / "ages.csv").write_text("subject,age\n01,30\n")
    [source] = scan(tmp_path)
    assert "ages.csv" in source.contents.warnings[0]
    rows.drop(columns="band").to_csv(tmp_path / "more.csv")
    with pytest.raises(InputError, match=r"more\.csv has no column band"):
        scan(tmp_path)
