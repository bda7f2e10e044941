"""Studies and their members."""

from django.db import transaction

from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Action, Membership, Role, Study, User
from sylvian_platform.services import activity
from sylvian_platform.services.accounts import find_user
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_name
from sylvian_platform.services.shares import revoke_links_of


@transaction.atomic
def create_study(owner: User, name: str) -> Study:
    study = Study.objects.create(name=clean_name(name, "study"))
    Membership.objects.create(study=study, user=owner, role=Role.OWNER)
    return study


def rename_study(study: Study, name: str) -> None:
    study.name = clean_name(name, "study")
    study.save(update_fields=["name"])


def check_role(role: str) -> None:
    if role not in Role.values:
        raise InputError(f"There is no role {role[:50]!r}. Choose from {', '.join(Role.values)}.")


@transaction.atomic
def set_member(study: Study, email: str, role: str, *, by: User | None = None) -> Membership:
    check_role(role)
    lock(study)
    if by:
        require_still_owner(study, by)
    user = find_user(email)
    before = study.memberships.filter(user=user).values_list("role", flat=True).first()
    # Only the one who passed on its invitation knows who holds such an account.
    if not (before or user.is_address_proved or (by and by == user.invited_by)):
        raise Conflict(
            f"Nobody has confirmed that the account {user.email} belongs to the holder of that "
            "address. Invite them instead."
        )
    if role != Role.OWNER:
        _keep_an_owner(study, user.email)
    membership = study.memberships.update_or_create(user=user, defaults={"role": role})[0]
    if before is None:
        _log(study, by, f"Added {user.email} as {role}.")
    elif before != role:
        _log(study, by, f"Changed the role of {user.email} from {before} to {role}.")
    study.invitations.filter(email=user.email).delete()
    if role != Role.OWNER:
        _end_invitations_by(study, user)
    return membership


@transaction.atomic
def remove_member(study: Study, email: str, *, by: User | None = None) -> bool:
    """Returns whether there was such a member."""
    lock(study)
    email = email.strip().lower()
    if by and by.email != email:
        require_still_owner(study, by)
    _keep_an_owner(study, email)
    membership = email.isprintable() and study.memberships.filter(user__email=email).first()
    if not membership:
        return False
    membership.delete()
    _log(study, by, "Left the study." if by == membership.user else f"Removed {email}.")
    _end_invitations_by(study, membership.user)
    revoke_links_of(study, membership.user)
    return True


def require_still_owner(study: Study, user: User) -> None:
    """Call it with the study locked: they may have been removed since their request was let in."""
    if not study.memberships.filter(user=user, role=Role.OWNER).exists():
        raise Conflict("You are no longer an owner of this study.")


def _keep_an_owner(study: Study, leaving: str) -> None:
    owners = study.memberships.filter(role=Role.OWNER).values_list("user__email", flat=True)
    if list(owners) == [leaving]:
        raise Conflict(f"{leaving} is the only owner. Make someone else an owner first.")


def _end_invitations_by(study: Study, user: User) -> None:
    for invitation in study.invitations.filter(created_by=user):
        text = f"Withdrew the invitation of {invitation.email}, as {user} is no longer an owner."
        activity.record(study.pk, None, Action.MEMBER, text, seen_by=Role.OWNER)
        invitation.delete()


def _log(study: Study, by: User | None, text: str) -> None:
    activity.record(study.pk, by, Action.MEMBER, text)
