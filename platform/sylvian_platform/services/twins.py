"""Telling whether two recordings hold the same samples."""

from collections.abc import Iterable

from sylvian.io.inputs import Input
from sylvian_platform.models import Recording, Study

SIGNAL_ROLES = ("main", "part", "data")


def same_signal(study: Study, source: Input) -> list[Recording]:
    """Current recordings with the same samples, or of which one is a part of the other."""
    own = signal_digests(source)
    near = Recording.objects.filter(study=study, files__sha256__in=own).current().distinct()
    return [each for each in near if are_twins(own, signal_digests(each.as_input()))]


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
