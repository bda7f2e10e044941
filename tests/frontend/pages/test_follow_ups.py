"""Adding "Could I have seen it?" to a finished analysis."""

import pytest

from sylvian_platform.models import Analysis
from sylvian_platform.services import follow_ups
from sylvian_platform.services.analyses import cancel_analysis, queue_analysis
from tests.support.jobs import import_files
from tests.support.pages import Page, add_recording, finish, url
from tests.support.result_views import planted_table


def finished(study, analyst, **recipe):
    analysis = queue_analysis(study, analyst, {"analysis": "lateralization"} | recipe, name="First")
    finish(analysis, "A finding.")
    return analysis


@pytest.fixture
def source(study, analyst):
    for subject in ("01", "02", "03"):
        add_recording(study, subject, "covert")
    return finished(study, analyst, cleaning="none")


def test_the_form_gives_the_cost_and_queues_the_same_steps_with_the_planting(
    client, analyst, source
):
    client.force_login(analyst)
    assert "Could I have seen it?" in Page(client.get(url("analysis", source))).text
    address = url("analysis-follow-up", source)
    form = Page(client.get(address))
    assert "Planted couplings 3 to run" in form.text and "of disk" in form.text

    typed = form.fields | {"detection.prevalence": "0.5"}
    checked = Page(client.post(address, typed, headers={"HX-Request": "true"}))
    assert "Ready to queue" in checked.text and Analysis.objects.count() == 1
    assert client.post(address, typed).status_code == 302
    queued = Analysis.objects.get(revises=source)
    assert queued.recipe["detection"]["prevalence"] == 0.5
    assert {step.key for step in source.plan.steps[:-1]} < {step.key for step in queued.plan.steps}


def test_the_api_queues_it_on_the_inputs_that_the_result_had(study, analyst, api_of, source):
    add_recording(study, "04", "covert")
    api, route = api_of(analyst), f"/analyses/{source.pk}/follow-up"
    body = {"key": "detection", "settings": {"repeats": 8}}
    assert api("POST", f"{route}/check", body).json()["estimate"]["seconds"] > 0
    too_few = body | {"settings": {"repeats": 2}}
    [problem] = api("POST", f"{route}/check", too_few).json()["problems"]
    assert problem["key"] == "detection.repeats"
    unknown = api("POST", route, {"key": "spectra"})
    assert unknown.status_code == 400 and "Choose from detection" in unknown.json()["detail"]
    assert Analysis.objects.count() == 1

    queued = Analysis.objects.get(pk=api("POST", route, body).json()["id"])
    assert (queued.name, queued.recipe["detection"]["repeats"]) == ("First (detection)", 8)
    assert set(queued.recordings.all()) == set(source.recordings.all())


def test_the_two_link_to_each_other_and_a_cancelled_one_can_be_changed(client, analyst, source):
    client.force_login(analyst)
    queued = follow_ups.queue(source, analyst, "detection", {"repeats": 9})
    assert f"of #{source.pk} First." in Page(client.get(url("analysis", queued))).text
    assert f"for this result: #{queued.pk}" in Page(client.get(url("analysis", source))).text

    cancel_analysis(queued, analyst)
    address = f"{url('analysis-follow-up', queued)}?key=detection"
    assert address in Page(client.get(url("analysis", queued))).having("href")
    client.post(address, Page(client.get(address)).fields | {"name": "Second"})
    again = Analysis.objects.get(name="Second")
    assert (again.revises, again.recipe["detection"]["repeats"]) == (source, 9)


@pytest.mark.parametrize(("typed", "said"), [("many", "Repeats"), ("2", "8")])
def test_a_wrong_value_is_named_and_nothing_is_queued(client, analyst, source, typed, said):
    client.force_login(analyst)
    address = url("analysis-follow-up", source)
    page = Page(
        client.post(address, Page(client.get(address)).fields | {"detection.repeats": typed})
    )
    assert said in page.text.partition("1 thing to settle")[2]
    assert Analysis.objects.count() == 1


def test_a_table_is_refused_with_the_reason(client, study, analyst, tmp_path):
    path = tmp_path / "connectivity.tsv"
    planted_table(subjects=3, fine=()).to_csv(path, sep="\t", index=False)
    import_files(study, analyst, {path.name: path})
    client.force_login(analyst)
    page = Page(client.get(url("analysis-follow-up", finished(study, analyst))))
    assert "A table has no signals to plant a coupling in" in page.text


def test_channels_with_no_forward_model_are_refused(client, study, analyst):
    names = [f"{region}-{side}" for region in ("premotor", "auditory") for side in ("lh", "rh")]
    add_recording(study, "01", "covert", channels=dict.fromkeys(names, "ecog"))
    client.force_login(analyst)
    source = finished(study, analyst, space="sensor", cleaning="none")
    assert "needs a forward model" in Page(client.get(url("analysis-follow-up", source))).text
