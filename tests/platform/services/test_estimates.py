from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian.engine.plan import Plan
from sylvian_frontend.pages.new_analysis import roughly
from sylvian_platform.models import State, Step
from sylvian_platform.services.estimates import estimate
from sylvian_platform.services.file_sizes import files_under
from sylvian_platform.services.quotas import set_quota
from sylvian_workers import steps
from sylvian_workers.work import Worker
from tests.support import sensors
from tests.support.jobs import import_files, run_jobs
from tests.support.queues import GB, plan_of, queued, worker


def test_memory_and_disk_follow_the_data_and_not_the_key():
    channels = dict.fromkeys([*sensors.CHANNELS, *map(str, range(296))], "eeg")
    small, large = (plan_of(1, channels=channels, n_samples=n) for n in (10**5, 10**7))
    assert small.steps[0].memory < 2 * GB < 300 * 10**7 * 8 < large.steps[0].memory
    sizes = {"steps": {"__all__": {"memory", "disk"}}}
    stored_before = Plan.model_validate_json(large.model_dump_json(exclude=sizes))
    assert (stored_before.steps[0].key, stored_before.steps[0].memory) == (large.steps[0].key, GB)


def test_finished_steps_correct_the_plan(study, analyst):
    plan, now = plan_of(8), timezone.now()
    guessed, earlier = estimate(study, plan), queued(study, analyst, 8)
    for step in earlier.steps.all():
        step.state, step.started, step.written = State.DONE, now, 10**6
        step.finished = now + timedelta(seconds=100)
        step.peak_memory = 3 * GB if step.stage == "trials" else 1
        step.save()
    of_group = earlier.steps.filter(subject="").count()
    of_subjects = earlier.steps.count() - of_group
    worker(slots=4, gigabytes=64)
    learnt = estimate(study, plan)
    assert (guessed.timed, guessed.workers, learnt.timed, learnt.workers) == (False, 0, True, 4)
    assert learnt.seconds == pytest.approx(100 * (of_subjects / 4 + of_group), rel=0.05)
    assert learnt.disk == pytest.approx(10**6 * (of_subjects + of_group), rel=0.05)
    later = queued(study, analyst, plan=plan).steps
    assert later.get(name="trials/01").memory == pytest.approx(3.3 * GB)
    assert later.get(name="epochs/01").memory == later.get(name="epochs/01").planned_memory


@pytest.fixture
def check(study, analyst, api_of, tmp_path, no_children):
    folder = sensors.write_cohort(tmp_path / "cohort", trials=12)
    import_files(study, analyst, {path.name: path for path in folder.iterdir()})

    def post(route="/check"):
        return api_of(analyst)(
            "POST", f"/studies/{study.pk}/analyses{route}", {"recipe": sensors.RECIPE}
        )

    return post


def test_the_form_and_the_api_tell_before_queueing(check, study, analyst, client_of, monkeypatch):
    before, browser = check().json()["estimate"], client_of(analyst)
    set_quota(study, 0)
    assert check().json()["estimate"]["disk_left"] == 0
    assert check("").status_code == 507
    full = browser.get(f"/studies/{study.pk}/analyses/new").text
    assert "Not enough room" in full and "Ready to queue" not in full
    set_quota(study, None)
    analysis = check("").json()
    assert analysis["waits_for"] == "worker"
    assert "No worker is running" in browser.get(f"/analyses/{analysis['id']}/").text
    form = browser.get(f"/analyses/{analysis['id']}/again").text
    assert all(text in form for text in ("takes turns with 1 other analysis", "MB of disk"))

    compute = steps.compute_in_child
    with monkeypatch.context() as patch:
        patch.setattr(steps, "compute_in_child", lambda *a: (compute(*a), a[3].memory(2 * GB)))
        Worker().run_next("analyses")
    assert Step.objects.get(name="trials/02").memory == pytest.approx(2.2 * GB, rel=0.01)
    run_jobs()
    first = Step.objects.get(name="trials/01")
    stored = files_under([first.analysis.cache.folder(first.key)])
    assert first.written == sum(file.st_size for file in stored) > 0
    after = check().json()["estimate"]
    assert (before["timed"], after["timed"], after["analyses_ahead"]) == (False, True, 0)
    assert after["disk"] == pytest.approx(Step.objects.get(name="result").written, rel=0.05)


def test_times_are_rounded_to_what_is_known():
    said = [roughly(seconds) for seconds in (20, 50, 200, 1000, 3400, 9100, 200_000)]
    about = ["1 minute", "3 minutes", "15 minutes", "1 hour", "3 hours", "2 days"]
    assert said == ["Under a minute", *(f"About {each}" for each in about)]
