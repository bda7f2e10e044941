"""The steps of this part."""

from sylvian.engine.steps import Stage, Step
from sylvian.pipelines.corollary_discharge.models.refusals import check_trials, check_windows
from sylvian.pipelines.corollary_discharge.setup import Setup

_HERE = "sylvian.pipelines.corollary_discharge.models"
MODELS = Stage("models", "Autoregressive models", f"{_HERE}.fitting:run", version=2)
GROUP = Stage("models-group", "Checks of the models", f"{_HERE}.group:run", version=1)


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    recipe, steps = setup.recipe, []
    check_trials(setup, check_windows(setup))
    for subject in setup.subjects:
        conditions = [name for name, task in setup.tasks.items() if subject in task.subjects]
        own = {
            "conditions": conditions,
            "passive": [name for name in conditions if setup.tasks[name].passive],
            "models": recipe.models,
            "subtract_evoked": recipe.subtract_evoked,
        }
        needs = [setup.graph.step(stage, subject) for stage in ("high-gamma", "active")]
        cost = 3 * len(conditions)
        steps.append(setup.graph.add(MODELS, own, subject=subject, needs=needs, cost=cost))
    settings = {"subjects": list(setup.subjects), "models": recipe.models}
    settings |= {"sfreq": recipe.sfreq, "alpha": recipe.alpha}
    return [setup.graph.add(GROUP, settings, needs=steps)]
