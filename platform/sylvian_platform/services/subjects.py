"""What is known about subjects."""

from collections.abc import Mapping
from typing import Any

from sylvian_platform.models import Session, Study


def take_participants(study: Study, participants: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Merge a participants table into the study's subjects. Returns notes for its verdict."""
    return []  # PLACEHOLDER


def drop_empty_subjects(study: Study) -> None:
    Session.objects.filter(subject__study=study, recordings=None).delete()
    study.subjects.filter(sessions=None).delete()
