"""What holds for all pages: who may use them, and that names stay text."""

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from sylvian.bids.plan import ExportOptions
from sylvian_platform.models import State
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.exports import queue_export
from sylvian_platform.services.trash import move_to_trash
from sylvian_platform.services.uploads import open_batch
from tests.support.holdings import add_sound, chosen
from tests.support.pages import Page, add_recording, add_table, fail_subject, finish, url
from tests.support.quality import add_assessed, noise, raw_of, with_events

HOSTILE = """"'><blink>x</blink>{{7}}&amp;"""

# URL name, the record in it, method, the least role, and what a lesser member gets.
ROUTES = [
    ("study", "study", "get", "viewer", None),
    ("study-rename", "study", "post", "owner", 403),
    ("members", "study", "get", "viewer", None),
    ("members", "study", "post", "owner", 403),
    ("data", "study", "get", "analyst", 404),
    ("data-batch", "batch", "get", "analyst", 404),
    ("recording", "recording", "get", "analyst", 404),
    ("recording-labels", "recording", "post", "analyst", 404),
    ("recording-options", "recording", "post", "analyst", 404),
    ("recording-remove", "recording", "post", "analyst", 404),
    ("analyses", "study", "get", "viewer", None),
    ("analysis-new", "study", "get", "analyst", 403),
    ("analysis-new", "study", "post", "analyst", 403),
    ("analysis-check", "study", "post", "analyst", 403),
    ("analysis-source", "study", "post", "analyst", 403),
    ("analysis-yaml", "study", "post", "analyst", 403),
    ("analysis-paste", "study", "post", "analyst", 403),
    ("analysis", "analysis", "get", "viewer", None),
    ("analysis-step", "step", "get", "viewer", None),
    ("analysis-again", "analysis", "get", "analyst", 403),
    ("analysis-cancel", "analysis", "post", "analyst", 403),
    ("analysis-retry", "analysis", "post", "analyst", 403),
    ("analysis-go-on", "analysis", "post", "analyst", 403),
]


def records_around(analysis, user, path="a.fif"):
    return {
        "study": analysis.study,
        "analysis": analysis,
        "step": analysis.steps.first(),
        "recording": analysis.recordings.first(),
        "batch": open_batch(analysis.study, user, [(path, 10)]),
    }


def pages_around(records, client):
    addresses = [url(name, records[kind]) for name, kind, method, *_ in ROUTES if method == "get"]
    return {address: Page(client.get(address)) for address in ["/", "/account", *addresses]}


def data_pages(analysis, user, client, text="plain", simulated=False):
    """The pages for reviewing, browsing, checking and exporting, with `text` for every name."""
    study, own = analysis.study, analysis.recordings.with_signals().first()
    signals = with_events(raw_of(noise(2, 4), names=[text, "E1"]), text)
    marks = {"bad_channels": [text]}
    assessed = add_assessed(study, own.subject_label, signals, name=text, marks=marks)
    assessed.contents_json = assessed.contents.model_copy(
        update={"simulated": simulated}
    ).model_dump_json()
    assessed.exclusion = text
    assessed.save()
    person = own.session.subject
    person.metadata, person.notes = {text: text}, text
    person.save()
    facts = {"kind": "events", "facts": {text: text}, "channels": {}}
    table = add_recording(study, None, name=text, format="events", **facts)
    sound = add_sound(study, person.label, text)
    gone = add_recording(study, "99", name=text, simulated=simulated)
    move_to_trash(study, user, chosen(gone))
    batch = open_batch(study, user, [(f"{text}.sqd", 1), (f"{text}.fif", 1)])
    failed, imported = batch.uploads.order_by("pk")
    held = {"verdict": "failed", "format": "kit", "held": True, "message": text}
    batch.uploads.filter(pk=failed.pk).update(**held)
    batch.uploads.filter(pk=imported.pk).update(verdict="imported", recording=assessed)
    study.batches.filter(pk=batch.pk).update(state=State.DONE)
    of_study = ["data", "data-labels", "subjects", "quality", "data-exports", "data-trash"]
    of_signals = [url(name, study) for name in of_study] + [
        url("subjects", study) + "?view=grid",
        url("quality", study) + "?show=excluded",
        url("data-exclude", study) + f"?ids={assessed.pk}",
        url("data-delete", study) + f"?subjects={person.pk}",
        url("data-purge", study) + f"?ids={gone.pk}",
        url("data-batch", batch),
        url("subject", person),
        url("quality-detail", assessed),
        url("quality-detail", own),  # which waits for its assessment
        url("data-export", queue_export(study, user, ExportOptions())),
    ]
    others = [
        url("data", study) + "?kind=attachments",
        url("data-server-folders", study),
        url("data-batch-files", batch),
        reverse("data-failure", args=[batch.pk, failed.pk]),
        url("recording", table),
        url("recording", sound),
    ]
    return [{each: Page(client.get(each)) for each in group} for group in (of_signals, others)]


