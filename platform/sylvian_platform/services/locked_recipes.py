"""Locking a study's recipes, running them and withdrawing them."""

import json
import re
from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from sylvian.errors import InputError
from sylvian.locking.files import format_lock, seal
from sylvian.pipelines import get_pipeline
from sylvian.recipes.files import MAX_RECIPE_BYTES
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Action, Analysis, LockedRecipe, Study, User
from sylvian_platform.services import activity
from sylvian_platform.services.analyses import queue_analysis, read_recipe
from sylvian_platform.services.arrivals import files_received
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_name

MAX_NOTE = 5000
MAX_STANDING = 10  # of one kind of analysis, since each is planned beside every new analysis


def lock_recipe(
    study: Study, user: User, recipe: object, name: str = "", note: str = ""
) -> LockedRecipe:
    """`recipe` is a mapping, a `Recipe` or YAML text. The study needs no data."""
    parsed = read_recipe(recipe)
    name = clean_name(name.strip() or get_pipeline(parsed.analysis).title, "lock")
    note = _clean_text(note, "note")
    if len(json.dumps(parsed.as_dict())) > MAX_RECIPE_BYTES:
        raise InputError(f"A recipe may have {MAX_RECIPE_BYTES:,} characters at most.")
    with transaction.atomic():
        lock(study)
        standing = study.locked_recipes.filter(pipeline=parsed.analysis, withdrawn=None)
        if standing.count() >= MAX_STANDING:
            raise Conflict(
                f"The study has {MAX_STANDING} locks of this analysis, which is the limit. "
                "Withdraw one first."
            )
        # The time comes first, so that an upload which starts meanwhile is counted, not missed.
        now = timezone.now()
        sealed = seal(parsed, name, note, now, files_received(study), study.analyses.count())
        locked = study.locked_recipes.create(
            pipeline=parsed.analysis, lock_json=format_lock(sealed), created_by=user
        )
        text = f"Locked the recipe {_title(locked)}, with the SHA-256 {sealed.sha256}."
        activity.record(study.pk, user, Action.LOCK, text)
    return locked


def run_locked(
    locked: LockedRecipe, user: User, recording_ids: Iterable[int] | None = None
) -> Analysis:
    if locked.withdrawn:
        raise Conflict("This lock has been withdrawn. Lock it again, or start a new analysis.")
    return queue_analysis(locked.study, user, locked.lock.recipe, recording_ids, name=str(locked))


@transaction.atomic
def withdraw(locked: LockedRecipe, user: User, reason: str = "") -> None:
    reason = _clean_text(reason, "reason")
    standing = LockedRecipe.objects.filter(pk=locked.pk, withdrawn=None)
    if not standing.update(withdrawn=timezone.now(), withdrawn_by=user, withdrawal_reason=reason):
        raise Conflict("This lock has already been withdrawn.")
    locked.refresh_from_db()
    text = f"Withdrew the locked recipe {_title(locked)}."
    activity.record(locked.study_id, user, Action.LOCK, text)


def _title(locked: LockedRecipe) -> str:
    return f"#{locked.pk} “{locked}”"


def _clean_text(text: str, what: str) -> str:
    text = "\n".join(text.strip().splitlines())
    if len(text) > MAX_NOTE:
        raise InputError(f"The {what} has {len(text):,} characters; the limit is {MAX_NOTE:,}.")
    if re.search(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", text):
        raise InputError(f"A {what} cannot hold control characters.")
    return text
