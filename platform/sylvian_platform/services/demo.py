"""The demo study. A worker simulates its cohort, imports it and queues its analysis."""

from collections.abc import Sequence

from django.db import transaction

from sylvian_platform.broker import Lane, wake
from sylvian_platform.models import Demo, Membership, Role, State, Study, User

PIPELINE = "lateralization"


@transaction.atomic
def start_demo() -> Study:
    """Create the demo once. One that failed is tried again."""
    demo = Demo.objects.filter(pipeline=PIPELINE).first()
    if demo is None:
        study = Study.objects.create(name="Demo: covert speech (simulated)")
        demo = Demo.objects.create(study=study, pipeline=PIPELINE, state=State.QUEUED)
        admit_admins(list(User.objects.filter(is_admin=True)))
    Demo.objects.filter(state=State.FAILED).update(state=State.QUEUED, attempts=0, error="")
    wake(Lane.IMPORTS)
    return demo.study


def admit_admins(admins: Sequence[User]) -> None:
    """Administrators own the demo. Any other study is closed to them until they are added."""
    for study in Study.objects.filter(demo__isnull=False):
        for admin in admins:
            Membership.objects.get_or_create(study=study, user=admin, defaults={"role": Role.OWNER})
