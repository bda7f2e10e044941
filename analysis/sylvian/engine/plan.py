"""A recipe and a dataset, checked against each other and turned into steps."""

import re
from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, JsonValue

from sylvian.engine.caveats import concerning, explained_by
from sylvian.engine.sizes import with_sizes
from sylvian.engine.steps import Graph, LeftOut, Step
from sylvian.engine.support import with_owners
from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.io.caveats import Caveat
from sylvian.io.inputs import NO_EVENTS, Input, InputFile
from sylvian.locking.records import Commitment
from sylvian.pipelines import get_pipeline
from sylvian.recipes.base import Recipe
from sylvian.recipes.conditions import without_events_of
from sylvian.recipes.robustness import Robustness
from sylvian.robustness.planning import add_check
from sylvian.stages.empty_rooms import room_warnings


class Plan(BaseModel):
    """Store it as JSON text: a database's JSON type may reorder keys, and their order matters."""

    model_config = ConfigDict(frozen=True)

    version: int = 1
    recipe: dict[str, JsonValue]  # every default filled in
    inputs: list[Input]  # only those that a step reads
    steps: list[Step]  # each after all that it needs; the last one's output becomes the result
    warnings: list[str]
    left_out: LeftOut = LeftOut()
    lock: Commitment | None = None  # the locked recipe that its result is compared with

    @property
    def own_steps(self) -> list[Step]:
        """Without those that only the variants of a robustness check need."""
        return [step for step in self.steps if not step.variant]

    def warning_first(self, warning: str) -> "Plan":
        return self.model_copy(update={"warnings": [warning, *self.warnings]})


def make_plan(
    recipe: Recipe,
    inputs: Sequence[Input],
    left_out: LeftOut | None = None,
    *,
    as_read: bool = False,
    caveats: Sequence[Caveat] = (),
) -> Plan:
    """Plan an analysis. Opens no data file. Raises `RecipeError` if the recipe does not fit.

    With `as_read`, the inputs are those of an earlier plan, and so lack its excluded subjects.
    `caveats` are about support files that could not be made inputs.
    """
    support = sorted((source for source in inputs if source.is_support), key=reading_order)
    inputs = [source for source in inputs if source.is_analysable]
    if not inputs:
        raise RecipeError(Problem("", "There is no data to analyse. Add recordings or a table."))
    subjects = list(dict.fromkeys(subject for source in inputs for subject in source.subjects))
    for label in recipe.exclude_subjects:
        if label not in subjects and not as_read:
            message = f"There is no subject '{label}'. {suggest(label, subjects)}"
            raise RecipeError(Problem("exclude_subjects", message))
    if set(subjects) <= set(recipe.exclude_subjects):
        raise RecipeError(Problem("exclude_subjects", "Every subject is left out."))

    kept = [source for source in inputs if source.subject not in recipe.exclude_subjects]
    kept.sort(key=reading_order)
    excluded = [source for source in inputs if source.subject in recipe.exclude_subjects]
    conditions = without_events_of(excluded, recipe.conditions, kept)
    recipe = recipe.model_copy(update={"conditions": conditions})
    support, doubts = with_owners(support, inputs)
    support = [source for source in support if source.subject not in recipe.exclude_subjects]
    caveats = [*caveats, *doubts]

    def planned(own: Recipe) -> tuple[Graph, Recipe]:
        graph = Graph(left_out=left_out or LeftOut(), inputs=kept, support=support)
        with explained_by([*caveats, *_faults_of_anatomy(support)], own, kept):
            return graph, get_pipeline(own.analysis).plan(own, kept, graph)

    # Without its check, so that every step is the one that a plain run has left in the cache.
    graph, completed = planned(recipe.model_copy(update={"robustness": Robustness()}))
    if recipe.robustness.vary:
        check = add_check(graph, completed, recipe.robustness, lambda own: planned(own)[0])
        completed = completed.model_copy(update={"robustness": check})
    paths = {s.folder / file.path for step in graph.steps for s in step.inputs for file in s.files}
    read = [source for source in kept if source.path in paths]
    drawn_on = [s for s in support if any(s.folder / f.path in paths for f in _own_files(s))]
    caveats += _faults_of_anatomy([each for each in support if each not in drawn_on])
    warnings = [
        *graph.warnings,
        *(each for each in _reader_warnings(read) if graph.reads_events or NO_EVENTS not in each),
        *concerning(caveats, recipe, [*read, *drawn_on]),
        *room_warnings(read, support, drawn_on),
        *(f"{each.name}: {warning}" for each in drawn_on for warning in each.contents.warnings),
    ]
    return Plan(
        recipe=completed.as_dict(),
        inputs=[*read, *drawn_on],
        steps=with_sizes(graph.steps, graph.trial_bytes),
        warnings=warnings,
        left_out=graph.left_out,
    )


def _faults_of_anatomy(support: Sequence[Input]) -> list[Caveat]:
    """A damaged file may be why the template stands in for someone's head."""
    return [
        Caveat(each.format, each.subject, f"{each.name}: {warning}")
        for each in support
        if each.format == "anatomy"
        for warning in each.contents.warnings
    ]


def _own_files(source: Input) -> list[InputFile]:
    """A step may take only some files of an anatomy. An empty room may share its sidecars."""
    return source.files[:1] if source.empty_room else source.files


def _reader_warnings(inputs: Sequence[Input]) -> list[str]:
    """Each warning once, with the files it is about unless it is about all of them."""
    files: dict[str, list[str]] = {}
    for source in inputs:
        for warning in source.contents.warnings:
            files.setdefault(warning, []).append(source.name)
    return [
        warning if len(names) == len(inputs) else f"{list_names(names, 3)}: {warning}"
        for warning, names in files.items()
    ]


def natural_order(label: str) -> list[str | int]:
    """A sort key under which 2 comes before 10."""
    parts = re.split(r"([0-9]+)", label)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def reading_order(source: Input) -> tuple[object, ...]:
    labels = (source.subject, source.session, source.task, source.run, source.name)
    return (
        *((natural_order(label or ""), label or "") for label in labels),
        source.files[0].sha256,
    )
