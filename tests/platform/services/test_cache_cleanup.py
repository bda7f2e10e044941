"""Cleaning a cache frees what it says, and changes no stored file and no number."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from sylvian.stages.kinematics.planning import KINEMATICS
from sylvian_platform.broker import Lane
from sylvian_platform.models import State, Study
from sylvian_platform.services import cache_cleanup
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.cache_cleanup import clean_cache, reclaimable
from sylvian_platform.services.disk_use import ask_for_cleanup
from sylvian_platform.services.locks import lock
from sylvian_platform.services.quotas import storage_of
from sylvian_workers.work import Worker
from tests.support import components
from tests.support.operations import add_step, cache_entry, keep_house, put


def stored_files(study):
    files = (path for path in study.folder.rglob("*") if path.is_file())
    return {
        path: path.read_bytes() for path in files if not path.is_relative_to(study.folder / "cache")
    }


def tables_of(analysis):
    analysis.refresh_from_db()
    assert analysis.state == State.DONE, analysis.error
    return {path.name: path.read_bytes() for path in analysis.result_folder.glob("tables/*")}


def test_files_reviews_and_numbers_outlast_a_cleanup(
    study, analyst, tmp_path, no_children, monkeypatch
):
    monkeypatch.setattr("sylvian.engine.results.entry_points", lambda group: [])  # the report
    components.import_cohort(study, analyst, tmp_path / "cohort", ["01"])
    first = queue_analysis(study, analyst, components.recipe())
    Worker().drain(Lane.ANALYSES)
    assert sum(clean_cache(study)) == 0  # it is paused for its review
    components.decide(first, "01", analyst, [1])
    Worker().drain(Lane.ANALYSES)
    tables, before = tables_of(first), stored_files(study)
    keep_house()
    promised = ask_for_cleanup(Study.objects.all())
    used = storage_of(study).used

    keep_house()
    found = storage_of(study)
    assert found.freed == promised == used - found.used > 0
    assert (found.reclaimable, found.cleaning) == (0, False)
    assert stored_files(study) == before
    assert components.review_of(first, "01").applied == [1]

    again = queue_analysis(study, analyst, components.recipe())
    Worker().drain(Lane.ANALYSES)
    assert [step.fit != "" for step in again.steps.filter(cached=True)] == [True]
    assert tables and tables_of(again) == tables


def test_only_what_nothing_needs_goes(study):
    def entry(name, **fields):
        folder = cache_entry(study, name)
        step = add_step(study, key=folder.name, **fields)
        return folder, step.analysis

    kept = [entry(state, of=state)[0] for state in (State.QUEUED, State.RUNNING)]
    kept += [entry("ica", fit="f")[0], entry("movements", stage=KINEMATICS.name)[0]]
    kept.append(put(kept[1].with_name(f"{kept[1].name}.a_1.partial") / "half", 5))
    gone = [entry(state, of=state)[0] for state in (State.DONE, State.FAILED)]
    gone.append(put(gone[1].with_name(f"{gone[1].name}.a_1.partial") / "half", 5))
    gone.append(put(study.folder / "cache/cleaned.interrupted/entry/file", 7))
    for hours, fate in ((-1, gone), (1, kept)):
        folder, analysis = entry(f"cancelled {hours}", of=State.CANCELLED)
        analysis.finished = timezone.now() + timedelta(hours=hours)
        analysis.save()
        fate.append(folder)
    assert reclaimable(study) == sum(clean_cache(study)) == 312
    assert all(path.exists() for path in kept)
    assert not any(path.exists() for path in gone)


def test_no_link_leads_a_cleanup_out_of_the_cache(study):
    key = "ab" + "0" * 62
    raw = put(study.folder / "recordings" / key / "raw.fif", 1000)
    entry, cache = cache_entry(study, "linked"), study.folder / "cache"
    (entry / "hard").hardlink_to(raw)
    (entry / "soft").symlink_to(raw)
    (entry / "folder").symlink_to(raw.parent)
    (entry.parent / f"{entry.parent.name}{'1' * 62}").symlink_to(raw.parent)
    (cache / "ab").symlink_to(raw.parents[1])
    (cache / "cleaned.link").symlink_to(raw.parent)
    note = put(cache / "notes" / "readme", 3)
    before = stored_files(study)
    assert sum(clean_cache(study)) == 100
    assert stored_files(study) == before and note.exists() and not entry.exists()


def test_each_turn_looks_again_at_what_is_needed(study, monkeypatch):
    monkeypatch.setattr(cache_cleanup, "ENTRIES_A_TURN", 2)
    entries = [cache_entry(study, str(number)) for number in range(5)]
    turns = clean_cache(study)
    assert [next(turns), next(turns)] == [0, 200]
    wanted = next(entry for entry in entries if entry.exists())
    add_step(study, of=State.QUEUED, key=wanted.name)
    assert sum(turns) == 200
    assert [entry for entry in entries if entry.exists()] == [wanted]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("held", ["study", "analysis"])
def test_a_cleanup_waits_for_steps_that_are_being_laid_out(study, held):
    """Queueing holds the study's lock, and a review's new plan only the analysis's."""
    entry, step = cache_entry(study, "wanted"), add_step(study, of=State.RUNNING)
    asking = threading.Event()

    def notice(execute, sql, *rest):
        if sql.startswith("BEGIN") or ("FOR NO KEY" in sql and f'_{held}"' in sql):
            asking.set()
        return execute(sql, *rest)

    def clean():
        try:
            with connection.execute_wrapper(notice):
                return sum(clean_cache(study))
        finally:
            asking.set()
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            lock(study if held == "study" else step.analysis)
            step.key = entry.name
            step.save()
            cleaning = pool.submit(clean)
            assert asking.wait(120)
        assert cleaning.result() == 0
    assert entry.exists()
