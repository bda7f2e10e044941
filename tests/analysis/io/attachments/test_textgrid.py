import pytest
from praatio import textgrid

from sylvian.errors import InputError
from sylvian.io.attachments.textgrid import read_textgrid
from tests.support.attachments import opened

WORDS = [(-0.5, 1e-05, 'say "ə"!'), (0.25, 0.75, "item [2]: 3")]
POINTS = [(-0.25, "H*"), (0.5, "two\nlines")]


def written(path, form):
    grid = textgrid.Textgrid(-1, 1)
    grid.addTier(textgrid.IntervalTier("words", WORDS, -1, 1))
    grid.addTier(textgrid.PointTier("tones", POINTS, -1, 1))
    grid.save(str(path), f"{form}_textgrid", includeBlankSpaces=True)
    return path.read_text(encoding="utf-8")


def test_real_files_against_praatio(shared_data):
    paths = list(shared_data.glob("speech-textgrid/*.TextGrid"))
    assert len(paths) == 4
    for path in paths:
        expected = textgrid.openTextgrid(str(path), includeEmptyIntervals=False)
        assert read_textgrid(path) == expected
        assert opened(path).contents.events == {t.name: len(t.entries) for t in expected.tiers}


@pytest.mark.parametrize("form", ["long", "short"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_negative_times_quotes_and_points(tmp_path, form, encoding):
    path = tmp_path / "a.TextGrid"
    path.write_text(written(path, form), encoding, newline="\r\n")
    words, tones = read_textgrid(path).tiers
    assert (list(map(tuple, words.entries)), list(map(tuple, tones.entries))) == (WORDS, POINTS)


@pytest.mark.parametrize("form", ["long", "short"])
def test_no_part_of_a_file_passes_for_the_whole(tmp_path, form):
    path = tmp_path / "a.TextGrid"
    text = written(path, form).rstrip()
    for length in range(60, len(text), 7):
        path.write_text(text[:length], "utf-8")
        with pytest.raises(InputError, match=r"a\.TextGrid"):
            read_textgrid(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.75", "0,75", r"line \d+: '0,75' stands where a number"),
        ("0.25", "-0.75", "tier words"),
        ('"TextGrid"', '"Pitch"', "is not a TextGrid"),
        ("File type", "ooBinaryFile", "is binary"),
        ("size = 2 \nitem", "size = 1 \nitem", "follows the last"),
    ],
)
def test_faults_name_their_place(tmp_path, old, new, message):
    path = tmp_path / "a.TextGrid"
    with pytest.raises(InputError, match=message):
        opened(path, written(path, "long").replace(old, new))
