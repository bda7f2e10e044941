"""Whatever a client does, an upload ends in its sender's bytes or in a refusal."""

import json
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from django.conf import settings as django_settings
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sylvian.io import import_limits
from sylvian_platform import checksums
from sylvian_platform.models import Upload
from sylvian_platform.services import upload_checks, uploads
from tests.platform.api.test_uploads import Sender, checksum

BLOCK = 8
SEEDED = settings(
    derandomize=True, max_examples=25, deadline=None, suppress_health_check=list(HealthCheck)
)
MOVES = ["send", "send", "repeat", "skip", "flood", "corrupt", "drop", "crash", "lose", "finish"]


@pytest.fixture
def sender(study, analyst, api_of, monkeypatch):
    monkeypatch.setattr(checksums, "BLOCK", BLOCK)
    monkeypatch.setattr("os.fsync", lambda _: None)
    return Sender(api_of(analyst), study)


@contextmanager
def undone(data_folder):
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    shutil.rmtree(data_folder / "studies", ignore_errors=True)


def dropped_after(data):
    yield data
    raise ConnectionResetError


@SEEDED
@given(
    st.binary(min_size=10, max_size=60),
    st.lists(st.tuples(st.sampled_from(MOVES), st.integers(1, 20)), min_size=3, max_size=9),
)
def test_any_exchange_ends_in_the_senders_bytes(sender, data_folder, data, moves):
    sums = {"a.fif": checksum(data, BLOCK)}
    with undone(data_folder):
        sender.open({"a.fif": len(data)})
        for move, n in moves:
            upload = Upload.objects.get()
            at, chunk = upload.received, data[upload.received :][:n]
            wrong = bytes(byte ^ 1 for byte in chunk)
            if move in ("send", "corrupt") and chunk:
                assert sender.patch(at, chunk if move == "send" else wrong).status_code in (
                    204,
                    409,
                )
            elif move == "repeat" and at:
                assert sender.patch(max(at - n, 1) - 1, b"x").status_code in (204, 409)
            elif move == "skip":
                assert sender.patch(at + n, b"x").status_code == 409
            elif move == "flood":
                assert sender.patch(at, data[at:] + b"x").status_code in (400, 409)
            elif move == "drop":
                with suppress(ConnectionResetError, uploads.Conflict):
                    uploads.append(upload, at, len(chunk), dropped_after(wrong))
            elif move == "crash" and chunk:  # on the disk, but never in the database
                with transaction.atomic():
                    sender.patch(at, wrong)
                    transaction.set_rollback(True)
            elif move == "lose":
                upload.digests_file.unlink(missing_ok=True)
            elif move == "finish" and sender.finish(sums).status_code == 200:
                break
        for _ in range(3):  # the rest, and then all of it again if it was corrupted
            if sender.finish(sums).status_code == 200:
                break
            sender.patch(at := sender.offset(), data[at:])
        upload = Upload.objects.get()
        assert upload.batch.state == "queued" and upload.file.read_bytes() == data


@settings(SEEDED, max_examples=60)
@given(st.lists(st.sampled_from(["..", ".", "/", "/", "\\", "a", "b", "\0", "é", "~"]), max_size=7))
def test_an_accepted_path_stays_inside_any_folder(sender, data_folder, pieces):
    path, folder = "".join(pieces), data_folder / "folder"
    with undone(data_folder):
        status = sender.open({path: 1}).status_code
    assert status in (200, 400)
    if status == 200:
        assert (folder / path).resolve().relative_to(folder) == Path(path) != Path()


def test_a_chunk_costs_the_same_however_many_came_before(sender, monkeypatch):
    data = bytes(range(200))
    sender.open({"a.fif": len(data)})
    sender.patch(0, data[:160])
    hashed, block_digests = [], checksums.block_digests

    def counting(*arguments, **keywords):
        found = list(block_digests(*arguments, **keywords))
        hashed.extend(found)
        return found

    monkeypatch.setattr(checksums, "block_digests", counting)
    sender.patch(160, data[160:168])
    assert len(hashed) == 1 and Upload.objects.get().block_digests == ""


def test_an_upload_that_an_earlier_version_began_goes_on(sender):
    data = bytes(range(30))
    sender.open({"a.fif": len(data)})
    sender.patch(0, data[:20])
    upload = Upload.objects.get()
    Upload.objects.update(block_digests=upload.digests_file.read_text())
    upload.digests_file.unlink()
    sender.patch(20, data[20:])
    assert sender.finish({"a.fif": checksum(data, BLOCK)}).status_code == 200


def test_what_labs_bring_is_within_the_limits(sender, monkeypatch):
    monkeypatch.setattr(upload_checks, "room", lambda: 10**15)
    assert sender.open({"a.fif": 100 * 10**9}).status_code == 200
    refused = sender.open({"a.fif": import_limits.MAX_FILE_BYTES + 1})
    assert refused.status_code == 507 and "up to 200 GB" in refused.json()["detail"]


def test_a_batch_that_can_be_announced_can_be_finished():
    paths = [f"{'folder/' * 30}{n}.wav" for n in range(import_limits.MAX_FILES)]
    upload_checks.check_files([(path, 10**11) for path in paths])
    finish = {"checksums": dict.fromkeys(paths, "0" * 64)}
    assert len(json.dumps(finish)) < django_settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    for longer in ([*paths, "one more"], [f"{'x' * 60}/{path}" for path in paths]):
        with pytest.raises(uploads.InputError, match="at most 50,000 files"):
            upload_checks.check_files([(path, 1) for path in longer])


def test_a_list_too_long_to_read_is_refused_in_the_same_words(sender, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert "at most 50,000 files" in sender.open({"a.fif": 1}).json()["detail"]
