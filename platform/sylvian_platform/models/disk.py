"""How much of the disk each study takes, as last measured."""

from django.db import models

from sylvian_platform.models.studies import Study

# The folders of a study that are counted apart. A file with links in several counts in the first.
FOLDERS = ("recordings", "uploads", "results", "cache")
PARTS = (*FOLDERS, "other")


class DiskUse(models.Model):
    """In bytes. Uploads that had not ended are left out, and counted at their announced size."""

    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="disk_use")
    recordings = models.BigIntegerField(default=0)
    uploads = models.BigIntegerField(default=0)
    results = models.BigIntegerField(default=0)
    cache = models.BigIntegerField(default=0)
    other = models.BigIntegerField(default=0)
    reclaimable = models.BigIntegerField(default=0)  # what cleaning the cache would free
    measured = models.DateTimeField(null=True)  # when the walk began
    removals = models.PositiveIntegerField(default=0)  # of files, since then
    cleanup_asked = models.DateTimeField(null=True)  # until it is done
    cleaned = models.DateTimeField(null=True)
    freed = models.BigIntegerField(default=0)  # by that clean-up

    def __str__(self) -> str:
        return f"Disk use of study {self.pk}"
