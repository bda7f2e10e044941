"""Mailing notices. It has a thread of its own, so a slow mail server holds up nothing else."""

import logging
import threading
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.models import Notice
from sylvian_platform.services import mail
from sylvian_platform.services.accounts import has_mailbox, url_of

logger = logging.getLogger(__name__)

LOOK_SECONDS = 3.0
# Between attempts. Each is longer than an attempt can take, so it is also that attempt's claim.
PAUSES = [timedelta(minutes=minutes) for minutes in (3, 10, 30, 120)]
STALE_AFTER = timedelta(days=1)  # so that setting up mail does not send all that ever ended


def keep_mailing(stopping: threading.Event) -> None:
    try:
        if not mail.is_set_up():
            return
    except InputError as error:
        logger.warning("Notices are not mailed. %s", error)
        return
    while not stopping.wait(LOOK_SECONDS):
        try:
            while not stopping.is_set() and mail_next():
                pass
        except Exception:  # the notices stay due
            logger.exception("Mailing notices failed.")
            connection.close()


def mail_next() -> bool:
    """Try the oldest notice that is due, if there is one. Several workers may do so at once."""
    now = timezone.now()
    notice = Notice.objects.filter(mail_due__lte=now).select_related("user").last()
    if notice is None:
        return False
    row, tried = Notice.objects.filter(pk=notice.pk), notice.mail_attempts
    again = now + PAUSES[tried] if tried < len(PAUSES) else None
    if not row.filter(mail_attempts=tried).update(mail_attempts=tried + 1, mail_due=again):
        return True
    if _is_wanted(notice):
        try:
            mail.send(notice.user.email, f"Sylvian: {notice.text.rstrip('.')}", _letter(notice))
        except InputError as error:
            outlook = "It will be tried again" if again else "That was the last attempt"
            logger.warning("Notice %s was not mailed. %s. %s", notice.pk, outlook, error)
            return True
    row.update(mail_due=None)
    return True


def _is_wanted(notice: Notice) -> bool:
    """Its reader may have left the study, or turned mail off, since the job ended."""
    fresh = timezone.now() - notice.created < STALE_AFTER
    visible = access.visible_notices(notice.user).filter(pk=notice.pk)
    reachable = notice.user.mail_notices and has_mailbox(notice.user.email)
    return fresh and reachable and visible.exists()


def _letter(notice: Notice) -> str:
    notices = url_of("/notices")
    return f"{notice.text}\n\nOpen it: {notices}/{notice.pk}\n\nTurn these e-mails off: {notices}\n"
