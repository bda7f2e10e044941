import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from sylvian_frontend.pages.browse import listing
from sylvian_platform.services.details import describe_subject
from sylvian_platform.services.exclusions import exclude
from sylvian_platform.services.subjects import add_subject, take_participants
from sylvian_platform.services.trash import move_to_trash
from tests.support.holdings import add, add_sound, chosen, details_by_label, subject
from tests.support.pages import Page, add_table, url

MARKUP = """"'><blink>x</blink>{{7}}&amp;"""
ROUTES = ["get subjects", "post subjects", "get data-trash", "post data-act", "post data-include"]
ROUTES += ["get data-exclude", "post data-exclude", "get data-delete", "post data-delete"]
ROUTES += ["post data-restore"]


def test_roles(study, check_roles, client_of, analyst):
    session = add(study, "01").session
    for method, name in map(str.split, ROUTES):
        check_roles(url(name, study), method)
    check_roles(url("subject", session.subject))
    check_roles(url("subject", session.subject), "post")
    check_roles(url("subject-rename", session.subject), "post")
    check_roles(url("subject-session-rename", session), "post")
    for method in ("get", "post"):
        assert getattr(client_of(analyst), method)(url("data-purge", study)).status_code == 403


def test_viewers_cannot_tell_that_there_is_a_trash_to_empty(study, client_of, viewer, outsider):
    for user in (viewer, outsider):
        assert client_of(user).post(url("data-purge", study)).status_code == 404


def press(browser, study, action, **fields):
    """The page that a button under a list leads to."""
    return Page(browser.post(url("data-act", study), {"action": action} | fields, follow=True))


def test_excluding_a_selection_and_including_it_again(study, browser, recordings):
    back, ids = url("data", study) + "?task=covert", [recordings[0].pk, recordings[2].pk]
    asking = press(browser, study, "exclude", ids=ids, back=back)
    assert "The reason appears in results" in asking.text and "2 files" in asking.text
    assert "Give a reason" in Page(browser.post(url("data-exclude", study), asking.fields)).text
    done = browser.post(url("data-exclude", study), asking.fields | {"reason": "Moved"})
    assert done.url == back and Page(browser.get(back)).text.count("Excluded Moved") == 2
    assert "analyses: Moved" in Page(browser.get(url("recording", recordings[0]))).text

    elsewhere = browser.post(url("data-include", study), {"ids": ids, "back": "//example.org"})
    assert elsewhere.url == url("data", study) and not study.recordings.exclude(exclusion="")
    assert "Nothing is selected" in press(browser, study, "exclude").text


def test_a_selection_can_span_pages(study, browser, recordings, monkeypatch):
    monkeypatch.setattr(listing, "PER_PAGE", 2)
    page = Page(browser.get(url("data", study), {"task": "covert", "page": 2}))
    assert "3 to 3 of 3" in page.text and "?task=covert&page=1#inventory" in page.having("href")
    [every] = [own["value"] for _, own in page.tags if "data-every-page" in own]
    sent = browser.post(url("data-act", study), {"action": "labels", "ids": every})
    query = "&".join(f"ids={each.pk}" for each in recordings[::2])
    assert sent.url == f"{url('data-labels', study)}?{query}"


def test_through_the_trash_and_back_or_away(study, owner, client_of, analysis, browser):
    boss, person = client_of(owner), subject(study, "02")

    def delete():
        asking = press(browser, study, "delete", subjects=person.pk)
        assert "1 subject and 2 files" in asking.text and "First look" in asking.text
        return Page(browser.post(url("data-delete", study), asking.fields, follow=True))

    assert "2 subjects" in delete().text
    assert "nothing left" in Page(browser.get(url("subject", person), follow=True)).text
    trash = Page(browser.get(url("data-trash", study))).text
    assert "Subject 02 With 2 files" in trash and "by analyst@example.org First look" in trash
    browser.post(url("data-restore", study), {"subjects": person.pk})
    assert "The trash is empty" in Page(browser.get(url("data-trash", study))).text

    delete()
    asking = press(boss, study, "purge", subjects=person.pk)
    assert "cannot be undone" in asking.text and "First look" in asking.text
    refused = Page(boss.post(url("data-purge", study), asking.fields, follow=True))
    assert "being read by First look" in refused.text
    boss.post(url("analysis-cancel", analysis))
    done = Page(boss.post(url("data-purge", study), asking.fields, follow=True))
    assert "The trash is empty" in done.text and study.recordings.count() == 4


