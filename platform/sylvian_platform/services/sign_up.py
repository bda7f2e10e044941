"""Accounts that people make themselves: through the OpenID provider, or when sign-up is open."""

from datetime import timedelta

from django.core import signing
from django.db import transaction

from sylvian.errors import InputError
from sylvian_platform.models import User
from sylvian_platform.services import accounts, invitations, mail
from sylvian_platform.sign_in_settings import is_sign_up_open

SIGN_UP_PATH = "sign-up/"
_LIFETIME = timedelta(hours=24)
_SALT = "sylvian.sign-up"


@transaction.atomic
def by_provider(email: str) -> tuple[User, bool]:
    """The account of a verified address, and whether its earlier credentials were ended."""
    email = accounts.clean_address(email)
    if user := User.objects.filter(email=email).first():
        if not user.is_active:
            raise InputError(f"The account of {email} is closed.")
        return user, accounts.prove_address(user)
    # Accepting locks each study, so everyone takes them in the same order.
    pending = list(invitations.working().filter(email=email).order_by("study_id"))
    if not pending and not is_sign_up_open():
        raise InputError(f"{email} has no account here. Ask the owner of a study to invite you.")
    user = accounts.register(email, None, proved=True)
    for invitation in pending:
        invitations.accept(invitation, user)
    return user, False


def mail_link(email: str) -> None:
    """Only the mail tells whether the address has an account already."""
    if User.objects.filter(email=email).exists():
        text = f"{email} already has an account. Sign in here:\n\n{accounts.url_of('/sign-in')}"
    else:
        link = accounts.url_of(f"/{SIGN_UP_PATH}{signing.dumps(email, salt=_SALT)}")
        text = f"To make an account for {email}, open this link within 24 hours:\n\n{link}"
    text += "\n\nIf you did not ask for an account, ignore this message.\n"
    mail.send_unawaited(email, "Your account on Sylvian", text)


def address_in(key: str) -> str | None:
    """That of a mailed link, which works until the account exists."""
    try:
        email = signing.loads(key, salt=_SALT, max_age=_LIFETIME)
    except signing.BadSignature:
        return None
    return None if User.objects.filter(email=email).exists() else email
