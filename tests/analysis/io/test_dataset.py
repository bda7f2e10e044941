import hashlib
import shutil

import mne
import pytest

from sylvian.engine.plan import make_plan
from sylvian.errors import InputError
from sylvian.io.dataset import open_group, scan
from sylvian.io.grouping import FileGroup
from sylvian.io.inputs import Input
from sylvian.io.recordings import read_recording
from sylvian.recipes.parsing import parse_recipe
from tests.support.recordings import make_raw, save


@pytest.fixture
def folder(tmp_path):
    for seed in (1, 2):
        raw = make_raw(triggers=[(100, 1, 5)], seed=seed)
        save(raw, tmp_path / f"sub-0{seed}_task-a_raw.fif")
    (tmp_path / "recipe.yaml").write_text("analysis: lateralization")
    return tmp_path


def test_a_folder_of_subjects(folder):
    first, second = scan(folder)
    assert (first.subject, second.subject, first.task) == ("01", "02", "a")
    assert first.contents.warnings == []
    assert first.files[0].sha256 == hashlib.sha256(first.path.read_bytes()).hexdigest()
    assert Input.model_validate_json(first.model_dump_json()) == first


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("sub-03_raw.fif", r"sub-03_raw\.fif is not a FIF file"),
        ("sub-03.set", r"sub-03\.set cannot be read"),
        ("sub-03_eeg.edf", "does not read EDF"),
        ("sub-03_meg.ds/a.res4", "does not read CTF"),
    ],
)
def test_unusable_data_stops_a_scan(folder, name, message):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text("something else entirely")
    with pytest.raises(InputError, match=message):
        scan(folder)


def test_a_recording_with_no_subject_label_stops_a_scan(folder):
    save(make_raw(), folder / "pilot_raw.fif")
    with pytest.raises(InputError, match=r"no subject label in pilot_raw\.fif"):
        scan(folder)


def test_a_link_to_a_file_that_was_never_fetched(folder):
    (folder / "sub-03_raw.fif").symlink_to("absent")
    with pytest.raises(InputError, match=r"sub-03_raw\.fif is missing"):
        scan(folder)


def test_a_folder_that_links_to_itself(folder):
    (folder / "again").symlink_to(folder)
    assert len(scan(folder)) == 2


def test_what_is_left_out_leaves_a_warning(folder, shared_data):
    shutil.copy(shared_data / "kit-mne" / "trans-sample.fif", folder)
    (folder / "sub-03.fdt").write_bytes(bytes(8))
    transform, absent = scan(folder)[0].contents.warnings
    assert "trans-sample.fif" in transform
    assert "Subject 03 has files but no recording" in absent


@pytest.mark.parametrize(("name", "message"), [("", "holds no recording"), ("x", "does not exist")])
def test_nothing_to_read(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        scan(tmp_path / name)


def test_a_group_cannot_name_a_file_outside_its_folder(folder):
    (folder / "in").mkdir()
    group = FileGroup(format="fif", files={"../sub-01_task-a_raw.fif": "main"})
    with pytest.raises(InputError, match="outside"):
        open_group(folder / "in", group)


def test_default_options_do_not_change_an_inputs_identity(folder):
    assert scan(folder, {"shortest_event": "1"})[0].identity() == scan(folder)[0].identity()
    assert scan(folder, {"shortest_event": "2"})[0].options == {"shortest_event": 2}


def test_simulated_data_is_marked_and_patients_are_not_named(tmp_path):
    raw = make_raw()
    raw.info["description"] = "Simulated by Sylvian, seed 1"
    raw.info["subject_info"] = {"last_name": "Surname"}
    [source] = scan(save(raw, tmp_path / "a_raw.fif"))
    assert source.contents.simulated
    assert read_recording(source).info["subject_info"] is None
    assert "Surname" not in source.model_dump_json()


def test_reader_warnings_reach_the_plan(tmp_path):
    raw = make_raw(5000, triggers=[(sample, 1, 5) for sample in range(200, 4800, 200)])
    mne.add_reference_channels(raw, "Pz", copy=False)
    for subject in ("01", "02"):
        save(raw, tmp_path / f"sub-{subject}_raw.fif")
    (tmp_path / "sub-02_channels.tsv").write_text("name\ttype\nC3\tEEG\nX\tEEG\n")
    (tmp_path / "sub-03.fdt").write_bytes(bytes(8))
    regions = {"premotor": {"lh": "C3", "rh": "C4"}, "auditory": {"lh": "Cz", "rh": "Pz"}}
    recipe = parse_recipe({"analysis": "lateralization", "space": "sensor", "regions": regions})
    warnings = "\n".join(make_plan(recipe, scan(tmp_path)).warnings)
    assert warnings.count("Subject 03 has files but no recording") == 1
    assert "sub-02_raw.fif: sub-02_channels.tsv lists" in warnings
