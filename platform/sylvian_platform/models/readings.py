"""Jobs that read a stored file in another way."""

from django.db import models

from sylvian_platform.models.fields import VerbatimJSONField
from sylvian_platform.models.jobs import Job
from sylvian_platform.models.recordings import Recording
from sylvian_platform.models.studies import Study
from sylvian_platform.models.uploads import Upload


class Reread(Job):
    """The job that changes how a recording reads. The change applies only if it can be read so.

    It either sets `options`, or puts `attachment` in place of the recording's own files of that
    kind, or with `undo` brings those back.
    """

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="rereads")
    options = VerbatimJSONField(null=True)
    attachment = models.ForeignKey(Recording, models.SET_NULL, null=True, related_name="+")
    role = models.CharField(max_length=50, blank=True)  # the attachment's, which may be deleted
    undo = models.BooleanField(default=False)
    displaced = models.JSONField(default=list)  # the own files that made way, as `RecordingFile`s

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
    recording = models.ForeignKey(Recording, models.CASCADE, null=True, related_name="previews")
    upload = models.ForeignKey(Upload, models.CASCADE, null=True, related_name="previews")
    options = VerbatimJSONField(default=dict)
    excerpt_json = models.TextField(blank=True)  # a `sylvian.io.excerpts.Excerpt`

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Preview {self.pk}"

    @property
    def parent(self) -> Study:
        return self.study
