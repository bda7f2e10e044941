"""The analyses. Each is a folder here whose `pipeline` module defines `PIPELINE`."""

import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from sylvian.engine.steps import Graph
from sylvian.errors import Problem, RecipeError, suggest
from sylvian.io.inputs import Input
from sylvian.recipes.base import Recipe

_DEFAULT = "lateralization"


@dataclass(frozen=True)
class Pipeline:
    name: str
    title: str
    description: str
    recipe: type[Recipe]
    # Checks a recipe against the data and adds its steps to the graph, the group step last.
    # Returns the recipe with the defaults that depend on the data filled in.
    plan: Callable[[Any, Sequence[Input], Graph], Recipe]
    # "module:function" of the simulator, named so that planning never has to import it.
    simulator: str
    paper_cleaning: Sequence[Mapping[str, Any]] = ()  # what `cleaning: paper` stands for
    # The kinds of attachment that a recipe draws on, beyond those of heads and cleaning, given
    # the formats that were read. Only their faults are reported.
    attachments: Callable[[Any, set[str]], Iterable[str]] = lambda recipe, formats: ()
    # How plainly a study's recordings and attachments are meant for it, from 0 to 100. The form
    # opens on the highest.
    suitability: Callable[[Sequence[Input]], int] = lambda inputs: 0


def pipeline_names() -> list[str]:
    """The default comes first."""
    return list(_names_in(*__path__))


@cache
def _names_in(*paths: str) -> list[str]:
    """Every recipe that is parsed asks, and a robustness check parses hundreds."""
    folders = pkgutil.iter_modules(paths)
    names = (folder.name.replace("_", "-") for folder in folders if folder.ispkg)
    return sorted(names, key=lambda name: (name != _DEFAULT, name))


def get_pipeline(name: str) -> Pipeline:
    if name not in pipeline_names():
        hint = suggest(name, pipeline_names())
        raise RecipeError(Problem("analysis", f"There is no analysis '{name}'. {hint}"))
    return import_module(f"{__name__}.{name.replace('-', '_')}.pipeline").PIPELINE


def optional_modules(module: str) -> dict[str, ModuleType]:
    """By analysis, of those whose folder has one of that name."""
    paths = {name: f"{__name__}.{name.replace('-', '_')}.{module}" for name in pipeline_names()}
    return {name: import_module(path) for name, path in paths.items() if find_spec(path)}
