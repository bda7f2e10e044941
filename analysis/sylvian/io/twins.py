"""Whether two recordings hold the same samples, judged by their checksums."""

from collections.abc import Iterable

from sylvian.io.inputs import Input

SIGNAL_ROLES = ("main", "part", "data")


def signal_digests(source: Input) -> set[str]:
    return digests_of_samples((file.role, file.sha256) for file in source.files)


def digests_of_samples(files: Iterable[tuple[str, str]]) -> set[str]:
    """From (role, digest). Beside a `data` file the main one is a header, and says nothing:
    two recordings can have the same one, and renaming a recording changes it.
    """
    files = list(files)
    has_header = any(role == "data" for role, _ in files)
    roles = set(SIGNAL_ROLES) - ({"main"} if has_header else set())
    return {digest for role, digest in files if role in roles}


def are_twins(first: set[str], second: set[str]) -> bool:
    return bool(first and second) and (first <= second or second <= first)
