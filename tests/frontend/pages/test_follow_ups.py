"""Adding "Could I have seen it?" to a finished analysis."""

import pytest

from sylvian_platform.models import Analysis
from sylvian_platform.services.analyses import queue_analysis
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
