"""Recordings and their files."""

import uuid
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from django.db import models

from sylvian.io.formats import TABLE
from sylvian.io.inputs import ATTACHMENTS, SUPPORT, Contents, Input, InputFile
from sylvian.io.marks import Marks
from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.accounts import User
from sylvian_platform.models.fields import VerbatimJSONField
from sylvian_platform.models.studies import Study
from sylvian_platform.models.subjects import MAX_LABEL, Session, TrashedSubject

if TYPE_CHECKING:
    from sylvian_platform.models.readings import Reread

MAX_PATH = 1000
# Each has an index, so that a list reads no recording's description to learn these.
SIMULATED = models.Q(contents_json__contains='"simulated":true')
WARNED = models.Q(contents_json__contains='"warnings":["')


class RecordingQuerySet(models.QuerySet["Recording"]):
    def current(self) -> "RecordingQuerySet":
        """All that is not in the trash or replaced, ready to be shown or turned into inputs."""
        kept = self.filter(removed=None)
        return kept.select_related("session__subject").prefetch_related("files")

    def attachments(self) -> "RecordingQuerySet":
        return self.current().filter(format__in=ATTACHMENTS)

    def with_signals(self) -> "RecordingQuerySet":
        """Recordings and epochs, empty rooms and excluded ones too."""
        return self.current().exclude(format__in=(*ATTACHMENTS, TABLE))

    def trashed(self) -> "RecordingQuerySet":
        return self.filter(removed__isnull=False, replaced_by=None)

    def with_trials(self) -> "RecordingQuerySet":
        """Recordings, epochs and tables that a new analysis takes unless they are excluded."""
        return self.current().exclude(format__in=ATTACHMENTS).filter(empty_room=False)

    def analysable(self) -> "RecordingQuerySet":
        """Those that a new analysis takes."""
        kept = self.with_trials().filter(exclusion="")
        return kept.filter(models.Q(session=None) | models.Q(session__subject__exclusion=""))

    def support(self) -> "RecordingQuerySet":
        """Those without trials that a new analysis may draw on: empty rooms, anatomy, onsets."""
        kept = self.current().filter(exclusion="")
        return kept.filter(models.Q(format__in=SUPPORT) | models.Q(empty_room=True))


class Recording(models.Model):
    """A recording, epochs file, table or attachment. Its files never change; its labels may."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="recordings")
    # A table has no session: it names its own subjects.
    session = models.ForeignKey(Session, models.RESTRICT, null=True, related_name="recordings")
    subject_guessed = models.BooleanField(default=False)  # the name had none, so it was numbered
    labels_proposed = models.BooleanField(default=False)  # read from its name, and not confirmed
    empty_room = models.BooleanField(default=False)
    exclusion = models.TextField(blank=True)  # why analyses leave it out, if they do
    marks = VerbatimJSONField(default=dict)  # see `sylvian.io.marks`
    task = models.CharField(max_length=MAX_LABEL, blank=True)
    run = models.CharField(max_length=MAX_LABEL, blank=True)
    name = models.CharField(max_length=255)  # of the main file
    format = models.CharField(max_length=50)
    options = VerbatimJSONField(default=dict)  # for the reader
    contents_json = models.TextField()  # text, because a JSON column may reorder the channels
    folder_name = models.UUIDField(default=uuid.uuid4, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    removed = models.DateTimeField(null=True)  # kept for the results that used it
    removed_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    removed_with = models.ForeignKey(
        TrashedSubject, models.SET_NULL, null=True, related_name="recordings"
    )
    replaced_by = models.ForeignKey("self", models.SET_NULL, null=True, related_name="replaces")

    objects = RecordingQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["study", "removed"], condition=SIMULATED, name="simulated_data"),
            models.Index(fields=["study", "removed"], condition=WARNED, name="data_with_warnings"),
        ]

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
    def subject_exclusion(self) -> str:
        return self.session.subject.exclusion if self.session else ""

    @property
    def is_attachment(self) -> bool:
        return self.format in ATTACHMENTS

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
            empty_room=self.empty_room,
            marks=Marks.model_validate(self.marks),
        )


class RecordingFile(models.Model):
    recording = models.ForeignKey(Recording, models.CASCADE, related_name="files")
    path = models.CharField(max_length=MAX_PATH)  # as uploaded, inside the recording's folder
    role = models.CharField(max_length=50)
    origin = models.TextField(blank=True)  # the file on the server, if it is read in place
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["id"]  # the main file first

    def __str__(self) -> str:
        return self.path
