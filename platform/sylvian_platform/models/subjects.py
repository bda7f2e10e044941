"""Subjects and their sessions."""

from django.db import models

from sylvian.io.names import EMPTY_ROOM
from sylvian_platform.models.accounts import User
from sylvian_platform.models.studies import Study

MAX_LABEL = 100
# Someone has said something about it, so it stays when it has no files.
DESCRIBED = models.Q(listed=True) | ~models.Q(metadata={}, notes="", exclusion="")


class SubjectQuerySet(models.QuerySet["Subject"]):
    def participants(self) -> "SubjectQuerySet":
        """The people of the study: not the empty room, nor those left only in the trash."""
        sessions = Session.objects.filter(subject=models.OuterRef("pk"))
        with_data = sessions.filter(recordings__isnull=False, recordings__removed=None)
        return self.exclude(label=EMPTY_ROOM).filter(DESCRIBED | models.Exists(with_data))


class Details(models.Model):
    """What people say about a subject."""

    metadata = models.JSONField(default=dict)  # column of a participants table -> value
    notes = models.TextField(blank=True)
    exclusion = models.TextField(blank=True)  # why analyses leave it out, if they do
    listed = models.BooleanField(default=False)  # by a participants table, or added by hand

    class Meta:
        abstract = True


class Subject(Details):
    study = models.ForeignKey(Study, models.CASCADE, related_name="subjects")
    label = models.CharField(max_length=MAX_LABEL)  # without "sub-"

    objects = SubjectQuerySet.as_manager()

    class Meta:
        ordering = ["label"]
        constraints = [models.UniqueConstraint(fields=["study", "label"], name="distinct_subjects")]

    def __str__(self) -> str:
        return self.label


class TrashedSubject(Details):
    """A deleted subject's details, kept apart so that whoever gets its label next has none."""

    subject = models.ForeignKey(Subject, models.CASCADE, related_name="trashed")
    removed = models.DateTimeField()
    removed_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Subject {self.subject}"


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
