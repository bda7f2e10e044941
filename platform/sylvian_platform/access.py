"""The only way from a request to a record: one function per resource.

What the caller may not see raises `Http404`, exactly as if it did not exist. What a member may
see but not do raises `PermissionDenied`. Every check starts from `memberships_of`, which also
holds the caller to the study of their token.
"""

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from sylvian_platform.models import (
    Analysis,
    ApiToken,
    Batch,
    Comment,
    Export,
    Invitation,
    LockedRecipe,
    Membership,
    Notice,
    Preset,
    Preview,
    Recording,
    Role,
    Scope,
    Session,
    ShareLink,
    Step,
    Study,
    Subject,
    Upload,
    User,
)
from sylvian_platform.secret_texts import digest_of

Caller = AbstractBaseUser | AnonymousUser


def acting_through(token: ApiToken) -> User:
    """The token's user, as a caller to whom the token's limits apply."""
    vars(token.user)["api_token"] = token
    return token.user


def token_of(user: Caller) -> ApiToken | None:
    """None for a signed-in browser."""
    return getattr(user, "api_token", None)


def memberships_of(user: Caller) -> QuerySet[Membership]:
    if not user.is_active:
        return Membership.objects.none()
    held, token = Membership.objects.filter(user=user.pk), token_of(user)
    return held.filter(study=token.study_id) if token and token.study_id else held


def role_in(user: Caller, study: Study | int) -> Role | None:
    membership = memberships_of(user).filter(study=study).first()
    return Role(membership.role) if membership else None


def has_role(user: Caller, study: Study | int, role: str) -> bool:
    held = role_in(user, study)
    return held is not None and held.includes(role)


def visible_studies(user: Caller) -> QuerySet[Study]:
    return Study.objects.filter(memberships__in=memberships_of(user)).select_related("demo")


def get_study(user: Caller, study_id: int, role: str = Role.VIEWER) -> Study:
    study = get_object_or_404(Study, pk=study_id)
    _require(user, study.pk, to_see=Role.VIEWER, to_act=role)
    return study


def get_analysis(user: Caller, analysis_id: int, role: str = Role.VIEWER) -> Analysis:
    analysis = get_object_or_404(Analysis.objects.select_related("study"), pk=analysis_id)
    _require(user, analysis.study_id, to_see=Role.VIEWER, to_act=role)
    return analysis


def get_analysis_data(user: Caller, analysis_id: int) -> Analysis:
    """The analysis, for a look at its subjects' own signals, which viewers never see."""
    analysis = get_object_or_404(Analysis.objects.select_related("study"), pk=analysis_id)
    _require(user, analysis.study_id, to_see=Role.ANALYST)
    return analysis


def get_comment(user: Caller, comment_id: int, *, to_delete: bool = False) -> Comment:
    """For changing it, which is its author's right. An owner may also delete it."""
    comment = get_object_or_404(Comment, pk=comment_id)
    study = get_analysis(user, comment.analysis_id).study
    if comment.author_id != user.pk and not (to_delete and has_role(user, study, Role.OWNER)):
        raise PermissionDenied("Only its author may change a comment. An owner may delete it.")
    return comment


def visible_notices(user: Caller) -> QuerySet[Notice]:
    """Their own, about what they may still see."""
    held = memberships_of(user)
    of_results = Q(analysis__isnull=False, study__in=held.values("study"))
    of_data = Q(study__in=held.exclude(role=Role.VIEWER).values("study"))
    return Notice.objects.filter(of_results | of_data, user=user.pk)


def get_notice(user: Caller, notice_id: int) -> Notice:
    return get_object_or_404(visible_notices(user), pk=notice_id)


def may_use_presets(user: Caller) -> bool:
    """Administrators, and whoever may run analyses in any study."""
    is_admin = user.is_active and getattr(user, "is_admin", False)
    return is_admin or memberships_of(user).exclude(role=Role.VIEWER).exists()


def visible_presets(user: Caller) -> QuerySet[Preset]:
    presets = Preset.objects.select_related("created_by")
    return presets if may_use_presets(user) else presets.none()


def get_preset(user: Caller, preset_id: int, *, to_change: bool = False) -> Preset:
    preset = get_object_or_404(visible_presets(user), pk=preset_id)
    if to_change and preset.created_by_id != user.pk and not getattr(user, "is_admin", False):
        raise PermissionDenied("Only its author or an administrator may change a preset.")
    return preset


def require_saving_presets(user: Caller) -> None:
    if not may_use_presets(user):
        raise PermissionDenied("Saving a preset takes the role of analyst in any study.")


def get_locked_recipe(user: Caller, lock_id: int, role: str = Role.VIEWER) -> LockedRecipe:
    locked = get_object_or_404(LockedRecipe.objects.select_related("study"), pk=lock_id)
    _require(user, locked.study_id, to_see=Role.VIEWER, to_act=role)
    return locked


