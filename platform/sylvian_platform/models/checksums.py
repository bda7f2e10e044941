"""What the files of results and exports held when they were written."""

from django.db import models

from sylvian_platform.models.analyses import Analysis
from sylvian_platform.models.exports import Export


class Checksums(models.Model):
    """Of one result or one export. Recordings and uploads carry their own."""

    analysis = models.OneToOneField(Analysis, models.CASCADE, null=True, related_name="+")
    export = models.OneToOneField(Export, models.CASCADE, null=True, related_name="+")
    files = models.JSONField()  # path in the result -> SHA-256. An export's one path is empty
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name_plural = "checksums"

    def __str__(self) -> str:
        return f"Checksums of {self.analysis or self.export}"
