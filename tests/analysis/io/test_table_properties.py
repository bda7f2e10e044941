import csv
import io
from contextlib import suppress
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian.errors import InputError
from sylvian.io.tables import read_table, subject_label
from tests.support.attachments import opened

ROWS = st.lists(
    st.tuples(
        st.sampled_from(["01", "002", "10", "P7"]),
        st.sampled_from(["pa", "müde", "NA", "a, b; c", 'say "a"', "time", "x|y", "two\nlines"]),
        st.none() | st.decimals(-2000, 2000, places=4).map(Decimal.normalize),
    ),
    min_size=1,
    max_size=6,
)
WAYS = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from([",", ";", "\t", "|", "xlsx"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "title": st.sampled_from([[], [["Study 1, final; time"], []], [["Lab", "2024", ""]]]),
        "case": st.sampled_from([str.lower, str.upper, str.title]),
        "order": st.permutations(range(3)),
        "padding": st.sampled_from(["", " ", "\xa0"]),
        "prefix": st.sampled_from(["", "sub-", "Sub-"]),
        "missing": st.sampled_from(["", "n/a", "NaN"]),
        "blank": st.sampled_from([[], [[]], [["", "", ""]]]),
        **dict.fromkeys(["commas", "milliseconds", "sep_line"], st.booleans()),
    }
)


def saved(rows, way):
    is_workbook = way["delimiter"] == "xlsx"

    def number(time):
        if time is None:
            return way["missing"]
        time *= 1000 if way["milliseconds"] else 1
        text = f"{time:f}".replace(".", "," if way["commas"] else ".")
        return float(time) if is_workbook else text

    def line(*cells):
        padded = [
            f"{way['padding']}{c}{way['padding']}" if isinstance(c, str) else c for c in cells
        ]
        return [padded[place] for place in way["order"]]

    header = map(way["case"], ["subject", "word", "time (ms)" if way["milliseconds"] else "time"])
    lines = [*way["title"], line(*header)]
    for subject, word, time in rows:
        lines += [line(way["prefix"] + subject, word, number(time)), *way["blank"]]
    if is_workbook:
        book = openpyxl.Workbook()
        for cells in lines:
            book.active.append(cells)
        book.save(file := io.BytesIO())
        return file.getvalue()
    text = io.StringIO()
    text.write(f"sep={way['delimiter']}\n" * way["sep_line"])
    csv.writer(
        text, delimiter=way["delimiter"], quoting=way["quoting"], lineterminator="\n"
    ).writerows(lines)
    return text.getvalue().replace("\n", way["newline"]).encode(way["encoding"])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "a.csv"


@settings(max_examples=100, derandomize=True, deadline=None)
@given(ROWS, WAYS, st.sampled_from([[], ["time"]]))
def test_any_table_saved_in_any_way_reads_as_the_clean_one(path, rows, way, numeric):
    path.write_bytes(saved(rows, way))
    table = read_table(path, required=["subject", "time"], numeric=numeric)
    subjects, words, times = zip(*rows, strict=True)
    assert tuple(table.labels("subject", subject_label)) == subjects
    assert tuple(table.labels("word")) == words
    try:
        found = table.seconds("time")
    except InputError as error:  # such as 1,250 where neither semicolons nor other cells tell
        assert way["commas"] and way["delimiter"] != ";" and "thousands" in str(error)
    else:
        np.testing.assert_allclose(found, np.array(times, float), rtol=1e-15)


PIECES = st.sampled_from(
    [
        *(b"subject", b"onset", b"name", b"x", b"y", b"z", b"age", b"handedness", b"type", b"sep="),
        *(b",", b",", b";", b"\t", b" ", b"\n", b"\n", b"\r", b'"', b"1", b"0,5", b"1e999", b"n/a"),
        *(b"\xff\xfe", b"\xef\xbb\xbf", b"\xe9", b"\x00", b"PK\x03\x04"),
    ]
)
DAMAGED = st.builds(
    lambda content, place, new: (
        content[: place % len(content)] + new + content[place % len(content) + 1 :]
    ),
    st.builds(saved, ROWS, WAYS),
    st.integers(0, 10_000),
    st.binary(max_size=2),
)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.binary() | st.lists(PIECES, min_size=4, max_size=30).map(b"".join) | DAMAGED)
def test_any_bytes_give_a_table_or_a_message(path, content):
    with suppress(InputError):
        assert opened(path, content).contents.n_rows >= 0
    try:
        table = read_table(path)
        lengths = {len(table.values(column)) for column in table.cells}
    except InputError as error:
        assert str(error).startswith("a.csv")
    else:
        assert lengths <= {len(table.cells)}