def get_step(user: Caller, step_id: int, role: str = Role.VIEWER) -> Step:
    step = get_object_or_404(Step, pk=step_id)
    _require(user, step.analysis.study_id, to_see=Role.VIEWER, to_act=role)
    return step


def get_invitation(user: Caller, invitation_id: int) -> Invitation:
    invitation = get_object_or_404(Invitation.objects.select_related("study"), pk=invitation_id)
    _require(user, invitation.study_id, to_see=Role.OWNER)
    return invitation


def get_share(user: Caller, share_id: int) -> ShareLink:
    link = get_object_or_404(ShareLink.objects.all(), pk=share_id)
    _require(user, link.analysis.study_id, to_see=Role.OWNER)
    return link


def get_shared(secret: str) -> ShareLink:
    """The link that its holder presents. One that has ended is like one that never was."""
    return get_object_or_404(ShareLink.objects.working(), digest=digest_of(secret))


def get_recordings(user: Caller, study_id: int) -> QuerySet[Recording]:
    """The recordings that a new analysis of the study takes."""
    return Recording.objects.filter(study=get_study_data(user, study_id)).analysable()


def get_study_data(user: Caller, study_id: int, role: str = Role.ANALYST) -> Study:
    """The study, for a look at its subjects, recordings and uploads, which viewers never see."""
    study = get_object_or_404(Study, pk=study_id)
    _require(user, study.pk, to_see=Role.ANALYST, to_act=role)
    return study


def get_subject(user: Caller, subject_id: int, role: str = Role.ANALYST) -> Subject:
    subject = get_object_or_404(Subject.objects.select_related("study"), pk=subject_id)
    _require(user, subject.study_id, to_see=Role.ANALYST, to_act=role)
    return subject


def get_session(user: Caller, session_id: int) -> Session:
    session = get_object_or_404(Session.objects.select_related("subject__study"), pk=session_id)
    _require(user, session.subject.study_id, to_see=Role.ANALYST)
    return session


def get_preview(user: Caller, preview_id: int) -> Preview:
    preview = get_object_or_404(Preview.objects.select_related("study"), pk=preview_id)
    _require(user, preview.study_id, to_see=Role.ANALYST)
    return preview


def get_export(user: Caller, export_id: int) -> Export:
    export = get_object_or_404(Export.objects.select_related("study"), pk=export_id)
    _require(user, export.study_id, to_see=Role.ANALYST)
    return export


def get_recording(user: Caller, recording_id: int, role: str = Role.ANALYST) -> Recording:
    found = Recording.objects.select_related("study", "session__subject")
    recording = get_object_or_404(found, pk=recording_id)
    _require(user, recording.study_id, to_see=Role.ANALYST, to_act=role)
    return recording


def get_batch(user: Caller, batch_id: int) -> Batch:
    batch = get_object_or_404(Batch.objects.select_related("study"), pk=batch_id)
    _require(user, batch.study_id, to_see=Role.ANALYST)
    token = token_of(user)
    if token and token.scope == Scope.UPLOAD and batch.created_by_id != user.pk:
        raise Http404
    return batch


def get_upload(user: Caller, upload_id: int) -> Upload:
    """A file in transit is its sender's alone."""
    upload = get_object_or_404(Upload.objects.select_related("batch"), pk=upload_id)
    _require(user, upload.batch.study_id, to_see=Role.ANALYST)
    if upload.batch.created_by_id != user.pk:
        raise Http404
    return upload


def own_tokens(user: Caller) -> QuerySet[ApiToken]:
    """For listing, making and revoking them, by which a limited token could shed its limits."""
    if (token := token_of(user)) and token.limited:
        raise PermissionDenied(
            "A token with a scope, a study or an end cannot manage tokens. Sign in to do that."
        )
    return ApiToken.objects.filter(user=user.pk)


def require_operator(user: Caller, study_id: int | None = None) -> None:
    """An administrator, who learns of a study only its id and sizes. No id is the whole server."""
    token = token_of(user)
    reaches = token is None or token.study_id in (None, study_id)
    if not (user.is_active and getattr(user, "is_admin", False) and reaches):
        raise Http404


def operated_studies(user: Caller) -> QuerySet[Study]:
    """Every study, for its quota and its cache alone."""
    require_operator(user)
    return Study.objects.all()


def get_operated_study(user: Caller, study_id: int) -> Study:
    require_operator(user, study_id)
    return get_object_or_404(Study, pk=study_id)


def get_study_to_clean(user: Caller, study_id: int) -> Study:
    """Administrators and its owners may clean a study's cache."""
    try:
        return get_operated_study(user, study_id)
    except Http404:
        return get_study(user, study_id, Role.OWNER)


def _require(user: Caller, study_id: int, *, to_see: Role, to_act: str = Role.VIEWER) -> None:
    held = role_in(user, study_id)
    if held is None or not held.includes(to_see):
        raise Http404
    if not held.includes(to_act):
        raise PermissionDenied(f"This takes the role of {to_act} in the study; yours is {held}.")
