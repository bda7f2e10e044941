import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from sylvian_frontend.pages.review import listing
from sylvian_platform.services.labelled import labels_in
from sylvian_platform.services.recordings import correct_labels, remove_recording
from tests.support.pages import Page, add_recording, add_table, url


@pytest.fixture
def runs(study):
    names = ("anna_covert_1.fif", "ben_covert_1.fif", "odd.fif")
    added = [add_recording(study, f"0{n}", name=name) for n, name in enumerate(names, 1)]
    study.recordings.update(subject_guessed=True)
    return added


@pytest.fixture
def submit(study, browser):
    def post(page, query="", **changes):
        return Page(
            browser.post(url("data-labels", study) + query, page.fields | changes, follow=True)
        )

    return post


@pytest.fixture
def editor(study, browser):
    return lambda query="": Page(browser.get(url("data-labels", study) + query))


def stored(study, name="subject"):
    return [getattr(each, name) for each in labels_in(study).values()]


def test_an_error_names_its_row_and_keeps_what_was_typed(study, runs, editor, submit):
    anna, ben, odd = (run.pk for run in runs)
    typed = {f"{anna}-subject": "02", f"{ben}-subject": "01", f"{odd}-task": "no good"}
    refused = submit(editor(), **typed, **{f"{odd}-room": "on"})
    assert "odd.fif: The task label 'no good' cannot be used" in refused.text
    assert {name: refused.fields[name][0] for name in typed} == typed
    assert stored(study) == ["01", "02", "03"] and all(stored(study, "unconfirmed"))

    saved = submit(refused, **{f"{odd}-task": ""})
    assert stored(study) == ["02", "01", "emptyroom"] and "Guessed" not in saved.text


def test_a_pattern_fills_the_form_and_saves_nothing(study, runs, editor, submit):
    anna, ben, _ = (run.pk for run in runs)
    filled = submit(editor(), action="pattern", pattern="{subject}_{task}_{run}")
    assert "fits 2 of 3" in filled.text and filled.text.count("does not fit this path") == 1
    assert stored(study) == ["01", "02", "03"]
    only_ben = submit(filled, action="pattern", pattern="{session}_*", selected=[ben])
    assert [only_ben.fields[f"{pk}-session"] for pk in (anna, ben)] == [[""], ["ben"]]
    bad = submit(only_ben, action="pattern", pattern="{who}")
    assert "no label 'who'" in bad.text
    submit(bad, action="save")
    assert stored(study) == ["anna", "ben", "03"] and stored(study, "session") == ["", "ben", ""]


@pytest.mark.parametrize(
    ("query", "left"),
    [("", [3]), ("?page=2", [1, 2]), ("?q=COVERT+02", [1, 3]), ("?ids={}&ids=x", [2, 3])],
)
def test_saving_confirms_only_the_rows_on_show(
    study, runs, editor, submit, monkeypatch, query, left
):
    monkeypatch.setattr(listing, "ROWS", 2)
    query = query.format(runs[0].pk)
    submit(editor(query), query)
    assert [n for n, flag in enumerate(stored(study, "unconfirmed"), 1) if flag] == left


def test_confirming_takes_the_selected_rows_and_loses_no_edit(study, runs, editor, submit):
    assert "Select the rows" in submit(editor(), action="confirm").text
    submit(editor(), action="confirm", selected=[runs[0].pk], **{f"{runs[1].pk}-run": "2"})
    assert stored(study, "unconfirmed") == [False, False, True]
    assert editor("?show=unconfirmed").fields["row"] == [str(runs[2].pk)]


def test_what_changed_meanwhile_is_not_overwritten_unseen(study, runs, editor, submit):
    page = editor()
    correct_labels(runs[0], subject="anna")
    remove_recording(runs[2])
    refused = submit(page)
    assert "changed meanwhile, to subject anna" in refused.text and stored(study)[0] == "anna"
    submit(refused)
    assert stored(study) == ["01", "02"]


def test_the_same_labels_are_pointed_out(study, runs, editor, submit):
    page = submit(editor(), **{f"{runs[1].pk}-subject": "01"})
    assert "have the same subject, session, task and run" in page.text
    assert "Same labels as ben_covert_1.fif" in page.text
    assert len(editor("?show=alike").fields["row"]) == 2


def test_a_full_page_fits_one_request_and_takes_no_more_queries(study, editor, settings):
    def count():
        with CaptureQueriesContext(connection) as queries:
            return editor(), len(queries)

    assert "Nothing to label" in editor().text
    add_recording(study, "01")
    page, few = count()
    assert (len(page.fields) + 2) * listing.ROWS < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
    add_table(study)
    for number in range(12):
        add_recording(study, str(number))
    assert count()[1] == few
