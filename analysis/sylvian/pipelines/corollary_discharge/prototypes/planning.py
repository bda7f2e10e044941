"""The steps of this part."""

from collections.abc import Mapping

from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError, list_names
from sylvian.pipelines.corollary_discharge.conditions import ALL_TASKS, ARTICULATION, Task
from sylvian.pipelines.corollary_discharge.setup import Setup
from sylvian.pipelines.corollary_discharge.significance.planning import criteria, steps_to_judge_by

_HERE = "sylvian.pipelines.corollary_discharge.prototypes"
ALONE = Stage("own-prototypes", "A subject's prototypes", f"{_HERE}.steps:alone", version=2)
POOLED = Stage("pooled-prototypes", "Pooled prototypes", f"{_HERE}.steps:pooled", version=2)
# Apart from the fits, so that naming the discharge repeats none of them.
GROUP = Stage("prototypes", "The discharge", f"{_HERE}.group:run", version=1)

# A condition, a lock, and the (subject, task) of each model whose connections are clustered.
Pool = tuple[str, str, list[tuple[str, str]]]


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    recipe, graph, subjects = setup.recipe, setup.graph, list(setup.subjects)
    everyone = pools(setup.tasks, subjects)
    _check_named(recipe.factorization.discharge, everyone, recipe.prototypes)
    method = {
        "clusters": recipe.prototypes,
        "starts": recipe.factorization.starts,
        "criteria": criteria(setup),
    }
    needs = [*setup.graph.steps_of("electrodes", "models"), *steps_to_judge_by(setup)]
    together = graph.add(
        POOLED,
        method | {"pools": everyone},
        needs=[*needs, *setup.graph.steps_of("high-gamma")],
        seed=recipe.seed,
        cost=1 + sum(len(members) for *_, members in everyone) / 4,
    )
    # One subject's prototypes are the pooled ones.
    apart = [
        graph.add(
            ALONE,
            method | {"pools": pools(setup.tasks, [subject])},
            subject=subject,
            needs=[step for step in needs if step.subject in (subject, None)],
            seed=recipe.seed,
        )
        for subject in subjects
        if len(subjects) > 1
    ]
    settings = method | {
        "pools": everyone,
        "subjects": subjects,
        "named": recipe.factorization.discharge,
    }
    return [graph.add(GROUP, settings, needs=[together, *apart])]


def pools(tasks: Mapping[str, Task], subjects: list[str]) -> list[Pool]:
    """In the order of the findings: speaking before listening, and articulation first."""
    members = {
        name: [(subject, name) for subject in subjects if subject in task.subjects]
        for name, task in tasks.items()
    }
    speaking = [name for name, task in tasks.items() if not task.passive]
    found = [
        (name, lock, members[name])
        for name in sorted(tasks, key=lambda name: name not in speaking)
        for lock in reversed(tasks[name].locks)
    ]
    if len(speaking) > 1:
        together = [member for name in speaking for member in members[name]]
        found.insert(0, (ALL_TASKS, ARTICULATION, together))
    return [pool for pool in found if pool[2]]


def _check_named(named: Mapping[str, int], everyone: list[Pool], clusters: int) -> None:
    spoken = [condition for condition, lock, _ in everyone if lock == ARTICULATION]
    for condition, number in named.items():
        if condition not in spoken:
            others = f"Choose from: {list_names(spoken)}." if spoken else "Leave this empty."
            text = f"'{condition}' is not a condition in which subjects speak. {others}"
        elif number > clusters:
            text = f"There is no prototype {number}. Give a number from 1 to {clusters}."
        else:
            continue
        raise RecipeError(Problem("factorization.discharge", text))
