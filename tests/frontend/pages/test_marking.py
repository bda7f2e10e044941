"""Names and stars, and the list that shows them."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from sylvian_frontend.templatetags import pages as tags
from sylvian_platform.models import Analysis, Comment
from tests.support.pages import Page, url

HTMX = {"HX-Request": "true"}


def test_roles(analysis, check_roles):
    check_roles(url("analysis-rename", analysis), "get", "analyst", 403)
    check_roles(url("analysis-rename", analysis), "post", "analyst", 403, {"name": "New"})
    check_roles(url("analysis-star", analysis), "post", "viewer")


def test_renaming(analysis, analyst, viewer, browser, api_of):
    address = url("analysis-rename", analysis)
    assert Page(browser.get(address)).fields["name"] == ["First look"]
    assert "the limit is 200" in browser.post(address, {"name": "x" * 201}, headers=HTMX).text
    assert browser.post(address, {"name": " Second  look"}, headers=HTMX)["HX-Refresh"]
    path = f"/analyses/{analysis.pk}"
    assert api_of(viewer)("GET", path).json()["name"] == "Second look"
    assert api_of(viewer)("PATCH", path, {"name": "Third"}).status_code == 403
    assert api_of(analyst)("PATCH", path, {"name": "a\0"}).status_code == 400
    assert api_of(analyst)("PATCH", path, {"name": "Third"}).json()["name"] == "Third"


def test_stars_are_personal(analysis, study, analyst, viewer, client_of, api_of):
    def starred(user):
        page = Page(client_of(user).get(url("analyses", study), {"show": "starred"}))
        listed = api_of(user)("GET", f"/studies/{study.pk}/review?starred=true").json()
        assert ("First look" in page.text) == bool(listed)
        return bool(listed)

    for _ in range(2):
        answer = client_of(viewer).post(
            url("analysis-star", analysis), {"starred": "on"}, headers=HTMX
        )
        assert Page(answer).having("aria-pressed") == ["true"]
    assert starred(viewer) and not starred(analyst)
    api_of(analyst)("PUT", f"/analyses/{analysis.pk}/star")
    api_of(viewer)("DELETE", f"/analyses/{analysis.pk}/star")
    assert starred(analyst) and not starred(viewer)


def test_a_long_list_costs_no_more_than_its_page(analysis, study, analyst, browser, monkeypatch):
    def visit(**query):
        with CaptureQueriesContext(connection) as queries:
            return Page(browser.get(url("analyses", study), query)), len(queries)

    Comment.objects.bulk_create(Comment(analysis=analysis, text="Hm") for _ in range(3))
    _, for_one = visit()
    Analysis.objects.bulk_create(
        Analysis(study=study, name="Later", state="done", created_by=analyst) for _ in range(60)
    )
    summaries = []
    monkeypatch.setattr(tags, "summary_of", lambda each: summaries.append(each) or {})
    first, for_many = visit()
    assert "1 to 25 of 61" in first.text and (for_many, len(summaries)) == (for_one, 25)
    last, _ = visit(page=3)
    assert f"3 comments on #{analysis.pk}" in last.having("aria-label")
    assert last.polls and f"{url('analyses', study)}?page=3" in last.having("hx-get")
