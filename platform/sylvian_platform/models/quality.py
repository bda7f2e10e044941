"""What workers found out about the quality of recordings."""

from functools import cached_property
from pathlib import Path

from django.db import models

from sylvian.quality.report import Summary
from sylvian.quality.store import Store
from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.jobs import Job
from sylvian_platform.models.recordings import Recording
from sylvian_platform.models.studies import Study


class Assessment(Job):
    """The job that measures a recording and prepares its traces for the viewer.

    A recording has one, which is queued again when its store is missing or out of date.
    """

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="assessments")
    key = models.CharField(max_length=64, blank=True)  # see `sylvian.quality.store.store_key`
    summary_json = models.TextField(blank=True)  # once it is done
    awaited = models.DateTimeField(null=True)  # when someone last asked whether it is done

    class Meta:
        constraints = [models.UniqueConstraint(fields=["recording"], name="one_assessment")]

    def __str__(self) -> str:
        return f"Assessment {self.pk}"

    @property
    def parent(self) -> Study:
        return self.recording.study

    @cached_property
    def store(self) -> Store:
        return Store(quality_folder(self.recording) / self.key)

    @cached_property
    def summary(self) -> Summary:
        return Summary.model_validate_json(self.summary_json)


def quality_folder(recording: Recording) -> Path:
    return study_folder(recording.study_id) / "quality" / str(recording.pk)
