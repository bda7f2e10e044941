"""Refusals that are not about the input itself. Like any `InputError`, they are for the user."""

from sylvian.errors import InputError


class Conflict(InputError):
    """Not possible in the present state."""


class NoRoom(InputError):
    """The disk is too full."""


class Busy(InputError):
    """The same request will work in a moment."""


class Incomplete(Conflict):
    """A batch cannot be finished until these files have been sent (again)."""

    def __init__(self, message: str, paths: list[str]) -> None:
        super().__init__(message)
        self.paths = paths
