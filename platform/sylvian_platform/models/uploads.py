"""Files on their way in."""

from pathlib import Path

from django.db import models

from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.accounts import User
from sylvian_platform.models.fields import VerbatimJSONField
from sylvian_platform.models.jobs import Job
from sylvian_platform.models.recordings import MAX_PATH, Recording
from sylvian_platform.models.studies import Study


class Batch(Job):
    """Files chosen together. It is `waiting` while they arrive, then the job that imports them."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="batches")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    signature = models.CharField(max_length=64)  # of the list of files, to resume by
    options = VerbatimJSONField(default=dict)  # for each reader that has them
    # "name/subfolder" of a named server folder, if the files are read where they lie.
    server_folder = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return f"Batch {self.pk}"

    @property
    def parent(self) -> Study:
        return self.study

    @property
    def folder(self) -> Path:
        return study_folder(self.study_id) / "uploads" / str(self.pk)


class Verdict(models.TextChoices):
    IMPORTED = "imported"
    DUPLICATE = "duplicate"  # the study has it already
    UNUSED = "unused"  # belongs to no recording so far
    FAILED = "failed"


class Upload(models.Model):
    """One file of a batch."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="uploads")
    path = models.CharField(max_length=MAX_PATH)  # relative, with forward slashes
    size = models.PositiveBigIntegerField()
    received = models.PositiveBigIntegerField(default=0)
    block_digests = models.TextField(blank=True)  # once it has arrived; see `checksums`
    verdict = models.CharField(max_length=10, choices=Verdict, blank=True)
    message = models.TextField(blank=True)
    recording = models.ForeignKey(Recording, models.SET_NULL, null=True, related_name="+")
    format = models.CharField(max_length=50, blank=True)  # of a main file that failed
    options = VerbatimJSONField(default=dict)  # for its reader, over those of the batch
    question = VerbatimJSONField(null=True)  # {"option", "choices"}, if an answer would let it in
    held = models.BooleanField(default=False)  # kept, in case a later batch completes it
    archive = models.ForeignKey("self", models.CASCADE, null=True, related_name="members")
    origin = models.TextField(blank=True)  # the file on the server that `file` is a link to

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.path

    @property
    def file(self) -> Path:
        return self.batch.folder / str(self.pk)

    @property
    def digests_file(self) -> Path:
        """Holds `block_digests` until the last block arrives."""
        return self.file.with_suffix(".digests")
