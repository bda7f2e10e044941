"""What workers found out about the quality of recordings."""

from django.db import models

from sylvian_platform.models.jobs import Job
from sylvian_platform.models.recordings import Recording
from sylvian_platform.models.studies import Study


class Assessment(Job):
    """The job that measures a recording and prepares its traces for the viewer."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="assessments")

    def __str__(self) -> str:
        return f"Assessment {self.pk}"

    @property
    def parent(self) -> Study:
        return self.recording.study
