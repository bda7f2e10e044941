"""The demo studies. For each, a worker simulates a cohort, imports it and queues its analysis."""

from collections.abc import Iterable, Sequence

from django.db import transaction

from sylvian.pipelines.demos import demo_studies
from sylvian_platform.broker import Lane, wake
from sylvian_platform.models import Demo, Membership, Role, State, Study, User

# Each pipeline's study, in the order in which they are made.
DEMOS = demo_studies()


@transaction.atomic
def start_demo(pipeline: str = next(iter(DEMOS))) -> Study:
    """Create the demo once, whatever becomes of its data. One that failed is tried again."""
    demo = Demo.objects.filter(pipeline=pipeline).first()
    if demo is None:
        study = Study.objects.create(name=DEMOS[pipeline].name)
        demo = Demo.objects.create(study=study, pipeline=pipeline, state=State.QUEUED)
        _make_owners(User.objects.filter(is_admin=True), study)
    failed = Demo.objects.filter(pipeline=pipeline, state=State.FAILED)
    failed.update(state=State.QUEUED, attempts=0, error="")
    wake(Lane.IMPORTS)
    return demo.study


def is_under_way(pipeline: str) -> bool:
    """Whether the demo's cohort, or the analysis that came with it, is still being worked on."""
    # In this order, since the analysis is queued at the moment that the cohort is done.
    demo = Demo.objects.get(pipeline=pipeline)
    own = demo.study.analyses.order_by("pk").first()
    return demo.active or (own is not None and own.active and not own.paused)


def admit_admins(admins: Sequence[User]) -> None:
    """Administrators own the demos. Any other study is closed to them until they are added."""
    for study in Study.objects.filter(demo__isnull=False):
        _make_owners(admins, study)


def _make_owners(users: Iterable[User], study: Study) -> None:
    for user in users:
        Membership.objects.get_or_create(study=study, user=user, defaults={"role": Role.OWNER})
