import pytest

from sylvian.errors import InputError
from sylvian_platform.backups import archive, stored_files
from sylvian_platform.backups.backing_up import back_up
from sylvian_platform.backups.verifying import verify
from sylvian_platform.checksums import BLOCK
from sylvian_platform.models import Analysis, Checksums, Export, Study, Upload, User
from sylvian_platform.services import uploads
from tests.support.installs import archived, flip_byte


def test_one_flipped_byte_is_found_in_every_stored_file(own_lab):
    assert verify().damage == []
    stored = {name for name in own_lab.files() if not (own_lab.folder / name).is_symlink()}
    arriving = Upload.objects.get(path="next.fif")  # its sender's checksum is still to come
    stored = {name for name in stored if f"/uploads/{arriving.batch_id}/" not in name}
    assert {name.split("/")[2] for name in stored} == {
        "recordings",
        "uploads",
        "results",
        "exports",
    }
    for name in stored:
        flip_byte(own_lab.folder / name)
    assert sorted(verify().damage) == sorted(f"changed: {name}" for name in stored)


def test_the_whole_blocks_of_an_unfinished_upload_are_checked(own_lab):
    batch = uploads.open_batch(Study.objects.get(), User.objects.first(), [("a.fif", 2 * BLOCK)])
    uploads.append(upload := batch.uploads.get(), 0, BLOCK + 9, [bytes(BLOCK + 9)])
    assert verify().damage == []
    flip_byte(upload.file)
    assert verify().damage == [f"changed: studies/1/uploads/{batch.pk}/{upload.pk}"]


def test_a_file_imported_in_place_is_checked_where_it_lies(own_lab, tmp_path):
    (link,) = (file for file in stored_files.stored_files() if file.origin)
    link.path.unlink()
    link.path.symlink_to(tmp_path / "gone")
    assert verify().damage == [f"missing: {link.name} (a link to {link.origin})"]


def test_workers_record_checksums_as_they_publish(lab, known):
    with lab.used():
        for job in (Analysis.objects.get(pk=known["analysis_id"][0]), Export.objects.get()):
            recorded = Checksums.objects.get(**{job._meta.model_name: job})
            assert recorded.created < Analysis.objects.latest("pk").created


def test_what_earlier_versions_stored_is_recorded_at_first_sight(own_lab):
    Checksums.objects.all().delete()
    Upload.objects.exclude(archive=None).update(block_digests="")
    (note,) = verify().notes
    assert "for the first time for 3 results, 1 export, 1 held upload" in note
    flip_byte(Export.objects.get().file)
    found = verify()
    assert (found.notes, found.damage) == ([], ["changed: studies/1/exports/1.zip"])


@pytest.mark.parametrize("fault", ["changed", "missing"])
def test_damage_is_backed_up_only_on_request(own_lab, lab_archive, known, tmp_path, fault):
    (folder := tmp_path / "backups").mkdir()
    (path := folder / "b.tar").write_bytes(earlier := lab_archive.read_bytes())
    file = own_lab.folder / (name := f"studies/1/results/{known['other_id'][0]}/summary.json")
    flip_byte(file) if fault == "changed" else file.unlink()
    with pytest.raises(InputError, match=f"{fault}: {name}"):
        back_up(path)
    with pytest.raises(InputError, match="a new file name"):
        back_up(path, allow_damage=True)
    assert list(folder.iterdir()) == [path]
    assert path.read_bytes() == earlier
    path = folder / "damaged.tar"
    assert back_up(path, allow_damage=True).damage == [f"{fault}: {name}"]
    assert archived(path)[2]["damage"] == [f"{fault}: {name}"]
    with path.open("rb") as stream:
        assert archive.Reader(stream).manifest.damage
