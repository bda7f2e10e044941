"""What a database would refuse is refused before it gets there."""

import pytest

from sylvian_platform.services.uploads import open_batch

NAN = {"stim_channel": float("nan")}


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("POST", "/batches/{batch}/finish", {"checksums": {"a.fif": ""}, "options": NAN}, 400),
        ("POST", "/batches/{batch}/previews", {"path": "a\0"}, 400),
        ("POST", "/batches/{batch}/previews", {"path": "\ud800"}, 400),
        ("PUT", "/studies/{study}/members/%00", {"role": "viewer"}, 400),
        ("DELETE", "/studies/{study}/members/%00", None, 404),
    ],
)
def test_odd_input_is_refused(study, owner, api_of, method, path, body, status):
    batch = open_batch(study, owner, [("a.fif", 0)])
    answer = api_of(owner)(method, path.format(batch=batch.pk, study=study.pk), body)
    assert answer.status_code == status and answer.json()["detail"]


def test_a_body_past_the_limit_is_refused_by_name(owner, api_of):
    answer = api_of(owner)("POST", "/studies", {"name": "x" * 2**24})
    assert answer.status_code == 400 and "limit of 16 MiB" in answer.json()["detail"]
