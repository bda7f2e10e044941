"""Sealing a recipe with a digest, and reading the file that holds it."""

import hashlib
import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sylvian.errors import InputError
from sylvian.io.text import read_text
from sylvian.locking.records import FORMAT_VERSION, Lock
from sylvian.pipelines import get_pipeline
from sylvian.recipes.base import Recipe
from sylvian.recipes.files import MAX_RECIPE_BYTES
from sylvian.stages.cleaning.planning import with_steps_spelled_out
from sylvian.version import __version__

_REMEDY = "Download it again from the study's Locked recipes page."


def seal(
    recipe: Recipe, name: str, note: str, time: datetime, files_before: int, analyses_before: int
) -> Lock:
    lock = Lock(
        name=name,
        note=note,
        locked=time.astimezone(UTC).isoformat(),
        sylvian=__version__,
        files_before=files_before,
        analyses_before=analyses_before,
        recipe=recipe.as_dict(),
        paper_cleaning=paper_cleaning_of(recipe),
        sha256="",
    )
    return lock.model_copy(update={"sha256": _digest(lock)})


def paper_cleaning_of(recipe: Recipe) -> list[dict[str, Any]]:
    """The steps that `cleaning: paper` stands for today. Empty if the recipe has its own."""
    if recipe.cleaning != "paper":
        return []
    paper = get_pipeline(recipe.analysis).paper_cleaning
    steps = with_steps_spelled_out(recipe, paper).as_dict()["cleaning"]
    return steps if isinstance(steps, list) else []


def format_lock(lock: Lock) -> str:
    return json.dumps(lock.model_dump(), indent=2, ensure_ascii=False) + "\n"


def read_lock(path: Path) -> Lock:
    text = read_text(path, 8 * MAX_RECIPE_BYTES, "a lock file")
    try:
        values = json.loads(text)
        is_newer = values["format_version"] > FORMAT_VERSION
        lock = None if is_newer else Lock.model_validate(values)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path.name} is not a lock file of Sylvian. {_REMEDY}") from None
    if lock is None:
        raise InputError(f"{path.name} was written by a newer Sylvian. Update Sylvian to use it.")
    return verified(lock, path.name, _REMEDY)


def verified(lock: Lock, name: str, remedy: str) -> Lock:
    try:
        intact = _digest(lock) == lock.sha256 and lock.time.tzinfo is not None
    except ValueError:
        intact = False
    if not intact:
        raise InputError(
            f"{name} has changed since it was locked: its SHA-256 does not match. Even the "
            f"order of a recipe's keys counts. {remedy}"
        )
    return lock


def _digest(lock: Lock) -> str:
    """Keys keep their order, which decides the sign of a contrast."""
    content = _whole_numbers(lock.model_dump(exclude={"sha256"}))
    return hashlib.sha256(json.dumps(content, separators=(",", ":")).encode()).hexdigest()


def _whole_numbers(value: Any) -> Any:
    """A program that tidies JSON may write 8.0 as 8."""
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
