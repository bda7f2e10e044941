"""Studies and their members."""

from django.db import transaction

from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Membership, Role, Study, User
from sylvian_platform.services.accounts import find_user
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_name


@transaction.atomic
def create_study(owner: User, name: str) -> Study:
    study = Study.objects.create(name=clean_name(name, "study"))
    Membership.objects.create(study=study, user=owner, role=Role.OWNER)
    return study


def rename_study(study: Study, name: str) -> None:
    study.name = clean_name(name, "study")
    study.save(update_fields=["name"])


@transaction.atomic
def set_member(study: Study, email: str, role: str) -> Membership:
    if role not in Role.values:
        raise InputError(f"There is no role '{role}'. Choose from {', '.join(Role.values)}.")
    lock(study)
    user = find_user(email)
    if role != Role.OWNER:
        _keep_an_owner(study, user.email)
    return study.memberships.update_or_create(user=user, defaults={"role": role})[0]


@transaction.atomic
def remove_member(study: Study, email: str) -> bool:
    """Returns whether there was such a member."""
    lock(study)
    email = email.strip().lower()
    _keep_an_owner(study, email)
    return email.isprintable() and study.memberships.filter(user__email=email).delete()[0] > 0


def _keep_an_owner(study: Study, leaving: str) -> None:
    owners = study.memberships.filter(role=Role.OWNER).values_list("user__email", flat=True)
    if list(owners) == [leaving]:
        raise Conflict(f"{leaving} is the only owner. Make someone else an owner first.")
