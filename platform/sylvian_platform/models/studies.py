"""Studies, and who may do what in them."""

from pathlib import Path

from django.db import models

from sylvian_platform.data_folder import study_folder
from sylvian_platform.models.accounts import User
from sylvian_platform.models.jobs import Job


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"  # sees analyses and their results, but no recordings
    ANALYST = "analyst"  # uploads and corrects recordings, and runs analyses
    OWNER = "owner"  # manages the study and its members

    def includes(self, other: str) -> bool:
        return Role.values.index(self) >= Role.values.index(other)


class Study(models.Model):
    name = models.CharField(max_length=200)
    created = models.DateTimeField(auto_now_add=True)
    quota = models.PositiveBigIntegerField(null=True)  # bytes; None for the server's default

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> Path:
        return study_folder(self.pk)

    @property
    def is_demo(self) -> bool:
        return hasattr(self, "demo")

    @property
    def preparing(self) -> bool:
        """Whether this is a demo whose cohort is still being simulated or imported."""
        return self.is_demo and self.demo.active


class Membership(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_role_a_study")]

    def __str__(self) -> str:
        return f"{self.user} is {self.role} of {self.study}"


class Demo(Job):
    """The job that fills a study with a simulated cohort and queues its analysis."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="demo")
    pipeline = models.CharField(max_length=100, unique=True)

    def __str__(self) -> str:
        return f"Demo of {self.pipeline}"

    @property
    def parent(self) -> Study:
        return self.study
