"""Adds a robustness check to a planned analysis. A step that variants share is planned once."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sylvian.engine.steps import Graph, Sizes, Stage, Step
from sylvian.errors import InputError, Problem, RecipeError, counted
from sylvian.io.inputs import Input
from sylvian.recipes.base import Recipe
from sylvian.recipes.parsing import parse_recipe
from sylvian.recipes.robustness import MAX_RERUNS, Robustness
from sylvian.robustness.dotted import places_of
from sylvian.robustness.grid import Choice, Grid, Setting, picks_of, worded
from sylvian.robustness.headline import Headline, headline_of
from sylvian.stages.components.planning import ICA

EFFECTS = Stage("effects", "Effect in each variant", "sylvian.robustness.effects:run", version=3)
CURVE = Stage(
    "robustness",
    "Specification curve",
    "sylvian.robustness.curve:run",
    version=2,
    sizes=Sizes(megabytes=4),  # it copies the result
)

_TRIES = 3  # a variant may be impossible for reasons of its own

Planner = Callable[[Recipe], Graph]


@dataclass
class _Family:
    """Variants that differ only in keys that no step before their effect reads."""

    recipe: Recipe
    settings: list[Setting] = field(default_factory=list)


def add_check(graph: Graph, recipe: Recipe, check: Robustness, planned: Planner) -> Robustness:
    """`graph` holds the plan of `recipe`. Returns the check with its defaults filled in."""
    headline, inputs = headline_of(recipe.analysis), _read(graph)
    picks = picks_of(recipe, inputs, check.effect)
    grid = Grid.of(recipe.as_dict(), check.vary)
    refused: dict[Setting, str] = {}
    families = _families(grid, headline.late_keys(recipe, inputs), refused)
    main, last = list(graph.steps), graph.steps[-1]
    if _reach_steps(grid, families[0], headline, main, planned):
        families = _families(grid, (), refused)
    effects, doubts = [], dict.fromkeys(graph.warnings, 0)
    for number, family in enumerate(families, 1):
        steps = main
        if number > 1:
            try:
                own = planned(family.recipe)
                picks_of(family.recipe, inputs, picks)
            except InputError as error:
                refused |= dict.fromkeys(family.settings, str(error))
                continue
            steps = own.steps
            for warning in (each for each in own.warnings if each not in graph.warnings):
                doubts[warning] = doubts.get(warning, 0) + len(family.settings)
        needs = _merge(graph, steps, headline, number, reviewed=bool(recipe.component_choices))
        settings: dict[str, Any] = {"recipe": grid.own, "vary": check.vary, "picks": picks}
        settings |= {"variants": family.settings, "last": steps[-1].settings}
        cost = 1 + len(family.settings) / 200
        effects.append(
            graph.add(
                EFFECTS, settings, inputs=steps[-1].inputs, needs=needs, cost=cost, variant=number
            )
        )
    _refuse_unusable_options(grid, refused)
    graph.warnings += [
        f"In {counted(count, 'variant')} of the robustness check: {warning}"
        for warning, count in doubts.items()
        if count
    ]
    check = check.model_copy(update={"effect": picks})
    settings = {"recipe": grid.own, "check": check, "refused": list(refused.items())}
    settings |= {"main": last.name, "effects": [step.name for step in effects]}
    graph.add(CURVE, settings, needs=[last, *effects], seed=recipe.seed, cost=2)
    return check


def _read(graph: Graph) -> list[Input]:
    paths = {source.path for step in graph.steps for source in step.inputs}
    return [source for source in graph.inputs if source.path in paths]


def _families(grid: Grid, late_keys: Collection[str], refused: dict[Setting, str]) -> list[_Family]:
    late = [place for key in late_keys for place in places_of(key, grid.own)]
    is_early = [
        not all(any(place[: len(each)] == each for each in late) for place in choice.places)
        for choice in grid.choices
    ]
    families: dict[Setting, _Family] = {}
    for setting in grid.settings():
        try:
            recipe = parse_recipe(grid.values(setting))
        except RecipeError as error:
            refused[setting] = str(error.problems[0])
            continue
        early = tuple(option for option, counts in zip(setting, is_early, strict=True) if counts)
        families.setdefault(early, _Family(recipe)).settings.append(setting)
    if len(families) > MAX_RERUNS:
        costly = [each.name for each, counts in zip(grid.choices, is_early, strict=True) if counts]
        message = (
            f"That would compute the analysis in {len(families)} ways, and {MAX_RERUNS} is the "
            f"most. Give fewer values of: {', '.join(costly)}."
        )
        raise RecipeError(Problem("robustness.vary", message))
    return list(families.values())


def _reach_steps(
    grid: Grid, family: _Family, headline: Headline, main: Sequence[Step], planned: Planner
) -> bool:
    """Whether keys that were declared late are not. Their variants would read the wrong steps."""
    for setting in sorted(family.settings[1:], key=lambda each: each.count(0))[:_TRIES]:
        with suppress(InputError):
            steps = planned(parse_recipe(grid.values(setting))).steps
            read = {step.key for step in steps if step.stage in headline.stages}
            return read != {step.key for step in main if step.stage in headline.stages}
    return False


def _merge(
    graph: Graph, steps: Sequence[Step], headline: Headline, number: int, *, reviewed: bool
) -> list[Step]:
    """Adds those of a variant's steps that lead to its effect. Returns the ones that it reads."""
    read = [step for step in steps if step.stage in headline.stages]
    wanted = {step.key for step in read}
    for step in reversed(steps):
        if step.key in wanted:
            wanted.update(step.needs.values())
    wanted -= {step.key for step in graph.steps}
    for step in (step for step in steps if step.key in wanted):
        if step.awaits_review or (reviewed and step.stage == ICA.name):
            message = (
                "These variants would fit another ICA, to which the review of components does not "
                "apply. Vary only what follows the ICA."
            )
            raise RecipeError(Problem("robustness.vary", message))
        graph.steps.append(step.in_variant(number))
    return read


def _refuse_unusable_options(grid: Grid, refused: dict[Setting, str]) -> None:
    """Some combinations may be impossible. A value that is so in all of them is a mistake."""
    usable = [setting for setting in grid.settings() if setting not in refused]
    for setting in sorted(refused, key=lambda each: sum(map(bool, each))):
        for index, option in enumerate(setting):
            if option and all(each[index] != option for each in usable):
                raise _unusable(grid.choices[index], option, refused[setting])


def _unusable(choice: Choice, option: int, reason: str) -> RecipeError:
    message = f"{choice.name} cannot be {worded(choice.options[option])}. {reason}"
    return RecipeError(Problem("robustness.vary", message))
