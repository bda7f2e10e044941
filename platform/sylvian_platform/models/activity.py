"""What has happened in a study, and what a person should hear about."""

from django.db import models

from sylvian_platform.models.accounts import User
from sylvian_platform.models.analyses import Analysis
from sylvian_platform.models.studies import Role, Study


class Action(models.TextChoices):
    UPLOAD = "upload"
    RUN = "run"
    DOWNLOAD = "download"
    SHARE = "share"
    MEMBER = "member"


class Activity(models.Model):
    """One line of a study's log. It is never changed."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="activities")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    action = models.CharField(max_length=10, choices=Action)
    text = models.TextField()
    analysis = models.ForeignKey(Analysis, models.SET_NULL, null=True, related_name="+")
    seen_by = models.CharField(max_length=10, choices=Role, default=Role.VIEWER)  # the least role
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "activities"

    def __str__(self) -> str:
        return self.text


class Notice(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    text = models.TextField()
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text
