import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io import tables
from sylvian.io.inspection import inspect_path
from sylvian.io.tables import read_table, subject_label

CLEAN = "subject,word,time\n01,müde,0.25\n002,NA,-1.204\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "decimal commas": SEMICOLONS.encode(),
    "decimal commas and tabs": SEMICOLONS.replace(";", "\t").encode(),
    "separator line": f"sep=;\n{SEMICOLONS}".encode(),
    "title": f"Study 1, final\n\n{CLEAN}".encode(),
    "padded title": f"Study 1,,\n,,\n{CLEAN},,\n".encode(),
    "blank rows": CLEAN.replace("\n", "\n \n").encode(),
    "spaces": CLEAN.replace(",", " , ").encode(),
    "trailing separators": CLEAN.replace("\n", ",\n").encode(),
    "header case": CLEAN.replace("subject,word,time", " Subject,WORD ,Time (s)").encode(),
    "decomposed accents": CLEAN.replace("ü", "u\u0308").encode(),
    "typographic minus": CLEAN.replace("-", "−").encode(),
    "prefixes": CLEAN.replace("\n0", "\nsub-0").encode(),
    "milliseconds": "subject,word,time (ms)\n01,müde,250\n002,NA,-1204".encode(),
    "index column": ",subject,word,time\n0,01,müde,0.25\n1,002,NA,-1.204\n".encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **keywords):
        path = tmp_path / "a.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **keywords)

    return read


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize(
    "hints", [{}, {"required": ["subject", "time"], "numeric": ["time"]}], ids=["any", "known"]
)
def test_a_table_reads_the_same_however_it_was_saved(read, form, hints):
    table = read(SAVED[form], **hints)
    assert list(table.labels("subject", subject_label)) == ["01", "002"]
    assert list(table.labels("word")) == ["müde", "NA"]
    assert list(table.seconds("time")) == [0.25, -1.204]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\na,time\nx,1\n\ny,abc\n", "row 6, column time: 'abc' is not a number"),
        ("a,time\nx,inf\n", "row 2, column time"),
        ("a,time\nx,True\n", "row 2, column time"),
        ("a\ttime\nx\t1,250\n", "decimal or a number of thousands"),
        ("a;time\nx;0,5\ny;1.250\n", "decimal or a number of thousands"),
        ("a,time\nx,1\ny,0,5\nz,2\n", "row 3 has more cells"),
        ("a,time\n" + "x,1\n" * 400 + "y,0,5\n", "row 402 has more cells"),
        ('a,time\nx,1\n"y,2\n', "row 3: a quotation mark"),
        ("a,time,Time (ms)\nx,1,2\n", "2 time columns"),
        ("a,b\n1,2\n", "no column time"),
        ("", "is empty"),
        ("\n\n", "holds no table"),
        (b"PK\x03\x04abc", "workbook"),
        (bytes(range(256)), "not text"),
        ("a,time\nслово,1\n".encode("cp1251"), "line 2.*UTF-8"),
        ("a,time\nカタカナ,1\n".encode("cp932"), "line 2.*UTF-8"),
        ("a,time\nmüde,1\n".encode() + b"\xe9,2\n", "UTF-8"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faults_name_their_place(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, required=["time"], numeric=["time"]).seconds("time")


@pytest.mark.parametrize("written", ["1,234.5", "1.234,5", "1\u00a0234,5"])
def test_thousands_are_read_where_a_decimal_mark_settles_it(read, written):
    assert list(read(f"a\tb\nx\t{written}\n").numbers("b")) == [1234.5]


def test_a_list_of_codes_does_not_make_decimal_points_ambiguous(read):
    assert list(read("onset\tcodes\n0.5\t1,2\n1.234\t3,4\n").numbers("onset")) == [0.5, 1.234]


def test_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(tables, "MAX_TABLE_BYTES", 10)
    with pytest.raises(InputError, match="limit for a table"):
        read(CLEAN)


def test_a_columns_own_cells_can_show_its_decimal_mark(read):
    assert list(read("a\tb\n0.5\t1,5\n0.5\t2,125\n").numbers("b")) == [1.5, 2.125]


def test_numbers_are_parsed_exactly(read):
    numbers = np.random.default_rng(0).lognormal(0, 10, 5000).tolist()
    table = read("a\n" + "\n".join(map(repr, numbers)), numeric=["a"])
    assert list(table.numbers("a")) == numbers


@pytest.mark.parametrize("newline", ["\n", "\r"])
def test_the_row_limit(read, monkeypatch, newline):
    monkeypatch.setattr(tables, "MAX_ROWS", 2)
    assert len(read(CLEAN.replace("\n", newline)).cells) == 2
    with pytest.raises(InputError, match="limit of 2 rows"):
        read((CLEAN + "03,a,1\n").replace("\n", newline))


def test_a_separator_line_settles_the_separator(read):
    assert list(read("sep=|\na,b|c\n1,5|2\n").cells) == ["a_b", "c"]


def test_spaces_separate_where_nothing_else_does(read):
    assert list(read("name  x\nC3   -1.5\n", required=["name", "x"]).numbers("x")) == [-1.5]


def test_a_row_of_data_is_not_taken_for_the_header(read):
    table = read("onset,phase,kind\n1.5,onset,event\n", required=["onset"], known=["event"])
    assert list(table.numbers("onset")) == [1.5]


@pytest.mark.parametrize(
    "text",
    [
        "Participant;Speech onset (ms)\nsub-01;100,1\nsub-02;",
        "participant,speech_onset_s\n01,\uff10.1001\n02,n/a",
    ],
)
def test_inspect_gives_the_very_rows_of_the_clean_table(tmp_path, text):
    (tmp_path / "onsets.csv").write_text(text, "utf-8")
    rows = inspect_path(tmp_path / "onsets.csv")["rows"].fillna({"speech_onset": -1})
    assert rows.to_dict("list") == {"participant": ["01", "02"], "speech_onset": [0.1001, -1]}
