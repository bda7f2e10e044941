"""The steps of this section."""

from sylvian.engine.steps import Stage, Step
from sylvian.pipelines.lateralization.sections.setup import Setup, SubjectSteps

WELCH = Stage("welch", "Power spectrum", f"{__package__}.measuring:run", version=1)
SPECTRA = Stage("spectra", "Spectral peaks", f"{__package__}.fitting:run", version=1)

_VALUES_PER_SECOND = 2e7
# Up to here, one step reads all subjects sooner than a process could start for each.
_FEW_VALUES = 2e7


def plan(setup: Setup) -> list[Step]:
    """Returns the steps that leave a `Part`."""
    recipe, graph = setup.recipe, setup.graph
    if not recipe.spectra.include or not setup.subjects:
        return []
    needs, unmeasured, cost = [], {}, 1.0
    for subject, steps in setup.subjects.items():
        settings = recipe.model_dump(include={"subtract_evoked"})
        settings |= {"types": steps.types, "conditions": list(recipe.conditions)}
        values = _count_values(steps, setup)
        seconds = values / _VALUES_PER_SECOND
        if values > _FEW_VALUES:
            own = graph.add(WELCH, settings, subject=subject, needs=[steps.clean], cost=1 + seconds)
            needs.append(own)
        else:
            needs.append(steps.clean)
            unmeasured[subject] = settings
            cost += seconds
    settings = recipe.model_dump(include={"spectra", "bands", "subtract_evoked"})
    settings |= {"steps": {step.subject: step.name for step in needs}, "unmeasured": unmeasured}
    return [graph.add(SPECTRA, settings, needs=[*needs, *setup.roster], cost=cost)]


def _count_values(steps: SubjectSteps, setup: Setup) -> float:
    trials = sum(each.count(name) for each in steps.chosen for name in each.events)
    channels = len(steps.chosen[0].source.contents.channels)
    return trials * channels * (setup.epoch[1] - setup.epoch[0]) * setup.sfreq
