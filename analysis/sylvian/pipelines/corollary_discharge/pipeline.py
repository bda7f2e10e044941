"""The corollary-discharge analysis as a graph of steps."""

from collections.abc import Sequence

from sylvian.engine.steps import Graph, Sizes, Stage
from sylvian.io.inputs import INTRACRANIAL, Input
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.common_checks import continuous_recordings, warn_of_copies
from sylvian.pipelines.corollary_discharge import conditions
from sylvian.pipelines.corollary_discharge.activity import planning as activity
from sylvian.pipelines.corollary_discharge.electrodes import planning as electrodes
from sylvian.pipelines.corollary_discharge.high_gamma import planning as high_gamma
from sylvian.pipelines.corollary_discharge.high_gamma.recordings import (
    PAPER_CLEANING,
    add_recordings,
)
from sylvian.pipelines.corollary_discharge.models import planning as models
from sylvian.pipelines.corollary_discharge.prototypes import planning as prototypes
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from sylvian.pipelines.corollary_discharge.setup import Setup
from sylvian.pipelines.corollary_discharge.significance import planning as significance
from sylvian.pipelines.corollary_discharge.suppression import planning as suppression
from sylvian.pipelines.corollary_discharge.tasks import planning as tasks
from sylvian.stages.cleaning.planning import with_steps_spelled_out

_HERE = "sylvian.pipelines.corollary_discharge"
GROUP = Stage(
    "group", "Tables and methods", f"{_HERE}.group:run", version=1, sizes=Sizes(megabytes=4)
)

# In the order of the methods text. A part may draw on those before it.
_PARTS = {
    "electrodes": electrodes,
    "high_gamma": high_gamma,
    "activity": activity,
    "models": models,
    "significance": significance,
    "prototypes": prototypes,
    "tasks": tasks,
    "suppression": suppression,
}


def plan(
    recipe: CorollaryDischargeRecipe, inputs: Sequence[Input], graph: Graph
) -> CorollaryDischargeRecipe:
    recordings = continuous_recordings(
        inputs, "takes envelopes of whole recordings", graph.warnings
    )
    recipe = with_steps_spelled_out(conditions.completed(recipe, recordings), PAPER_CLEANING)
    subjects, tasks = conditions.select(recipe, recordings, graph.warnings)
    used = [selection.source for chosen in subjects.values() for selection in chosen]
    warn_of_copies(used, graph.warnings)
    setup = Setup(recipe, graph, subjects, tasks, *add_recordings(graph, recipe, subjects))
    for name, part in _PARTS.items():
        setup.parts[name] = part.plan(setup)

    # The methods text describes every setting, so this step reads the whole recipe.
    settings = {
        "recipe": recipe.as_dict(),
        "subjects": list(subjects),
        "passive": [name for name, task in tasks.items() if task.passive],
        "simulated": any(source.contents.simulated for source in used),
        "account": account_of(used, graph.left_out, recipe.conditions),
        "cleaning": setup.cleaning.account(),
        "parts": [step.name for steps in setup.parts.values() for step in steps],
    }
    graph.add(GROUP, settings, needs=list(graph.steps), cost=3)
    return recipe


def _attachments(recipe: CorollaryDischargeRecipe, formats: set[str]) -> list[str]:
    return [] if recipe.electrodes.coordinates == "none" else ["anatomy", "trans", "annotation"]


def _suitability(inputs: Sequence[Input]) -> int:
    return 60 * any(map(_has_answers_in_ecog, inputs))


def _has_answers_in_ecog(each: Input) -> bool:
    intracranial = any(kind in INTRACRANIAL for kind in each.contents.channels.values())
    # EDF and BrainVision call every electrode EEG, but scalp electrodes lie in no region.
    in_regions = each.contents.contacts and each.contents.contacts.regions
    has_events = conditions.stimulus_events([each]) and conditions.articulation_events([each])
    return bool((intracranial or in_regions) and has_events)


PIPELINE = Pipeline(
    name="corollary-discharge",
    title="Corollary discharge",
    description=(
        "Which electrodes send to which, and when, as a word is heard and spoken "
        "(Khalilian-Gourtani and colleagues)."
    ),
    recipe=CorollaryDischargeRecipe,
    plan=plan,
    simulator=f"{_HERE}.simulation:simulate",
    paper_cleaning=PAPER_CLEANING,
    attachments=_attachments,
    suitability=_suitability,
)
