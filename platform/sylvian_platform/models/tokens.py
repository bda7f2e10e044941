"""API tokens. Only a token's SHA-256 digest is stored."""

from django.db import models

from sylvian_platform.models.accounts import User


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"API token of {self.user}"
