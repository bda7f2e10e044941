"""API tokens. Only a token's SHA-256 digest is stored."""

from django.db import models
from django.utils import timezone

from sylvian_platform.models.accounts import User
from sylvian_platform.models.studies import Study


class Scope(models.TextChoices):
    """What a token may do, of all that its user's role allows."""

    READ = "read", "Read only"
    UPLOAD = "upload", "Upload only"
    FULL = "full", "Full access"


class ApiToken(models.Model):
    """Deleted when it is revoked."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    scope = models.CharField(max_length=10, choices=Scope, default=Scope.FULL)
    # None is every study, so a token must go with its study.
    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField(null=True)
    last_used = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"API token of {self.user}"

    @property
    def expired(self) -> bool:
        return self.expires is not None and self.expires <= timezone.now()

    @property
    def limited(self) -> bool:
        """Whether its user could make a token that does more, or lasts longer."""
        return self.scope != Scope.FULL or self.study_id is not None or self.expires is not None
