"""The steps of this part."""

from sylvian.engine.steps import Sizes, Stage, Step
from sylvian.pipelines.corollary_discharge.high_gamma.channels import electrodes_of, types_of
from sylvian.pipelines.corollary_discharge.high_gamma.checks import check
from sylvian.pipelines.corollary_discharge.high_gamma.design import EnvelopeDesign
from sylvian.pipelines.corollary_discharge.setup import Setup

_HERE = "sylvian.pipelines.corollary_discharge.high_gamma"
HIGH_GAMMA = Stage(
    "high-gamma", "High gamma", f"{_HERE}.measuring:run", version=1, sizes=Sizes(share=0.45)
)
ACTIVE = Stage("active", "Active electrodes", f"{_HERE}.activating:run", version=1)
GROUP = Stage("high-gamma-group", "Trials and electrodes", f"{_HERE}.group:run", version=1)


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    check(setup)
    recipe = setup.recipe
    (band,) = recipe.bands.values()
    design = EnvelopeDesign(band=band, sfreq=recipe.sfreq, epochs=recipe.epochs)
    steps = [step for subject in setup.subjects for step in _of_subject(setup, subject, design)]
    settings = {
        "subjects": list(setup.subjects),
        "design": design,
        "subtract_evoked": recipe.subtract_evoked,
    }
    return [setup.graph.add(GROUP, settings, needs=steps)]


def _of_subject(setup: Setup, subject: str, design: EnvelopeDesign) -> list[Step]:
    recipe, graph, chosen = setup.recipe, setup.graph, setup.subjects[subject]
    cleaned, first = setup.cleaning.subjects[subject].step, chosen[0].source
    conditions = [name for name, task in setup.tasks.items() if subject in task.subjects]
    listed = (event for each in recipe.conditions.values() for event in each.events)
    size = len(electrodes_of(first)) / 128
    settings = {
        "cleaned": cleaned.name,
        "types": types_of(first),
        "design": design,
        "events": [each.events for each in chosen],
        "stimuli": sorted({*recipe.stimulus, *listed}),
        "articulation": recipe.articulation,
        "passive": [name for name in conditions if setup.tasks[name].passive],
    }
    envelopes = graph.add(
        HIGH_GAMMA,
        settings,
        subject=subject,
        inputs=[each.source for each in chosen],
        needs=[cleaned],
        cost=1 + size * sum(each.count(name) for each in chosen for name in conditions) / 40,
    )
    active = recipe.active
    choice = {
        "conditions": conditions,
        "rule": active.rule,
        "threshold": active.threshold if active.rule == "fixed" else None,
        "include": active.include.get(subject, []),
        "exclude": active.exclude.get(subject, []),
    }
    cost = 1 + size * len(conditions)
    return [
        envelopes,
        graph.add(ACTIVE, choice, subject=subject, needs=[envelopes], seed=recipe.seed, cost=cost),
    ]
