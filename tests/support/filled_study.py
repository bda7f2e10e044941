"""A study with records of every kind and state, and the values by which requests name them."""

import os
import shutil
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian.bids.plan import ExportOptions
from sylvian.io.result_tables import write_result_table
from sylvian_platform import models
from sylvian_platform.checksums import combine
from sylvian_platform.services import analyses, exports, previews, readings, trash, uploads
from sylvian_platform.services.locked_recipes import lock_recipe
from sylvian_platform.services.scheduling import advance
from sylvian_platform.services.tokens import create_token
from tests.support import components, coregistration, fixtures, imports, productions
from tests.support.api_calls import rolled_back
from tests.support.holdings import chosen
from tests.support.jobs import import_files, run_jobs
from tests.support.pages import add_recording, fail_subject
from tests.support.result_views import planted_table
from tests.support.review import undecided_cnt

RECIPE = {"analysis": "lateralization", "clusters": {"permutations": 100}}


@contextmanager
def lasting_install(django_db_blocker, tmp_path_factory):
    """A folder and a database for all tests of a module."""
    folder = tmp_path_factory.mktemp("lab")
    with django_db_blocker.unblock(), rolled_back(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYLVIAN_DATA_DIR", str(folder / "data"))
        patch.setenv("SYLVIAN_IMPORT_FOLDERS", f"meg={folder / 'meg'}")
        (folder / "data").mkdir()
        fixtures.no_children.__wrapped__(patch)
        yield folder


def fill(study, owner, member, folder):
    """The name of a path parameter or a key of a body -> values that are valid for it."""
    known = {"study_id": [study.pk], "study": [study.pk], "email": [member.email, "c@example.org"]}
    known |= _add_data(study, owner, folder)
    reviewed = _add_reviews(study, owner, folder)
    known |= _add_analyses(study, owner, known.pop("table"), known["recording_id"][0])
    known |= reviewed | {"analysis_id": known["analysis_id"] + reviewed["analysis_id"]}
    spoken = _add_productions(study, owner, folder)
    known |= spoken | {key: known[key] + spoken[key] for key in ("analysis_id", "revision")}
    head = coregistration.standing(study, "21")
    known["subject_id"].append(head.head.subject.pk)
    known["revision"].append(head.revision)
    known |= {"shift": [[0, 1, 0]], "turn": [[1, 0, 0]], "scale": [0.99]}
    return known | _add_sharing(study, owner, known["analysis_id"][0])


def _add_data(study, owner, folder):
    files = {
        "sub-01_task-covert_raw.fif": imports.fif(1),
        "sub-02_ses-a_task-covert_raw.fif": imports.fif(2),
        "sub-01_task-covert.wav": imports.wav(),
        "cues.tsv": imports.events(),
    }
    (folder / "meg").mkdir()
    paths = {name: folder / "meg" / name for name in files}
    for name, path in paths.items():
        path.write_bytes(files[name])
    paths["wpli.tsv"] = folder / "wpli.tsv"
    write_result_table(planted_table(3, fine=()), paths["wpli.tsv"])
    paths["asks.cnt"] = undecided_cnt(folder / "asks.cnt")
    sent = list(import_files(study, owner, paths).values())
    first, second, sound, cues, table, _ = (upload.recording for upload in sent)
    readings.apply_attachment(cues, [first])
    run_jobs()
    preview = previews.preview_recording(first, {})
    export = exports.queue_export(study, owner, ExportOptions())
    run_jobs()
    trashed = add_recording(study, "03")
    trashed_subject = trashed.session.subject
    trash.move_to_trash(study, owner, chosen(trashed_subject))
    waiting = uploads.open_batch(study, owner, [("empty.fif", 0)])
    arriving = uploads.open_batch(study, owner, [("next.fif", 1000)])
    return {
        "table": table.pk,
        "recording_id": [each.pk for each in (first, cues, sound, table, trashed)],
        "subject_id": [first.session.subject_id],
        "session_id": [second.session_id],
        "batch_id": [sent[0].batch_id, waiting.pk],
        "upload_id": [arriving.uploads.get().pk],
        "preview_id": [preview.pk],
        "export_id": [export.pk],
        "recordings": [[first.pk], [table.pk], [trashed.pk]],
        "subjects": [[], [], [trashed_subject.pk]],
        "changes": [[{"id": first.pk, "subject": "04", "task": "overt"}]],
        "pattern": ["sub-{subject}_task-{task}"],
        "files": [[{"path": "a/b.fif", "size": 10}]],
        "checksums": [{"empty.fif": combine("")}],
        "folder": ["meg"],
        "options": [{}, {"shortest_event": 2}],
        "path": ["asks.cnt", "summary.json"],
        "paths": [["asks.cnt"]],
        "role": ["viewer", "analyst", "events"],
        "add": [{"channels": ["C3"], "spans": [{"onset": 1, "duration": 1}]}],
        "metadata": [{"age": 30, "site": "Oxford"}],
        **{key: ["x1"] for key in ("label", "reason", "notes", "task", "text")},
    }


def _add_analyses(study, owner, table, recording):
    done = analyses.queue_analysis(study, owner, RECIPE, [table])
    run_jobs()
    other = analyses.queue_analysis(study, owner, RECIPE, [table])
    other.steps.update(state="done")
    advance(other)
    shutil.copytree(done.result_folder, other.result_folder)
    done.recordings.add(recording)
    return {
        "analysis_id": [done.pk],
        "other_id": [other.pk],
        "step_id": [done.steps.first().pk],
        "recipe": [RECIPE],
        "name": ["lateralization-index"],  # a figure's, which will do for anything
        "format": ["json"],
        "kind": ["lateralization"],
    }


def _add_reviews(study, owner, folder):
    """One analysis that waits, and a finished one whose subject has been reviewed since."""
    ids = [each.pk for each in components.import_cohort(study, owner, folder / "ica", ["21"])]
    waiting = analyses.queue_analysis(study, owner, components.recipe(seed=2), ids)
    finished = analyses.queue_analysis(study, owner, components.recipe("accept"), ids)
    run_jobs()
    components.decide(finished, "21", owner, [12])
    return {
        "analysis_id": [waiting.pk, finished.pk],
        "key": ["detection"],  # a follow-up of the finished one
        "subject_label": ["21"],
        "component": [1],
        "remove": [[1], {}],  # components, or marks
        "revision": [components.review_of(waiting, "21").revision],
    }


def _add_productions(study, owner, folder):
    """The failed analysis. It has the movements of the subject whose components are reviewed."""
    (spoken,) = productions.import_speakers(study, owner, folder / "ema", ["21"])
    failed = analyses.queue_analysis(study, owner, productions.RECIPE, [spoken.pk])
    productions.find_movements(failed)
    analyses.cancel_analysis(failed)
    others = [add_recording(study, n, **spoken.contents.model_dump()) for n in ("11", "12")]
    failed.recordings.add(*others)
    analyses.retry_analysis(failed)
    fail_subject(failed, "11", "Too few movements.")
    found = productions.speaker_of(failed, "21")
    trash.move_to_trash(study, owner, chosen(spoken))  # out of the way of that subject's head
    return {
        "analysis_id": [found.analysis.pk],
        "trial_set": [1],
        "rejected": [[{"production": 1, "reason": "Pause"}]],
        "revision": [found.revision({})],
    }


def _add_sharing(study, owner, analysis_id):
    create_token(owner, name="Notebook", scope="read", study=study, days=1)
    made = {"created_by": owner, "expires": timezone.now() + timedelta(days=1)}
    made["digest"] = os.urandom(32).hex()
    records = {
        "lock_id": lock_recipe(study, owner, RECIPE),
        "token_id": owner.tokens.first(),
        "invitation_id": study.invitations.create(email="new@example.org", role="viewer", **made),
        "share_id": models.ShareLink.objects.create(analysis_id=analysis_id, **made),
        "comment_id": models.Comment.objects.create(
            analysis_id=analysis_id, author=owner, text="Clear."
        ),
        "preset_id": models.Preset.objects.create(
            name="Usual", recipe_json='{"analysis": "lateralization"}', created_by=owner
        ),
    }
    return {key: [record.pk] for key, record in records.items()} | {
        "scope": ["read"],
        "mail": [False],
        "gigabytes": [500],
    }
