"""Subjects and their sessions."""

from django.db import models

from sylvian_platform.models.studies import Study

MAX_LABEL = 100


class Subject(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="subjects")
    label = models.CharField(max_length=MAX_LABEL)  # without "sub-"
    metadata = models.JSONField(default=dict)  # column of a participants table -> value
    exclusion = models.TextField(blank=True)  # why analyses leave it out, if they do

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