@pytest.mark.parametrize(("name", "kind", "method", "least", "refusal"), ROUTES)
def test_roles(name, kind, method, least, refusal, analysis, analyst, check_roles):
    address = url(name, records_around(analysis, analyst)[kind])
    check_roles(address, method, least, refusal, {"recipe.analysis": "lateralization"})


def test_a_viewer_is_shown_no_link_that_would_be_refused(analysis, client_of, viewer):
    client = client_of(viewer)
    for address in (
        url("study", analysis.study),
        url("analyses", analysis.study),
        url("analysis", analysis),
    ):
        page = Page(client.get(address))
        assert not page.having("formaction")
        links = {link for link in page.having("href") if not link.startswith(("#", "/static"))}
        assert {client.get(link).status_code for link in links} == {200}


@pytest.mark.parametrize("ending", ["failed", "done"])
def test_names_stay_text(ending, study, owner, client_of):
    study.name = HOSTILE
    study.save()
    odd = {"events": {HOSTILE: 20, "items": 20}, "warnings": [HOSTILE], "name": HOSTILE}
    odd["channels"] = {HOSTILE: "mag"}
    for subject in ("01", HOSTILE):
        add_recording(study, subject, HOSTILE, **odd)
    add_table(study, HOSTILE)
    recipe = {"analysis": "lateralization", "windows": {HOSTILE: [0.1, 0.3]}}
    recipe["conditions"] = {HOSTILE: [HOSTILE], "items": ["items"]}
    analysis = queue_analysis(study, owner, recipe, name=HOSTILE)
    if ending == "done":
        finish(analysis, HOSTILE)
    else:
        fail_subject(analysis, HOSTILE, HOSTILE)
    records = records_around(analysis, owner, HOSTILE)
    sent = open_batch(study, owner, [(HOSTILE, 1)])
    sent.uploads.update(verdict="failed", message=HOSTILE)
    study.batches.filter(pk=sent.pk).update(state=State.FAILED, error=HOSTILE)

    pages = pages_around(records, client_of(owner))
    for address, page in pages.items():
        assert "blink" not in [tag for tag, _ in page.tags], address
        assert HOSTILE in page.text or address == "/account"
    assert "items ×20" in pages[url("data", study)].text
    again = pages[url("analysis-again", analysis)].fields
    assert again["recipe.conditions.0.value.events"] == again["recipe.windows.0.name"] == [HOSTILE]


def test_names_stay_text_on_the_pages_of_data(analysis, owner, client_of):
    analysis.study.name = analysis.name = HOSTILE
    analysis.study.save()
    analysis.save()
    for pages in data_pages(analysis, owner, client_of(owner), HOSTILE):
        for address, page in pages.items():
            assert "blink" not in [tag for tag, _ in page.tags], address
            assert HOSTILE in page.text, address


def test_controls_are_labelled_and_ids_are_distinct(analysis, owner, client_of, client):
    pages = pages_around(records_around(analysis, owner), client_of(owner))
    for more in data_pages(analysis, owner, client_of(owner)):
        pages |= more
        for address, page in more.items():
            current = [own for _, own in page.tags if own.get("class") == "side-link"]
            assert sum("aria-current" in own for own in current) == 1, address
    for address, page in (pages | {"sign-in": Page(client.get("/sign-in"))}).items():
        ids = page.having("id")
        assert len(ids) == len(set(ids)), address
        assert {*page.having("for"), *page.having("aria-describedby")} <= set(ids), address
        for (before, _), (tag, own) in zip(page.tags, page.tags[1:], strict=False):
            if tag in ("input", "select", "textarea") and "hidden" not in (own.get("type"), *own):
                named = before == "label" or own.get("id") in page.having("for")
                assert named or own.get("aria-label"), (address, own)


def test_simulated_data_is_labelled_and_real_data_is_not(study, owner, client_of):
    def labelled(simulated):
        study.recordings.update(removed="2026-01-01T00:00Z")
        study.analyses.all().delete()
        add_recording(study, "01", simulated=simulated)
        analysis = queue_analysis(study, owner, {"analysis": "lateralization"})
        records = records_around(analysis, owner)
        pages = pages_around(records, client_of(owner))
        for address in ("/account", url("members", study), url("data-batch", records["batch"])):
            del pages[address]
        return {"Simulated" in page.text for page in pages.values()}

    assert labelled(True) == {True}
    assert labelled(False) == {False}


@pytest.mark.parametrize("simulated", [True, False])
def test_the_pages_of_data_label_what_is_simulated(simulated, study, owner, client_of):
    add_recording(study, "01", simulated=simulated)
    analysis = queue_analysis(study, owner, {"analysis": "lateralization"})
    pages, _ = data_pages(analysis, owner, client_of(owner), simulated=simulated)
    assert [each for each, page in pages.items() if ("Simulated" in page.text) != simulated] == []


def test_error_pages_say_what_to_do(study, viewer, client_of):
    client = client_of(viewer, enforce_csrf_checks=True)
    assert b"not a member" in client.get("/studies/99/").content
    assert b"takes the role of analyst" in client.get(url("analysis-new", study)).content
    assert b"This form has expired" in client.post("/").content
    assert "Something went wrong" in render_to_string("500.html")
