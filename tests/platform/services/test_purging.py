import pytest
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, State
from sylvian_platform.services.analyses import cancel_analysis, queue_analysis, retry_analysis
from sylvian_platform.services.purging import purge
from sylvian_platform.services.subjects import take_participants
from sylvian_platform.services.trash import move_to_trash, trash_of
from tests.support.holdings import RECIPE, add, chosen, subject
from tests.support.pages import Page, finish, url


def write(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("data")
    return path


def test_all_that_was_made_of_it_goes_and_nothing_else(study, owner, client_of, tmp_path):
    old, kept = add(study, "01"), add(study, "02")
    analysis = queue_analysis(study, owner, RECIPE)
    finish(analysis, "It switched.")
    gone = add(study, "01")
    Recording.objects.filter(pk=old.pk).update(removed=timezone.now(), replaced_by=gone)
    stores = {
        each: [write(each.folder / "a.fif"), write(study.folder / "quality" / str(each.pk) / "a")]
        for each in (old, gone, kept)
    }
    original = write(tmp_path / "server" / "run.ds" / "run.meg4")
    (gone.folder / "run.meg4").symlink_to(original)
    (gone.folder / "run.ds").symlink_to(original.parent)
    steps = analysis.plan.steps
    for key in (*(step.key for step in steps), "0" * 64):  # the last is of a plan since replaced
        write(analysis.cache.folder(key) / "step.json")

    take_participants(study, {"01": {"age": 30}})
    move_to_trash(study, owner, chosen(subject(study, "01")))
    purge(study, chosen(subject(study, "01")))
    assert [each for each, paths in stores.items() if any(p.parent.exists() for p in paths)] == [
        kept
    ]
    assert all(path.exists() for path in stores[kept]) and original.read_text() == "data"
    cached = {path.parent.name for path in analysis.cache.root.rglob("step.json")}
    assert cached == {step.key for step in steps if step.subject == "02"}
    assert list(study.recordings.all()) == [kept] and trash_of(study) == []
    assert [each.label for each in study.subjects.all()] == ["02"]
    assert "It switched." in Page(client_of(owner).get(url("analysis", analysis))).text
    assert (
        "data is not the same" in Page(client_of(owner).get(url("analysis-again", analysis))).text
    )


def test_it_waits_for_an_analysis_whose_retry_is_then_refused(study):
    gone, _ = add(study, "01"), add(study, "02")
    analysis = queue_analysis(study, None, RECIPE, name="First look")
    with pytest.raises(InputError, match="The trash has no recording"):
        purge(study, chosen(gone))
    move_to_trash(study, None, chosen(gone))
    with pytest.raises(Conflict, match="being read by First look"):
        purge(study, chosen(gone))
    cancel_analysis(analysis)
    purge(study, chosen(gone))
    with pytest.raises(Conflict, match=f"deleted for good: {gone.name}. Start a new"):
        retry_analysis(analysis)


@pytest.mark.parametrize(
    "start_job",
    [
        lambda gone: gone.study.exports.create(
            state=State.QUEUED, plan_json=gone.as_input().model_dump_json()
        ),
        lambda gone: gone.study.batches.create(state=State.RUNNING),
        lambda gone: gone.assessments.create(state=State.RUNNING),
        lambda gone: add(gone.study, "02").rereads.create(attachment=gone, state=State.QUEUED),
    ],
)
def test_it_waits_for_other_jobs(study, start_job):
    gone = add(study, "01")
    stored = write(gone.folder / "a.fif")
    move_to_trash(study, None, chosen(gone))
    job = start_job(gone)
    with pytest.raises(Conflict, match="has not ended"):
        purge(study, chosen(gone))
    assert stored.exists()
    type(job).objects.update(state=State.DONE)
    purge(study, chosen(gone))
    assert not stored.exists()
