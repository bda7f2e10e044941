"""The only way from a request to a record: one function per resource.

What the caller may not see raises `Http404`, exactly as if it did not exist. What a member may
see but not do raises `PermissionDenied`.
"""

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone

from sylvian_platform.models import (
    Analysis,
    Batch,
    Export,
    Membership,
    Preview,
    Recording,
    Role,
    Session,
    ShareLink,
    Step,
    Study,
    Subject,
    Upload,
)
from sylvian_platform.secret_texts import digest_of

Caller = AbstractBaseUser | AnonymousUser


def role_in(user: Caller, study: Study | int) -> Role | None:
    membership = _memberships(user).filter(study=study).first()
    return Role(membership.role) if membership else None


def has_role(user: Caller, study: Study | int, role: str) -> bool:
    held = role_in(user, study)
    return held is not None and held.includes(role)


def visible_studies(user: Caller) -> QuerySet[Study]:
    return Study.objects.filter(memberships__in=_memberships(user)).select_related("demo")


def get_study(user: Caller, study_id: int, role: str = Role.VIEWER) -> Study:
    study = get_object_or_404(Study, pk=study_id)
    _require(user, study.pk, to_see=Role.VIEWER, to_act=role)
    return study


def get_analysis(user: Caller, analysis_id: int, role: str = Role.VIEWER) -> Analysis:
    analysis = get_object_or_404(Analysis.objects.select_related("study"), pk=analysis_id)
    _require(user, analysis.study_id, to_see=Role.VIEWER, to_act=role)
    return analysis


def get_step(user: Caller, step_id: int, role: str = Role.VIEWER) -> Step:
    step = get_object_or_404(Step, pk=step_id)
    _require(user, step.analysis.study_id, to_see=Role.VIEWER, to_act=role)
    return step


def get_share(user: Caller, share_id: int) -> ShareLink:
    link = get_object_or_404(ShareLink.objects.all(), pk=share_id)
    _require(user, link.analysis.study_id, to_see=Role.OWNER)
    return link


def get_shared(secret: str) -> ShareLink:
    """The link that its holder presents. One that has ended is like one that never was."""
    working = ShareLink.objects.filter(revoked=None, expires__gt=timezone.now())
    return get_object_or_404(working, digest=digest_of(secret))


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
    return batch


def get_upload(user: Caller, upload_id: int) -> Upload:
    """A file in transit is its sender's alone."""
    upload = get_object_or_404(Upload.objects.select_related("batch"), pk=upload_id)
    _require(user, upload.batch.study_id, to_see=Role.ANALYST)
    if upload.batch.created_by_id != user.pk:
        raise Http404
    return upload


def _memberships(user: Caller) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user.pk) if user.is_active else Membership.objects.none()


def _require(user: Caller, study_id: int, *, to_see: Role, to_act: str = Role.VIEWER) -> None:
    held = role_in(user, study_id)
    if held is None or not held.includes(to_see):
        raise Http404
    if not held.includes(to_act):
        raise PermissionDenied(f"This takes the role of {to_act} in the study; yours is {held}.")
