"""Reading notices. `endings` makes them, and a worker mails them."""

from django.db.models import QuerySet

from sylvian_platform.models import Notice, User


def mark_read(notices: QuerySet[Notice]) -> None:
    unread = notices.filter(read=False)
    if unread.exists():  # opening a page must not wait for SQLite's write lock in vain
        unread.update(read=True)


def set_mail(user: User, wanted: bool) -> None:
    user.mail_notices = wanted
    user.save(update_fields=["mail_notices"])
