"""Links to one result for people with no account. Only a link's SHA-256 digest is stored."""

from django.db import models
from django.utils import timezone

from sylvian_platform.models.accounts import User
from sylvian_platform.models.analyses import Analysis


class ShareLinkQuerySet(models.QuerySet["ShareLink"]):
    def working(self) -> "ShareLinkQuerySet":
        return self.filter(revoked=None, expires__gt=timezone.now())


class ShareLink(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="shares")
    digest = models.CharField(max_length=64, unique=True)
    label = models.CharField(max_length=200, blank=True)  # whom it is for; its holder never sees it
    with_subjects = models.BooleanField(default=False)  # under pseudonyms
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField()
    revoked = models.DateTimeField(null=True)
    last_opened = models.DateTimeField(null=True)

    objects = ShareLinkQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"link {self.pk} ({self.label})" if self.label else f"link {self.pk}"

    @property
    def state(self) -> str:
        if self.revoked:
            return "revoked"
        return "active" if self.expires > timezone.now() else "expired"
