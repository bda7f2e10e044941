"""A study's log."""

from sylvian_platform.models import Action, Activity, Analysis, Role, User


def record(
    study_id: int,
    user: User | None,
    action: Action,
    text: str,
    *,
    analysis: Analysis | None = None,
    seen_by: Role = Role.VIEWER,
) -> None:
    """`text` is a whole sentence that leaves out `user`, such as "Downloaded report.html."."""
    Activity.objects.create(
        study_id=study_id, user=user, action=action, text=text, analysis=analysis, seen_by=seen_by
    )
