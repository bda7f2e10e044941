"""Subjects, sessions, recordings and their files."""

import uuid
from functools import cached_property
from pathlib import Path

from django.db import models

from sylvian.io.inputs import Contents, Input, InputFile
from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.jobs import Job
from sylvian_platform.models.studies import Study

MAX_LABEL = 100
MAX_PATH = 1000


class Subject(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="subjects")
    label = models.CharField(max_length=MAX_LABEL)  # without "sub-"

    class Meta:
        ordering = ["label"]
        constraints = [models.UniqueConstraint(fields=["study", "label"], name="distinct_subjects")]

    def __str__(self) -> str:
        return self.label


class Session(models.Model):
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="sessions")
    label = models.CharField(max_length=MAX_LABEL, blank=True)  # empty where files name none

    class Meta:
        ordering = ["label"]
        constraints = [
            models.UniqueConstraint(fields=["subject", "label"], name="distinct_sessions")
        ]

    def __str__(self) -> str:
        return self.label


class RecordingQuerySet(models.QuerySet["Recording"]):
    def current(self) -> "RecordingQuerySet":
        """Those that a new analysis takes, ready to be shown or turned into inputs."""
        kept = self.filter(removed=None)
        return kept.select_related("session__subject").prefetch_related("files")


class Recording(models.Model):
    """A recording, epochs file or table. Its files never change; its labels and options may."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="recordings")
    # A table has no session: it names its own subjects.
    session = models.ForeignKey(Session, models.RESTRICT, null=True, related_name="recordings")
    subject_guessed = models.BooleanField(default=False)  # the name had none, so it was numbered
    task = models.CharField(max_length=MAX_LABEL, blank=True)
    run = models.CharField(max_length=MAX_LABEL, blank=True)
    name = models.CharField(max_length=255)  # of the main file
    format = models.CharField(max_length=50)
    options = models.JSONField(default=dict)  # for the reader
    contents_json = models.TextField()  # text, because a JSON column may reorder the channels
    folder_name = models.UUIDField(default=uuid.uuid4, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    removed = models.DateTimeField(null=True)  # kept for the results that used it
    replaced_by = models.ForeignKey("self", models.SET_NULL, null=True, related_name="replaces")

    objects = RecordingQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> Path:
        return study_folder(self.study_id) / "recordings" / self.folder_name.hex

    @cached_property
    def contents(self) -> Contents:
        return Contents.model_validate_json(self.contents_json)

    @property
    def subject_label(self) -> str:
        return self.session.subject.label if self.session else ""

    @property
    def session_label(self) -> str:
        return self.session.label if self.session else ""

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files.all())

    @property
    def last_reread(self) -> "Reread | None":
        """The latest change of reader options: `active` while it is read, or with an `error`."""
        return next(reversed(self.rereads.all()), None)  # works from a prefetch

    def as_input(self) -> Input:
        return Input(
            format=self.format,
            folder=self.folder,
            files=[
                InputFile(path=file.path, role=file.role, sha256=file.sha256, size=file.size)
                for file in self.files.all()
            ],
            contents=self.contents,
            subject=self.subject_label or None,
            session=self.session_label or None,
            task=self.task or None,
            run=self.run or None,
            options=self.options,
        )


class RecordingFile(models.Model):
    recording = models.ForeignKey(Recording, models.CASCADE, related_name="files")
    path = models.CharField(max_length=MAX_PATH)  # as uploaded, inside the recording's folder
    role = models.CharField(max_length=50)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["id"]  # the main file first

    def __str__(self) -> str:
        return self.path


class Reread(Job):
    """The job that reads a recording with other options, which apply only if that succeeds."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="rereads")
    options = models.JSONField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Reading {self.recording} again"

    @property
    def parent(self) -> Study:
        return self.recording.study
