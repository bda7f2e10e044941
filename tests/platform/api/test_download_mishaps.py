"""Downloads of a result that is damaged, on a disk that is full, or by many at once."""

import errno
import shutil
from contextlib import ExitStack

import pytest
from django.test import Client

from sylvian_frontend.pages.sharing import files
from sylvian_platform.services import downloads
from tests.support.result_views import planted_table, result_of
from tests.support.sharing import publish, share

MADE = ("result.zip", "tables.xlsx", "references.bib", "view", "figures")
HARMS = {
    "gone": shutil.rmtree,
    "cut short": lambda folder: (folder / "summary.json").write_text("{"),
    "no provenance": lambda folder: (folder / "provenance.json").unlink(),
    "no methods": lambda folder: (folder / "methods.md").unlink(),
    "no tables": lambda folder: shutil.rmtree(folder / "tables"),
}


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    table = planted_table(3, ["covert"], ["premotor-auditory"], [])
    return result_of(table, tmp_path_factory.mktemp("three"))


@pytest.fixture
def analysis(study, result):
    return publish(study, result)


@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_result_is_refused_without_naming_a_folder(
    harm, analysis, result, owner, api_of, data_folder
):
    api, other, (_, page) = api_of(owner), publish(analysis.study, result), share(analysis, owner)
    HARMS[harm](analysis.result_folder)
    for route in (*MADE, f"compare/{other.pk}", "pseudonyms"):
        answer = api("GET", f"/analyses/{analysis.pk}/{route}")
        assert answer.status_code == 409, route
        assert "missing or damaged" in answer.json()["detail"]
        assert str(data_folder) not in answer.json()["detail"]
    assert {Client().get(page + end).status_code for end in ("", "files/methods.md")} == {404}


def test_downloads_that_are_being_made_leave_threads_for_other_requests(analysis, owner, api_of):
    api, (_, page) = api_of(owner), share(analysis, owner)
    assert Client().get(f"{page}files/methods.md").status_code == 200
    with ExitStack() as others:
        for _ in range(downloads.MADE_AT_ONCE):
            others.enter_context(downloads.making())
        refused = [
            api("GET", f"/analyses/{analysis.pk}/tables.xlsx"),
            Client().get(f"{page}files/tables.xlsx"),
        ]
        assert [(each.status_code, "Retry-After" in each) for each in refused] == [(429, True)] * 2
        assert Client().get(f"{page}files/report.html").status_code == 200  # it is there already
    assert api("GET", f"/analyses/{analysis.pk}/tables.xlsx").status_code == 200
    assert Client().get(f"{page}files/tables.xlsx").status_code == 200


def test_a_links_holder_is_told_of_a_full_disk(analysis, owner, monkeypatch):
    def fill_up(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    _, page = share(analysis, owner)
    monkeypatch.setattr(files, "write_copy", fill_up)
    answer = Client().get(f"{page}files/methods.md")
    assert answer.status_code == 507 and b"too full" in answer.content
