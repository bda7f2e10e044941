"""The steps of this part."""

from collections import defaultdict

from sylvian.engine.steps import Graph, Sizes, Stage, Step, digest
from sylvian.errors import list_names
from sylvian.pipelines.component_coherence.decomposition.stored import (
    check_cleaning,
    stored_decomposition,
)
from sylvian.pipelines.component_coherence.decomposition.trials import n_events, subject_cap
from sylvian.pipelines.component_coherence.setup import Setup

_HERE = "sylvian.pipelines.component_coherence.decomposition"
DECOMPOSITION = Stage(
    "decomposition", "Decomposition", f"{_HERE}.subject:run", version=1, sizes=Sizes(copies=5)
)
GROUP = Stage("decomposition-group", "Component tables", f"{_HERE}.group:run", version=2)


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    passed_over = defaultdict(list)
    for subject in setup.subjects:
        if reason := _add_subject(setup, subject):
            passed_over[reason].append(subject)
    for reason, labels in passed_over.items():
        whom = f"Subject{'s' * (len(labels) > 1)} {list_names(labels)}"
        setup.graph.warnings.append(f"{whom}: components are fitted anew, because {reason}.")
    settings = {
        "subjects": list(setup.subjects),
        "min_trials": setup.recipe.decomposition.min_trials or 0,
        "epoch": setup.recipe.epoch,
        "sfreq": setup.sfreq,
    }
    return [setup.graph.add(GROUP, settings, needs=setup.graph.steps_of(DECOMPOSITION.name))]


def fit_of(graph: Graph, subject: str) -> str:
    """What a user's choice of this subject's components is bound to."""
    return str(graph.step(DECOMPOSITION.name, subject).settings["fit"])


def _add_subject(setup: Setup, subject: str) -> str:
    """Returns why a decomposition in the subject's files is not used."""
    recipe, chosen = setup.recipe, setup.subjects[subject]
    first, trials = chosen[0].source, setup.cleaning.subjects[subject].step
    cap = subject_cap(recipe, chosen)
    stored, reason = stored_decomposition(recipe, [each.source for each in chosen])
    if stored:
        outcomes = zip(setup.cleaning.steps, setup.cleaning.skipped[subject], strict=True)
        kinds = first.contents.channels | cap.companions
        applied = [step for step, skipped in outcomes if not skipped]
        check_cleaning(first, applied, {kinds[name] for name in stored.channels})
        infomax, origin, cost = None, [stored.digest, stored.channels], 3.0
    else:
        infomax = {"components": recipe.components, "iterations": recipe.decomposition.iterations}
        origin = [setup.graph.lineages[trials.name], digest([infomax, recipe.seed])]
        size = (recipe.components or len(cap.scalp)) * min(sum(map(n_events, chosen)), 160)
        cost = 3 + size / 300
    settings = {
        "fit": "fit-" + digest(origin)[:16],
        "infomax": infomax,
        "conditions": list(recipe.conditions),
        "min_trials": recipe.decomposition.min_trials or 0,
        "scalp": cap.scalp,
        "by_name": cap.by_name,
    }
    setup.graph.add(
        DECOMPOSITION,
        settings,
        subject=subject,
        inputs=[first] if stored else [],
        needs=[trials],
        seed=None if stored else recipe.seed,
        cost=cost,
    )
    return reason
