"""Telling a database that cannot serve just now from a query that is wrong."""

from django.db import Error, InterfaceError, OperationalError

_SQLITE = ("SQLITE_BUSY", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_PROTOCOL")
# Connection lost, idle for too long, read-only standby, deadlock, out of resources, shut down.
_POSTGRESQL = ("08", "25P03", "25006", "40", "53", "57")


def is_outage(error: BaseException | None) -> bool:
    if not isinstance(error, Error):
        return False
    if name := getattr(error.__cause__, "sqlite_errorname", None):
        return name.startswith(_SQLITE)
    if code := getattr(error.__cause__, "pgcode", None):
        return code.startswith(_POSTGRESQL)
    # With no code, the server never answered.
    return isinstance(error, OperationalError | InterfaceError) or "server closed" in str(error)
