"""Copies of a study's data for use elsewhere."""

from functools import cached_property
from pathlib import Path

from django.db import models

from sylvian.bids.report import Report
from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.accounts import User
from sylvian_platform.models.jobs import Job
from sylvian_platform.models.studies import Study


class Export(Job):
    """The job that writes a de-identified BIDS dataset."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="exports")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    plan_json = models.TextField(default="")  # its inputs, as they were when it was queued
    report_json = models.TextField(default="")
    simulated = models.BooleanField(default=False)
    n_recordings = models.PositiveIntegerField(default=0)  # that it was asked to write
    n_failed = models.PositiveIntegerField(default=0)  # recordings and attachments
    size = models.PositiveBigIntegerField(default=0)  # an estimate, until it is done

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Export {self.pk}"

    @property
    def parent(self) -> Study:
        return self.study

    @property
    def file(self) -> Path:
        return study_folder(self.study_id) / "exports" / f"{self.pk}.zip"

    @cached_property
    def report(self) -> Report:
        """Empty until it is done."""
        return Report.model_validate_json(self.report_json or "{}")
