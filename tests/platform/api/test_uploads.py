import hashlib
import random
from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian_platform import checksums
from sylvian_platform.models import Batch, Upload
from sylvian_platform.services import uploads

TUS = {"Tus-Resumable": "1.0.0"}


def checksum(data, block=8 * 2**20):
    """As docs/api.md words it."""
    digests = [hashlib.sha256(data[at : at + block]).digest() for at in range(0, len(data), block)]
    return hashlib.sha256(b"".join(digests)).hexdigest()


class Sender:
    def __init__(self, api, study):
        self.api, self.study = api, study

    def open(self, sizes):
        files = [{"path": path, "size": size} for path, size in sizes.items()]
        answer = self.api("POST", f"/studies/{self.study.pk}/batches", {"files": files})
        self.batch = answer.json()
        return answer

    def patch(self, offset, data, headers=TUS, kind="application/offset+octet-stream"):
        headers = headers | {"Upload-Offset": str(offset)}
        return self.api.client.patch(self.batch["files"][0]["url"], data, kind, headers=headers)

    def offset(self):
        return int(
            self.api.client.head(self.batch["files"][0]["url"], headers=TUS)["Upload-Offset"]
        )

    def finish(self, sums):
        return self.api("POST", f"/batches/{self.batch['id']}/finish", {"checksums": sums})


@pytest.fixture
def sender(study, analyst, api_of):
    return Sender(api_of(analyst), study)


@pytest.mark.parametrize("seed", range(5))
def test_any_cutting_into_chunks_gives_the_same_file(sender, monkeypatch, seed):
    monkeypatch.setattr(checksums, "BLOCK", 16)
    rng = random.Random(seed)
    data = rng.randbytes(rng.choice([15, 16, 64, 99]))
    sender.open({"a.fif": len(data)})
    while (at := sender.offset()) < len(data):
        assert sender.patch(at, data[at : at + rng.randint(1, 40)]).status_code == 204
    assert sender.finish({"a.fif": checksum(data, 16)}).json()["state"] == "queued"
    assert Upload.objects.get().file.read_bytes() == data


def test_the_client_computes_the_documented_checksum(tmp_path):
    data = random.Random(0).randbytes(9 * 2**20)
    (tmp_path / "a").write_bytes(data)
    assert checksums.checksum(tmp_path / "a") == checksum(data)


def test_resuming_with_another_file_of_the_same_name_and_size_is_caught(sender):
    first = sender.open({"a.fif": 6}).json()
    sender.patch(0, b"old")
    resumed = sender.open({"a.fif": 6}).json()
    assert (resumed["id"], resumed["files"][0]["received"]) == (first["id"], 3)
    sender.patch(3, b"two")
    refused = sender.finish({"a.fif": checksum(b"newtwo")})
    assert (refused.status_code, refused.json()["resend"], sender.offset()) == (409, ["a.fif"], 0)
    sender.patch(0, b"newtwo")
    assert sender.finish({"a.fif": checksum(b"newtwo")}).status_code == 200
    assert Upload.objects.get().file.read_bytes() == b"newtwo"
    assert sender.patch(6, b"x").status_code == 409


def test_bytes_that_were_written_but_not_recorded_are_dropped(sender):
    sender.open({"a.fif": 4})
    sender.patch(0, b"ab")
    Upload.objects.get().file.write_bytes(b"abXXXXX")
    sender.patch(2, b"cd")
    assert Upload.objects.get().file.read_bytes() == b"abcd"


def test_a_batch_finishes_only_when_whole(sender):
    sender.open({"a.fif": 4, "empty.txt": 0})
    sums = {"a.fif": checksum(b"abcd"), "empty.txt": checksum(b"")}
    sender.patch(0, b"ab")
    assert sender.finish(sums).json()["resend"] == ["a.fif"]
    sender.patch(2, b"cd")
    assert sender.finish({"a.fif": sums["a.fif"]}).status_code == 400
    assert [sender.finish(sums).json()["state"] for _ in range(2)] == ["queued"] * 2


def test_requests_that_break_the_protocol_change_nothing(sender):
    sender.open({"a.fif": 4})
    assert sender.patch(1, b"a").status_code == 409
    assert sender.patch(-1, b"a").status_code == 400
    assert sender.patch(0, b"abcde").status_code == 400
    assert sender.patch(0, b"a", headers={}).status_code == 412
    assert sender.patch(0, b"a", kind="text/plain").status_code == 415
    assert sender.offset() == 0


@pytest.mark.parametrize(
    "path",
    ["", "/a.fif", "../a.fif", "a/../../b", "a//b", "a/", "a\\b", "a\0", "x" * 256, "\ud800"],
)
def test_a_path_must_stay_inside_its_folder(sender, path):
    assert sender.open({path: 1}).status_code == 400
    assert not Batch.objects.exists()


@pytest.mark.parametrize("sizes", [{}, {"a": -1}, {"a": 1, "a/b": 1}])
def test_an_impossible_batch_is_refused(sender, sizes):
    assert sender.open(sizes).status_code == 400


def test_room_is_checked_before_any_byte_is_sent(sender):
    answer = sender.open({"a.fif": 10**30})
    assert answer.status_code == 507 and "has room for" in answer.json()["detail"]


def test_a_file_in_transit_is_its_senders_alone(sender, study, owner, viewer, outsider, api_of):
    sender.open({"a.fif": 4})
    for user, opening in [(owner, 200), (viewer, 403), (outsider, 404)]:
        other = Sender(api_of(user), study)
        assert other.open({"a.fif": 4}).status_code == opening
        other.batch = sender.batch
        assert other.patch(0, b"ab").status_code == 404
    assert sender.patch(0, b"ab").status_code == 204


def test_a_browser_sends_with_its_csrf_token(sender, analyst, client_of):
    sender.open({"a.fif": 4})
    sender.api.client = client_of(analyst, enforce_csrf_checks=True)
    sender.api.client.cookies["csrftoken"] = "a" * 32
    assert sender.patch(0, b"ab").status_code == 403
    assert sender.patch(0, b"ab", headers=TUS | {"X-CSRFToken": "a" * 32}).status_code == 204


def test_an_abandoned_batch_gives_its_room_back(sender):
    sender.open({"a.fif": 4})
    sender.patch(0, b"ab")
    folder = Batch.objects.get().folder
    uploads.discard_abandoned_batches()
    assert folder.exists()
    Batch.objects.update(heartbeat=timezone.now() - timedelta(days=8))
    uploads.discard_abandoned_batches()
    assert not folder.exists() and not Batch.objects.exists()
