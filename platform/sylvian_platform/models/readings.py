"""Jobs that read a stored file in another way."""

from django.db import models

from sylvian_platform.models.jobs import Job
from sylvian_platform.models.recordings import Recording
from sylvian_platform.models.studies import Study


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


class Preview(Job):
    """The job that shows what reader options would give, and changes nothing."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="previews")

    def __str__(self) -> str:
        return f"Preview {self.pk}"

    @property
    def parent(self) -> Study:
        return self.study
