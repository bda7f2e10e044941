"""Records in bulk, with no files behind them, for tests of long lists."""

import json
from datetime import timedelta
from types import SimpleNamespace

from django.db.models import F, OuterRef, Subquery
from django.utils import timezone

from sylvian.io.inputs import Contents
from sylvian.quality.store import store_key
from sylvian_platform import models
from tests.support.pages import CHANNELS

TASKS = ("covert", "viewing")
RUNS = 5  # of each task, so that a subject has ten recordings
_FACTS = {"kind": "recording", "sfreq": 250, "n_samples": 75_000, "channels": CHANNELS}
CONTENTS = Contents(**_FACTS, events={"pa": 30, "ta": 31}).model_dump_json()


def fill_study(user, n_recordings, n_analyses):
    """Other kinds of record are a tenth as many as the analyses, and at least two."""
    study = models.Study.objects.create(name=f"{n_recordings} recordings")
    study.memberships.create(user=user, role="owner")
    several = range(max(n_analyses // 10, 2))
    recordings = _add_recordings(study, n_recordings, len(several))
    read = [
        {"folder": str(each.folder), "files": [{"path": each.name}]}
        for each in (recordings[0], recordings[-1])
    ]
    by_user = {"study": study, "created_by": user}
    plan = {"recipe_json": "{}", "plan_json": json.dumps({"inputs": read})}
    analyses = _make(
        models.Analysis(name=f"Run {n}", pipeline="lateralization", state=state, **by_user, **plan)
        for n, state in enumerate(["running", *["done"] * (n_analyses - 1)])
    )
    link = models.Analysis.recordings.through
    _make(link(analysis=a, recording=recordings[end]) for a in analyses for end in (0, -1))
    _make(models.Activity(study=study, user=user, action="run", analysis=a) for a in analyses)
    _make(models.Notice(study=study, user=user, state="done", analysis=a) for a in analyses)
    _make(models.Export(state="done", **by_user) for _ in several)
    _make(models.Batch(state="done", finished=timezone.now(), **by_user) for _ in several)
    last = analyses[-1]
    lasting = {"created_by": user, "expires": timezone.now() + timedelta(days=1)}
    _make(models.ShareLink(analysis=last, digest=f"{last.pk}-{n}", **lasting) for n in several)
    _make(models.Comment(analysis=last, author=user, text="Clear.") for _ in several)
    (last.result_folder / "tables").mkdir(parents=True)
    for part in ("recipe.yaml", "provenance.json", "methods.md"):
        (last.result_folder / part).touch()
    summary = {"format_version": 1, "headline": "Left of right.", "subjects": ["1"]}
    (last.result_folder / "summary.json").write_text(json.dumps(summary))
    return study


def spread(study, user, n_studies):
    """Deal out the study's subjects and analyses. It keeps 30 subjects and two analyses."""
    others = _make(models.Study(name=f"Study {n}") for n in range(1, n_studies))
    _make(models.Membership(study=each, user=user, role="owner") for each in others)
    dealt = others[0].pk + F("pk") % len(others)
    study.subjects.exclude(label__in=[str(n) for n in range(1, 31)]).update(study=dealt)
    study.analyses.filter(state="done").exclude(pk=study.analyses.first().pk).update(study=dealt)
    of_session = models.Session.objects.filter(pk=OuterRef("session")).values("subject__study")
    study.recordings.update(study=Subquery(of_session))


def _add_recordings(study, count, n_trashed):
    labels = range(1, count // (RUNS * len(TASKS)) + 1)
    subjects = _make(models.Subject(study=study, label=str(label)) for label in labels)
    sessions = _make(models.Session(subject=each) for each in subjects)

    def recording(session, task, run, **more):
        name = f"sub-{session.subject.label}_task-{task}_run-{run}_meg.fif"
        fields = {"task": task, "run": str(run), "name": name, "contents_json": CONTENTS}
        return models.Recording(study=study, session=session, format="fif", **fields, **more)

    runs = range(1, RUNS + 1)
    held = [recording(each, task, run) for each in sessions for task in TASKS for run in runs]
    held += [recording(sessions[0], "old", n, removed=timezone.now()) for n in range(n_trashed)]
    recordings = _make(held)
    files = _make(
        models.RecordingFile(
            recording=each, path=each.name, role="main", sha256=f"{each.pk:064}", size=1 + n % 97
        )
        for n, each in enumerate(recordings)
    )
    keys = (store_key(SimpleNamespace(format="fif", options={}, files=[each])) for each in files)
    _make(
        models.Assessment(recording=each, key=key, state="queued")
        for each, key in zip(recordings, keys, strict=True)
    )
    return recordings


def _make(records):
    records = list(records)
    return type(records[0]).objects.bulk_create(records)
