"""Comments on a result, and the views that they keep."""

from urllib.parse import urlsplit

import pytest

from sylvian_platform.models import Comment, Membership
from sylvian_platform.services import comments
from tests.support.pages import Page, url

HTMX = {"HX-Request": "true"}
HOSTILE = """</textarea>"'><blink>x</blink>{{7}}"""


@pytest.fixture
def analysis(publish, planted):
    return publish(planted)


@pytest.fixture
def write(analysis, viewer, client_of):
    def post(text="Look.", **view):
        fields = {"text": text} | view
        return client_of(viewer).post(url("result-comments", analysis), fields, headers=HTMX)

    return post


def test_a_comment_says_what_its_view_was(analysis, write, owner, client_of):
    view = "condition=viewing&subject=05&window.before=0.25,0.4"
    write(HOSTILE, view=view, section="subject")
    plain = Page(write(HOSTILE))
    assert "covert · alpha" in plain.text and "Exploratory" not in plain.text
    assert plain.fields["text"] == [HOSTILE]

    page = Page(client_of(owner).get(url("result-comments", analysis)))
    assert (
        f"{HOSTILE} One subject viewing · alpha · premotor-auditory · subject 05 "
        "Exploratory before 0.25 to 0.4 s Delete"
    ) in page.text
    result = url("result", analysis)
    assert page.having("href") == [f"{result}?{view}#section-subject", result]
    assert "<blink>" not in client_of(owner).get(result).text


@pytest.mark.parametrize(
    "view", ["javascript:alert(1)", "//example.org/x", "../../2/result/#x", 'a="><blink>&b=%ff%00']
)
def test_a_view_leads_to_this_result_only(view, analysis, write):
    (address,) = Page(write(view=view)).having("href")
    parts = urlsplit(address)
    assert (parts.scheme, parts.netloc, parts.fragment) == ("", "", "")
    assert parts.path == url("result", analysis)


def test_a_view_that_the_result_lacks_is_not_passed_off_as_another(write):
    assert "has no condition 'overt'" in Page(write(view="condition=overt")).text


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"text": " \n"}, "Write something"),
        ({"text": "x" * 5001}, "has 5,001 characters; the limit is 5,000"),
        ({"text": "a\0b"}, "control characters"),
        ({"view": "a=" + "x" * 4000}, "at most 4,000"),
        ({"section": "a/../b"}, "letters, digits and hyphens"),
    ],
)
def test_refusals_leave_the_form_alone(fields, cause, write):
    answer = write(**fields)
    assert cause in answer.text and answer["HX-Retarget"] == "#comment-problems"
    assert not Comment.objects.exists()


def test_limits(write, publish, bare, viewer, api_of, monkeypatch):
    assert "HX-Retarget" not in write("x\r\n" * 2499 + "xx")  # a line break counts once
    monkeypatch.setattr(comments, "MAX_COMMENTS", 1)
    assert "Delete some" in write().text
    path = f"/analyses/{publish(bare, state='running').pk}/comments"
    assert api_of(viewer)("POST", path, {"text": "Early."}).status_code == 409


def test_who_may_change_one(analysis, viewer, analyst, owner, outsider, client_of, api_of):
    def made():
        path = f"/analyses/{analysis.pk}/comments"
        return Comment(api_of(viewer)("POST", path, {"text": "A", "view": "?x=1"}).json()["id"])

    rights = {outsider: (404, 404), analyst: (403, 403), owner: (403, 200), viewer: (200, 200)}
    for user, (editing, deleting) in rights.items():
        browser, comment = client_of(user, headers=HTMX), made()
        assert browser.post(url("comment-edit", comment), {"text": "B"}).status_code == editing
        assert browser.post(url("comment-delete", comment)).status_code == deleting
        api, path = api_of(user), f"/comments/{made().pk}"
        assert api("PATCH", path, {"text": "B"}).status_code == editing
        assert api("DELETE", path).status_code == {200: 204}.get(deleting, deleting)
    listed = api_of(owner)("GET", f"/analyses/{analysis.pk}/comments").json()
    assert [(each["text"], each["edited"]) for each in listed] == [("A", None)] * 4

    path = f"/comments/{listed[0]['id']}"
    edited = api_of(viewer)("PATCH", path, {"text": "B"}).json()
    assert edited["edited"] and (edited["view"], edited["author"]) == ("x=1", viewer.email)
    assert api_of(viewer)("PATCH", path, {"text": "\ud800"}).status_code == 400
    Membership.objects.filter(user=viewer).delete()
    assert api_of(viewer)("DELETE", path).status_code == 404


def test_only_owners_are_offered_sharing(analysis, analyst, owner, client_of):
    share, result = url("result-share", analysis), url("result", analysis)
    assert share in client_of(owner).get(result).text
    assert share not in client_of(analyst).get(result).text
