"""A database that a released Sylvian wrote opens whole."""

import hashlib
import json
from importlib.resources import files

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from sylvian_platform.models import Recording, Study, User
from tests.support.pages import Page, url

FIRST = [("sylvian_platform", "0001_initial")]
CONTENTS = {"kind": "recording", "sfreq": 250.0, "n_samples": 500, "channels": {"Cz": "eeg"}}
# Labs have applied these, so a change would never reach them. Add a line at each release.
RELEASED = {
    "0001_initial": "24dbe312c19cedc2",
    "0002_real_data": "dc3d8e0334261ae1",
    "0003_sharing": "c6fa27d8eaa2cf88",
    "0004_attempt_counts": "70a11e669ac9ef6b",
    "0005_components": "ce356463c342830b",
    "0006_coregistration": "b6c01aa30cfa83c8",
    "0007_productions": "d4d8d7d9ab23e86d",
    "0008_operations": "5a27637b014a0f51",
    "0009_locked_recipes": "37ba499568f70168",
}


def test_no_released_migration_is_edited():
    folder = files("sylvian_platform.migrations")
    texts = {name: (folder / f"{name}.py").read_text("utf-8") for name in RELEASED}
    found = {name: hashlib.sha256(text.encode()).hexdigest()[:16] for name, text in texts.items()}
    assert found == RELEASED, "Undo the change, and add a migration instead."


def test_no_migration_is_missing(db):
    call_command("makemigrations", "--check", "--dry-run", verbosity=0)


@pytest.mark.django_db(transaction=True)
def test_records_of_the_first_format_survive(data_folder, client):
    MigrationExecutor(connection).migrate(FIRST)
    old = MigrationExecutor(connection).loader.project_state(FIRST).apps
    user = old.get_model("sylvian_platform.User").objects.create(email="owner@example.org")
    study = old.get_model("sylvian_platform.Study").objects.create(name="Covert speech")
    study.memberships.create(user=user, role="owner")
    session = study.subjects.create(label="01").sessions.create(label="a")
    for name, removed in (("kept.con", None), ("removed.con", "2026-01-01T00:00Z")):
        recording = study.recordings.create(
            session=session,
            task="covert",
            name=name,
            format="kit",
            options={"slope": "+"},
            contents_json=json.dumps(CONTENTS | {"events": {"pa": 30}}),
            removed=removed,
        )
        recording.files.create(path=name, role="main", sha256=name.ljust(64, "0"), size=9)
    batch = study.batches.create(created_by=user, state="done")
    batch.uploads.create(path="lost.con", size=9, verdict="failed", message="Cut short.", held=True)

    call_command("migrate", verbosity=0)

    [kept] = Recording.objects.analysable()
    source = kept.as_input()
    assert (source.subject, source.session, source.task) == ("01", "a", "covert")
    assert (source.options, source.contents.events) == ({"slope": "+"}, {"pa": 30})
    client.force_login(User.objects.get())
    study = Study.objects.get()
    for name, record, expected in [
        ("data", study, "kept.con"),
        ("subject", kept.session.subject, "kept.con"),
        ("quality", study, "kept.con"),
        ("data-trash", study, "removed.con"),
        ("data-batch", batch, "Cut short."),
        ("recording", kept, "pa"),
    ]:
        assert expected in Page(client.get(url(name, record))).text
