"""Adding to a finished analysis a section that its recipe offers as a `follow_up`."""

from collections.abc import Mapping
from typing import Any

from sylvian.errors import InputError, list_names
from sylvian.pipelines import get_pipeline
from sylvian_platform.models import Analysis, User
from sylvian_platform.services.analyses import Check
from sylvian_platform.services.repeating import default_name, queue_like, tried_like


def titles_of(analysis: Analysis) -> dict[str, str]:
    """The recipe keys on offer, each with its label."""
    return get_pipeline(analysis.pipeline).recipe.follow_ups()


def tried(source: Analysis, key: str, settings: Mapping[str, Any]) -> Check:
    """What queueing would do."""
    return tried_like(source, **_changes(source, key, settings))


def queue(
    source: Analysis, user: User | None, key: str, settings: Mapping[str, Any], name: str = ""
) -> Analysis:
    changes = _changes(source, key, settings)
    return queue_like(source, user, name.strip() or default_name(source, key), **changes)


def _changes(source: Analysis, key: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    if key not in (offered := titles_of(source)):
        remedy = f"Choose from {list_names(offered)}." if offered else "It has none."
        raise InputError(f"'{key}' is no follow-up of {source.pipeline}. {remedy}")
    return {key: {**settings, "include": True}}
