import io
import json
import shutil

import pytest

from sylvian_frontend.cli import main
from tests.support.recordings import make_raw, save

HEADER = "subject,condition,band,connection,hemisphere,time,wpli\n"


@pytest.fixture
def inspect(capsys):
    def run(path, *flags):
        code = main(["inspect", str(path), *flags])
        return code, *capsys.readouterr()

    return run


def test_a_recording_as_json(inspect, shared_data):
    path = shared_data / "kit-mne" / "test.sqd"
    code, out, err = inspect(path, "--json", "--option", "slope=+", "--option", "stim=<")
    expected = {"kind": "recording", "n_channels": 193, "sfreq": 1000, "n_samples": 2000}
    assert (code, err) == (0, "")
    assert json.loads(out).items() >= (expected | {"events": {"128": 2}}).items()


def test_a_folder_lists_inputs_and_unused_files(inspect, shared_data):
    code, out, _ = inspect(shared_data / "eeglab")
    assert code == 0
    for expected in ("rt (74), square (80)", "80, -1 to 1.99219 s", "Not used\n  LICENSE"):
        assert expected in out


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_a_folder_with_nothing_to_read_fails(inspect, tmp_path, flags):
    (tmp_path / "notes.pdf").write_text("Notes")
    code, out, err = inspect(tmp_path, *flags)
    assert code == 2 and "notes.pdf" in out and "No recording or connectivity table" in err


def test_a_folder_with_a_bad_file_lists_the_rest_and_fails(inspect, tmp_path):
    save(make_raw(), tmp_path / "sub-01_raw.fif")
    (tmp_path / "sub-02_raw.fif").touch()
    code, out, err = inspect(tmp_path, "--json")
    assert (code, len(json.loads(out)["inputs"])) == (2, 1)
    assert "sub-02_raw.fif is empty" in err


@pytest.mark.parametrize("zipped", [False, True])
def test_every_file_gets_a_verdict_and_labels_are_proposed(inspect, tmp_path, zipped):
    path = tmp_path / "study"
    for seed, name in enumerate(["S01_covert_run2_raw.fif", "S02_covert_raw.fif"]):
        save(make_raw().apply_function(lambda data, seed=seed: data + seed), path / name)
    shutil.copy(path / "S02_covert_raw.fif", path / "copy_raw.fif")
    (path / "S03_covert_raw.fif").write_bytes((path / "copy_raw.fif").read_bytes()[:900])
    (path / "participants.csv").write_text("Subject;Age\nS01;23,5\n")
    (path / "notes.pdf").write_text("Notes")
    if zipped:
        path = shutil.make_archive(path, "zip", path)

    found = json.loads(inspect(path, "--json")[1])
    assert {name.split("/")[-1]: verdict for name, verdict in found["verdicts"].items()} == {
        "S01_covert_run2_raw.fif": "usable",
        "S02_covert_raw.fif": "usable",
        "S03_covert_raw.fif": "failed",
        "copy_raw.fif": "duplicate",
        "notes.pdf": "unused",
        "participants.csv": "usable",
    }
    assert found["inputs"][0]["proposed"] == {"subject": "S01", "task": "covert", "run": "2"}
    assert [each["format"] for each in found["attachments"]] == ["participants"]
    code, out, err = inspect(path)
    assert code == 2 and "S03_covert_raw.fif" in err
    for expected in ("S01 (proposed from the name)", "copy_raw.fif: The same as", "3 usable"):
        assert expected in out


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ctf/somMDYO-18av.ds", {"kind": "recording", "format": "ctf", "sfreq": 1250}),
        ("speech-textgrid/bobby.wav", {"kind": "audio", "n_channels": 1, "sfreq": 48000}),
        ("speech-textgrid/mary.TextGrid", {"kind": "textgrid"}),
        ("eeglab/eeglab_chan32.locs", {"kind": "montage", "n_channels": 32}),
        ("mantegna-wpli/speechonsets.tsv", {"kind": "table", "format": "onsets", "n_rows": 4892}),
    ],
)
def test_one_of_each_kind(inspect, shared_data, name, expected):
    assert json.loads(inspect(shared_data / name, "--json")[1]).items() >= expected.items()
    assert inspect(shared_data / name)[0] == 0


def test_any_table_gives_parsed_rows(inspect, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Subject;Onset (ms);Word;N;Code\nsub-01;250,5;pa;3;007\n02;n/a;;4;010\n")
    found = json.loads(inspect(path, "--json")[1])
    assert found["kind"] == "table"
    assert found["rows"] == [
        {"subject": "01", "onset": 0.2505, "word": "pa", "n": 3, "code": "007"},
        {"subject": "02", "onset": None, "word": None, "n": 4, "code": "010"},
    ]


def test_a_connectivity_table_is_checked(inspect, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(HEADER + "01,covert,alpha,a-b,left,0.1,0.30000000000000004\n")
    found = json.loads(inspect(path, "--json")[1])
    assert (found["rows"][0]["hemisphere"], found["rows"][0]["wpli"]) == ("lh", 0.1 + 0.2)
    assert "hemisphere rh" in found["warnings"][0]
    assert "covert" in inspect(path)[1]
    path.write_text(HEADER + "01,covert,alpha,a-b,left,0.1,30\n")
    assert inspect(path)[0] == 2


@pytest.mark.parametrize("suffix", [".fif", ".fif.gz", ".sqd", ".set", ".tsv", ".edf", ".xyz", ""])
@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 20], ids=["empty", "noise"])
def test_a_bad_file_gives_one_message(inspect, tmp_path, suffix, content):
    path = tmp_path / f"bad{suffix}"
    path.write_bytes(content)
    code, out, err = inspect(path, "--json")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert path.name in err


def test_an_option_needs_a_value(inspect, tmp_path):
    code, _, err = inspect(tmp_path, "--option", "slope")
    assert (code, "KEY=VALUE" in err) == (2, True)


def test_names_cannot_steer_the_terminal(inspect, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("a,b\n\x1b[2Jx,1\n")
    code, out, _ = inspect(path)
    assert (code, "\x1b" in out) == (0, False)


def test_a_terminal_that_lacks_a_letter_gets_its_code(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("a,b\ntä,1\n", encoding="utf-8")
    monkeypatch.setattr("sys.stdout", terminal := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["inspect", str(tmp_path / "a.csv")]) == 0
    terminal.seek(0)
    assert "t\\xe4" in terminal.read()
