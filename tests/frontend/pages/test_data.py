from sylvian_platform.models import State
from sylvian_platform.services.uploads import append, open_batch
from tests.support.holdings import add, add_sound
from tests.support.pages import Page, add_recording, add_table, url


def test_the_inventory(study, browser):
    add_recording(study, "10", "covert", digitized=False, warnings=["Two channels are flat."])
    add_recording(study, "2", "covert", channels={"a": "stim", "b": "mag", "c": "grad"})
    add_table(study)
    text = Page(browser.get(url("data", study))).text
    assert "2 recordings of 2 subjects" in text
    first = text.index("FIF · task covert 2 MEG 1 other 5 min 250 Hz pa ×30 ta ×31 Yes")
    assert first < text.index("ta ×31 No Quality Two channels are flat.")
    text = Page(browser.get(url("data", study), {"kind": "tables"})).text
    assert "2,412 rows 3 covert, viewing alpha premotor-auditory 0 to 0.8 s" in text


def test_the_inventory_takes_as_many_queries_for_any_number_of_recordings(
    study, browser, django_assert_max_num_queries
):
    for number in range(30):
        add_recording(study, str(number))
    with django_assert_max_num_queries(18):
        browser.get(url("data", study))


def test_an_unfinished_upload_is_its_senders_to_resume_or_discard(
    study, analyst, browser, owner, client_of
):
    batch = open_batch(study, analyst, [("a.fif", 8), ("b.fif", 2)])
    append(batch.uploads.first(), 0, 4, [b"1234"])
    assert "stopped at 40%" in Page(browser.get(url("data", study))).text
    assert "stopped at" not in Page(client_of(owner).get(url("data", study))).text
    assert client_of(owner).post(url("data-discard", batch)).status_code == 404
    assert "stopped at" not in Page(browser.post(url("data-discard", batch), follow=True)).text


def test_the_list_follows_an_import_and_keeps_its_filters(study, browser, recordings):
    study.batches.create(state=State.RUNNING)
    address = url("data", study) + "?subject=02&sort=-name"
    page = Page(browser.get(address))
    assert page.polls and page.having("hx-get") == [address]
    assert {f"#{name}" for name in page.having("id")} >= {
        *page.having("hx-select-oob")[0].split(",")
    }
    assert page.text.index("sub-02_task-viewing") < page.text.index("sub-02_task-covert")
    assert "2 recordings of 1 subject" in page.text and page.fields["subject"] == ["02"]


def test_a_filter_that_is_unknown_is_named(study, browser, recordings):
    text = Page(browser.get(url("data", study), {"status": "odd", "page": "x"})).text
    assert "There is no status 'odd'" in text and "6 recordings" in text


def test_a_new_analysis_is_offered_only_with_data_to_analyse(study, browser):
    (
        add_sound(study, "01"),
        add(study, "emptyroom", empty_room=True),
        add(study, "02", exclusion="x"),
    )
    assert "New analysis" not in Page(browser.get(url("data", study))).text
    add_table(study)
    assert "New analysis" in Page(browser.get(url("data", study))).text
