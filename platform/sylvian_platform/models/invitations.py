"""Invitations to a study. Only the SHA-256 digest of an invitation's link is stored."""

from django.db import models
from django.utils import timezone

from sylvian_platform.models.accounts import User
from sylvian_platform.models.studies import Role, Study


class Invitation(models.Model):
    """Deleted when it is accepted or withdrawn."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="invitations")
    email = models.EmailField()  # in lower case
    role = models.CharField(max_length=10, choices=Role)
    digest = models.CharField(max_length=64, unique=True)
    mailed = models.BooleanField(default=False)  # so the inviter has not seen the link
    created_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "email"], name="one_invitation")]

    def __str__(self) -> str:
        return f"Invitation of {self.email}"

    @property
    def expired(self) -> bool:
        return self.expires <= timezone.now()