def test_editing_details_changes_only_what_was_edited(study, browser):
    take_participants(study, {"01": {"age": "89+", "sex": "x", "score": 7}, "02": {"site": "a"}})
    address = url("subject", subject(study, "01"))
    form = Page(browser.get(address)).fields
    describe_subject(subject(study, "01"), {"group": "saved meanwhile"})
    form |= {"column.site": "b", "new_column": "L1", "new_value": "Dutch", "right": "18"}
    refused = Page(browser.post(address, form))
    assert "ticks of both hands" in refused.text
    saved = Page(browser.post(address, refused.fields | {"left": "2"}, follow=True))
    assert "Right-handed by the quotient" in saved.text
    assert details_by_label(study)["01"] == {
        **{"age": "89+", "sex": "x", "score": 7, "group": "saved meanwhile"},
        **{"site": "b", "L1": "Dutch", "edinburgh": 80},
    }


def test_adding_and_merging_subjects(study, browser, recordings):
    assert (
        "already has subject 01" in Page(browser.post(url("subjects", study), {"label": "1"})).text
    )
    added = browser.post(url("subjects", study), {"label": "04"}, follow=True)
    assert "No recordings yet" in Page(added).text
    address = url("subject-rename", subject(study, "01"))
    asking = Page(browser.post(address, {"label": "04"}))
    assert "Merge two subjects?" in asking.text and study.subjects.count() == 4
    merged = Page(browser.post(address, asking.fields | {"merge": ""}, follow=True))
    assert "Subject 04 2 recordings in 1 session" in merged.text


def test_the_grids_cells_lead_to_their_recordings(study, browser, recordings):
    add(study, "04"), add(study, "04", "", name="odd.fif")
    grid = Page(browser.get(url("subjects", study), {"view": "grid", "status": "incomplete"}))
    assert "1 subject" in grid.text and "04 1 Missing 1" in grid.text
    links = [own["href"] for _, own in grid.tags if own.get("class", "").startswith("cell ")]
    lists = [Page(browser.get(link)).text for link in links]
    assert ["sub-04_task-covert" in text for text in lists] == [True, False, False]
    assert "Nothing matches" in lists[1] and "odd.fif" in lists[2]


def test_the_overview_counts_what_an_analysis_takes(study, browser, recordings):
    add(study, "emptyroom", empty_room=True), add_sound(study, "09"), add_table(study)
    exclude(study, chosen(subject(study, "03"), add_subject(study, "a"), recordings[0]), "Noise")
    assert (
        "4 subjects in 3 recordings and 1 table. Excluded: 2 subjects and 1 file. "
        "Also here: 1 empty room and 1 attachment."
    ) in Page(browser.get(url("study", study))).text


def test_markup_stays_text_and_controls_are_labelled(study, owner, client_of):
    kept, gone = (add(study, MARKUP, MARKUP, session=MARKUP, name=MARKUP) for _ in range(2))
    add_sound(study, MARKUP, MARKUP), add_table(study, MARKUP)
    person = kept.session.subject
    describe_subject(person, {MARKUP: MARKUP}, MARKUP)
    exclude(study, chosen(kept, person), MARKUP)
    move_to_trash(study, owner, chosen(gone))
    asked = {
        "data": [{"kind": kind, "q": MARKUP} for kind in ("recordings", "attachments", "tables")],
        "subjects": [{"q": MARKUP}, {"view": "grid"}],
        "data-trash": [{}],
        "data-exclude": [{"ids": kept.pk, "subjects": person.pk}],
        "data-delete": [{"subjects": person.pk, "back": "/" + MARKUP}],
        "data-purge": [{"ids": gone.pk}],
    }
    visits = [(url(name, study), query) for name, own in asked.items() for query in own]
    client = client_of(owner)
    for address, query in [*visits, (url("subject", person), {}), (url("recording", kept), {})]:
        page = Page(client.get(address, query))
        assert "blink" not in [tag for tag, _ in page.tags] and MARKUP in page.text, address
        ids = page.having("id")
        assert len(ids) == len(set(ids)) and set(page.having("for")) <= set(ids), address


@pytest.mark.parametrize("name", ["data", "subjects", "data-trash", "study"])
def test_queries_do_not_grow_with_rows(name, study, analyst, browser):
    counts = []
    for labels in ("ab", "cdefghij"):
        for label in labels:
            add(study, label)
            move_to_trash(study, analyst, chosen(add(study, label, "viewing")))
        move_to_trash(study, analyst, chosen(subject(study, labels[0])))
        with CaptureQueriesContext(connection) as queries:
            browser.get(url(name, study))
        counts.append(len(queries))
    assert counts[0] == counts[1]
