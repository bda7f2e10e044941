"""People and their credentials. Only the SHA-256 digest of a link is stored."""

from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").strip().lower())


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)  # in lower case
    is_admin = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    # Made or vouched for by whoever runs the server, and so trusted with the server's folders.
    is_vouched_for = models.BooleanField(default=True)
    # False while the address is only what someone typed, or what a copied invitation said.
    is_address_proved = models.BooleanField(default=True)
    invited_by = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    mail_notices = models.BooleanField(default=True)  # an e-mail when their jobs end
    created = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"


class SignInLink(models.Model):
    """Deleted when it is used."""

    user = models.ForeignKey(User, models.CASCADE, related_name="links")
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return f"Sign-in link of {self.user}"
