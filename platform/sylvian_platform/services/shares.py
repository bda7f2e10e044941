"""Links to one result for people with no account."""

import shutil
from datetime import timedelta
from functools import partial
from pathlib import Path

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.crypto import salted_hmac

from sylvian.errors import InputError, joined
from sylvian.sharing.pseudonyms import assign_pseudonyms
from sylvian.sharing.result import Audience
from sylvian.sharing.rules import sharing_of
from sylvian_platform.data_folder import study_folder
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Action, Analysis, ShareLink, State, Study, User
from sylvian_platform.secret_texts import digest_of, link_secret
from sylvian_platform.services import activity
from sylvian_platform.services.accounts import url_of
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_name
from sylvian_platform.services.results import open_result

SHARE_PATH = "shared/"
DEFAULT_DAYS = 30
MAX_DAYS = 365
# The mean and standard error of two values give both away.
SMALLEST_GROUP = 3


def create_link(
    analysis: Analysis,
    user: User,
    *,
    days: int = DEFAULT_DAYS,
    with_subjects: bool = False,
    label: str = "",
) -> tuple[ShareLink, str]:
    """The record and its URL, which cannot be had again."""
    if not 1 <= days <= MAX_DAYS:
        raise InputError(f"A link lasts from 1 to {MAX_DAYS} days, not {days}.")
    label = clean_name(label, "link") if label.strip() else ""
    if (reason := why_no_group(analysis)) and not with_subjects:
        raise Conflict(f"{reason} Include subjects under pseudonyms, or do not share it.")
    secret = link_secret()
    with transaction.atomic():
        lock(analysis.study)  # or the link might outlive its maker's removal
        if not analysis.study.memberships.filter(user=user).exists():
            raise Conflict("You are no longer a member of this study.")
        link = analysis.shares.create(
            digest=digest_of(secret),
            label=label,
            with_subjects=with_subjects,
            created_by=user,
            expires=timezone.now() + timedelta(days=days),
        )
        level = "with subjects under pseudonyms" if with_subjects else "at group level"
        _log(link, user, f"Made share {link}, {level}, for {days} day{'s' * (days > 1)}.")
    return link, url_of(f"/{SHARE_PATH}{secret}/")


def why_no_group(analysis: Analysis) -> str:
    """Why group figures would give away single subjects' values, or ""."""
    given_away = "the group's figures give away each subject's values"
    if len(pseudonyms_of(analysis)) < SMALLEST_GROUP:
        return f"With fewer than {SMALLEST_GROUP} subjects, {given_away}."
    result = open_result(analysis)
    counts = (count(result) for count in sharing_of(analysis.pipeline).sample_sizes)
    if small := [name for sizes in counts for name, n in sizes.items() if 0 < n < SMALLEST_GROUP]:
        return (
            f"With fewer than {SMALLEST_GROUP} subjects in {joined(small)}, {given_away}. An "
            "analysis that leaves that section out could be shared as a group."
        )
    return ""


def pseudonyms_of(analysis: Analysis) -> dict[str, str]:
    """Label -> pseudonym. Refuses an analysis that has no result to share."""
    if analysis.state != State.DONE:
        raise Conflict(f"Only a finished analysis can be shared, and this one is {analysis.state}.")
    return assign_pseudonyms(open_result(analysis).summary["subjects"], _pseudonym_key(analysis.pk))


def audience_of(link: ShareLink) -> Audience:
    return Audience(_pseudonym_key(link.analysis_id), link.with_subjects)


def copies_folder(analysis: Analysis) -> Path:
    """Where the downloads for its links are kept. They are made again when they are missing."""
    return study_folder(analysis.study_id) / "shares" / str(analysis.pk)


@transaction.atomic
def revoke_link(link: ShareLink, user: User | None, why: str = "") -> None:
    lock(link.analysis.study)  # or two who revoke the last links would each leave the copies
    if ShareLink.objects.working().filter(pk=link.pk).update(revoked=timezone.now()):
        _log(link, user, f"Revoked share {link}{why}.")
    if not ShareLink.objects.working().filter(analysis=link.analysis_id).exists():
        copies = copies_folder(link.analysis)
        transaction.on_commit(partial(shutil.rmtree, copies, ignore_errors=True))
    link.refresh_from_db()


def revoke_links_of(study: Study, user: User) -> None:
    """Whoever made a link may have kept it, so it ends with their membership."""
    for link in ShareLink.objects.working().filter(analysis__study=study, created_by=user):
        revoke_link(link, None, f", because {user} is no longer a member")


def note_visit(link: ShareLink) -> None:
    """Visits within an hour count as one, so that a holder cannot flood the log."""
    now = timezone.now()
    fresh = Q(last_opened=None) | Q(last_opened__lt=now - activity.ONE_SITTING)
    if link.last_opened is None or link.last_opened < now - activity.ONE_SITTING:
        with transaction.atomic():
            if ShareLink.objects.filter(fresh, pk=link.pk).update(last_opened=now):
                _log(link, None, f"Someone opened share {link}.")


def note_download(link: ShareLink, name: str) -> None:
    text = f"Someone downloaded {name} through share {link}."
    activity.record_once(
        link.analysis.study_id, None, Action.DOWNLOAD, text, analysis=link.analysis
    )


def _pseudonym_key(analysis_id: int) -> bytes:
    return salted_hmac("sylvian.pseudonyms", str(analysis_id), algorithm="sha256").digest()


def _log(link: ShareLink, user: User | None, text: str) -> None:
    activity.record(link.analysis.study_id, user, Action.SHARE, text, analysis=link.analysis)
