"""The result that a recipe belongs to, and what its provenance says of its inputs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError, field_validator

from sylvian.engine.loading import load_result
from sylvian.engine.results import FORMAT_VERSION, RECIPE_HEADER, Result, format_recipe
from sylvian.engine.steps import LeftOut, digest
from sylvian.errors import InputError, briefly
from sylvian.io.archives import is_zip
from sylvian.io.import_limits import path_fault
from sylvian.io.inputs import Contents, Input
from sylvian.io.text import read_text
from sylvian.recipes.base import Recipe
from sylvian.recipes.files import MAX_RECIPE_BYTES, load_recipe
from sylvian.recipes.parsing import parse_recipe


class StoredInput(Input):
    """An input as provenance.json has it: not yet found, and not yet read."""

    folder: Path = Path()
    contents: Contents = Contents(kind="recording")

    @field_validator("files")
    @classmethod
    def _stay_in_their_folder(cls, files: list[Any]) -> list[Any]:
        if not files or any(path_fault(file.path) or file.path[1:3] == ":/" for file in files):
            raise ValueError("an input needs files, with paths inside its own folder")
        return files


class Provenance(BaseModel):
    format_version: int
    created: str
    versions: dict[str, str]
    inputs: list[StoredInput] = []  # a shared copy withholds them
    left_out: LeftOut = LeftOut()
    recipe_digest: str | None = None
    unread: list[str] | None = None  # if it was offered a whole folder: the files it had no use for


@dataclass(frozen=True)
class Original:
    result: Result
    provenance: Provenance
    recipe: Recipe
    edited: bool  # its recipe.yaml is no longer the one that ran
    named: bool  # the result itself was given, so nothing but a reproduction will do


def original_of(path: Path) -> Original | None:
    """`path` is a result or a recipe file. None for a recipe that lies in no result."""
    named = path.is_dir() or is_zip(path)
    if named:
        result = load_result(path)
    elif path.name == "recipe.yaml" and path.is_file() and _is_provenance(path.parent):
        result = Result(path.parent)
    else:
        return None
    provenance = _read_provenance(result, path)
    recipe_file = result.path / "recipe.yaml"
    text, values = _as_written(recipe_file)
    if provenance.recipe_digest:
        # An editor may have saved the same settings in another encoding or spelling.
        if digest(tidied := load_recipe(recipe_file).as_dict()) == provenance.recipe_digest:
            values = tidied
        edited = values is None or digest(values) != provenance.recipe_digest
    else:
        edited = not _is_untouched(text, values)
    # As written, since reading a person's YAML tidies spaces and accents that a label may have.
    recipe = load_recipe(recipe_file) if edited else parse_recipe(values)
    return Original(result, provenance, recipe, edited, named)


def is_from_a_result(path: Path) -> bool:
    """By its heading. Earlier versions wrote none, but gave every key in one fixed form."""
    text, values = _as_written(path)
    if RECIPE_HEADER.partition("\n")[0] in text:
        return True
    return _is_untouched(text, values) and values.keys() == load_recipe(path).as_dict().keys()


def _is_provenance(folder: Path) -> bool:
    """Another program's file of that name may lie beside a recipe."""
    file = folder / "provenance.json"
    return file.is_file() and b'"sylvian":' in file.read_bytes()


def _read_provenance(result: Result, path: Path) -> Provenance:
    try:
        provenance = Provenance.model_validate_json((result.path / "provenance.json").read_bytes())
    except (OSError, ValidationError) as error:
        raise InputError(
            f"The provenance.json that goes with {path} is missing or damaged. Download the result "
            f"again. ({briefly(error)})"
        ) from None
    if provenance.format_version > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer Sylvian. Update Sylvian to run it.")
    return provenance


def _as_written(path: Path) -> tuple[str, Any]:
    text = read_text(path, MAX_RECIPE_BYTES, "a recipe").replace("\r\n", "\n")
    try:
        load_recipe(path)  # which refuses what is too deep or too large once expanded
        values = yaml.safe_load(path.read_bytes())
        digest(values)
    except (yaml.YAMLError, TypeError, ValueError):
        return text, None
    return text, values


def _is_untouched(text: str, values: Any) -> bool:
    return isinstance(values, dict) and format_recipe(values) == text
