"""What has happened in a study, and what a person should hear about."""

from django.db import models

from sylvian_platform.models.accounts import User
from sylvian_platform.models.analyses import Analysis
from sylvian_platform.models.exports import Export
from sylvian_platform.models.jobs import State
from sylvian_platform.models.studies import Role, Study
from sylvian_platform.models.uploads import Batch


class Action(models.TextChoices):
    UPLOAD = "upload"
    RUN = "run"
    REVIEW = "review"
    DOWNLOAD = "download"
    SHARE = "share"
    MEMBER = "member"
    EXPORT = "export"
    DELETION = "deletion"
    LOCK = "lock"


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


class Follower(models.Model):
    """Someone who retried an analysis, and so hears of its end as its creator does."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="followers")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return f"{self.user} follows {self.analysis}"


class Notice(models.Model):
    """The end of an analysis, import or export, or a call to review components.

    The row is also its e-mail's place in line.
    """

    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    study = models.ForeignKey(Study, models.CASCADE, related_name="+")
    analysis = models.ForeignKey(Analysis, models.CASCADE, null=True, related_name="notices")
    batch = models.ForeignKey(Batch, models.CASCADE, null=True, related_name="notices")
    export = models.ForeignKey(Export, models.CASCADE, null=True, related_name="+")
    state = models.CharField(max_length=10, choices=State)  # that the job ended in, or `waiting`
    text = models.TextField()  # it is mailed, so it names no subject, file or finding
    read = models.BooleanField(default=False)
    mail_due = models.DateTimeField(null=True, db_index=True)  # None once sent or given up
    mail_attempts = models.PositiveSmallIntegerField(default=0)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text
