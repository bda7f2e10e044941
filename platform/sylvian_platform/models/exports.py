"""Copies of a study's data for use elsewhere."""

from django.db import models

from sylvian_platform.models.jobs import Job
from sylvian_platform.models.studies import Study


class Export(Job):
    """The job that writes a de-identified BIDS dataset."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="exports")

    def __str__(self) -> str:
        return f"Export {self.pk}"

    @property
    def parent(self) -> Study:
        return self.study
