"""Saving and naming the lab's presets."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import IntegrityError, transaction

from sylvian.errors import InputError, RecipeError
from sylvian.recipes.by_subject import without_subjects
from sylvian.recipes.files import MAX_RECIPE_BYTES
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Preset, User
from sylvian_platform.services.analyses import read_recipe
from sylvian_platform.services.names import clean_name


def save_preset(user: User, name: str, recipe: object) -> Preset:
    """`recipe` is a mapping, a `Recipe` or YAML text. Nothing about its subjects is kept."""
    name = clean_name(name, "preset")
    parsed = read_recipe(recipe)
    text = json.dumps(without_subjects(parsed.as_dict()))  # a preset is seen outside the study
    if len(text) > MAX_RECIPE_BYTES:
        raise InputError(f"A recipe may have {MAX_RECIPE_BYTES:,} characters at most.")
    with _claiming(name):
        return Preset.objects.create(
            name=name, pipeline=parsed.analysis, recipe_json=text, created_by=user
        )


def rename_preset(preset: Preset, name: str) -> None:
    name = clean_name(name, "preset")
    with _claiming(name, preset.pk):
        Preset.objects.filter(pk=preset.pk).update(name=name)
    preset.name = name


def problem_with(preset: Preset) -> str:
    """Why this version of Sylvian cannot use the preset, or nothing."""
    try:
        read_recipe(preset.recipe)
    except RecipeError as error:
        return str(error)
    return ""


@contextmanager
def _claiming(name: str, renamed_id: int = 0) -> Iterator[None]:
    taken = Conflict(f"There is already a preset named “{name}”. Choose another name.")
    # SQLite's constraint would let Ä stand beside ä, and the two could not move to PostgreSQL.
    others = Preset.objects.exclude(pk=renamed_id).values_list("name", flat=True)
    if name.lower() in map(str.lower, others):
        raise taken
    try:
        with transaction.atomic():
            yield
    except IntegrityError:
        raise taken from None
