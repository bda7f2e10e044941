"""Invitations to a study.

A link that is not mailed is in the inviter's hands. So a link can make a new account, but never
opens one that exists: its holder must sign in to that first.
"""

from dataclasses import dataclass
from datetime import timedelta

from allauth.core import ratelimit
from django.db import transaction
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from sylvian_platform.errors import Conflict
from sylvian_platform.models import Action, Invitation, Role, Study, User
from sylvian_platform.secret_texts import digest_of, link_secret
from sylvian_platform.services import accounts, activity, mail
from sylvian_platform.services.locks import lock
from sylvian_platform.services.studies import check_role, require_still_owner

INVITATION_PATH = "invitation/"
LIFETIME = timedelta(days=7)
ENDED = "This invitation has been used, was withdrawn or has expired. Ask for a new one."


@dataclass(frozen=True)
class Delivery:
    invitation: Invitation
    link: str | None = None  # for the inviter to pass on, when it was not mailed
    mail_error: str | None = None


def invite(study: Study, by: User, email: str, role: str) -> Delivery:
    email = accounts.clean_address(email)
    check_role(role)
    with transaction.atomic():
        lock(study)
        if study.memberships.filter(user__email=email).exists():
            raise Conflict(f"{email} is already a member.")
        if working().filter(study=study, email=email).exists():
            raise Conflict(f"{email} is already invited. Renew or withdraw that invitation.")
        study.invitations.filter(email=email).delete()
        invitation = Invitation(study=study, email=email, role=role)
        secret = _issue(invitation, by, f"Invited {email} as {role}.")
    return _deliver(invitation, secret)


def renew(invitation: Invitation, by: User) -> Delivery:
    """A new link with a whole lifetime. The old one stops working."""
    with transaction.atomic():
        lock(invitation.study)
        if not Invitation.objects.filter(pk=invitation.pk).exists():
            raise Conflict("The invitation has just been accepted or withdrawn.")
        secret = _issue(invitation, by, f"Renewed the invitation of {invitation.email}.")
    return _deliver(invitation, secret)


@transaction.atomic
def revoke(invitation: Invitation, by: User) -> None:
    lock(invitation.study)
    if Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        _log(invitation, by, f"Withdrew the invitation of {invitation.email}.")


def working() -> QuerySet[Invitation]:
    return Invitation.objects.filter(
        expires__gt=timezone.now(),
        created_by__is_active=True,
        study__memberships__user=F("created_by"),
        study__memberships__role=Role.OWNER,
    )


def find(secret: str) -> Invitation | None:
    return working().filter(digest=digest_of(secret)).select_related("study", "created_by").first()


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Spend it. Of two who try at once, one is refused."""
    if user.email != invitation.email:
        raise Conflict(f"This invitation is for {invitation.email}.")
    lock(invitation.study)
    if not working().filter(digest=invitation.digest).delete()[0]:
        raise Conflict(ENDED)
    role = {"role": invitation.role}
    if invitation.study.memberships.get_or_create(user=user, defaults=role)[1]:
        text = f"Joined as {invitation.role}, invited by {invitation.created_by}."
        activity.record(invitation.study_id, user, Action.MEMBER, text)


@transaction.atomic
def accept_as_new(invitation: Invitation, password: str) -> User:
    user = accounts.register(
        invitation.email, password, proved=invitation.mailed, invited_by=invitation.created_by
    )
    accept(invitation, user)
    return user


def _issue(invitation: Invitation, by: User, log_text: str) -> str:
    require_still_owner(invitation.study, by)
    # Any account can own a study, and none should be able to send mail without end.
    if not ratelimit.consume(HttpRequest(), action="invite", user=by):
        raise Conflict("You have made too many invitations in the last hour. Go on later.")
    secret = link_secret()
    invitation.digest = digest_of(secret)
    invitation.created_by = by
    invitation.expires = timezone.now() + LIFETIME
    invitation.mailed = False
    invitation.save()
    _log(invitation, by, log_text)
    return secret


def _deliver(invitation: Invitation, secret: str) -> Delivery:
    link = accounts.url_of(f"/{INVITATION_PATH}{secret}")
    if not (mail.is_set_up() and accounts.has_mailbox(invitation.email)):
        return Delivery(invitation, link)
    try:
        mail.send(
            invitation.email,
            f"Invitation to {invitation.study.name} on Sylvian",
            f"{invitation.created_by} invites you to join a study on Sylvian.\n\n"
            f"Study: {invitation.study.name}\nYour role: {invitation.role}\n\n"
            f"To accept, open this link within {LIFETIME.days} days:\n\n{link}\n\n"
            "If you did not expect this, ignore it.\n",
        )
    except mail.MailError as error:
        return Delivery(invitation, link, str(error))
    invitation.mailed = True
    # By its digest: it may have been renewed meanwhile, and that link shown.
    Invitation.objects.filter(digest=invitation.digest).update(mailed=True)
    return Delivery(invitation)


def _log(invitation: Invitation, by: User, text: str) -> None:
    activity.record(invitation.study_id, by, Action.MEMBER, text, seen_by=Role.OWNER)
