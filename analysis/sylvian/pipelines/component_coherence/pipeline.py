"""The component-coherence analysis as a graph of steps."""

from collections.abc import Sequence

from sylvian.engine.steps import Graph, Sizes, Stage
from sylvian.io.inputs import Input
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.common_checks import warn_of_copies
from sylvian.pipelines.component_coherence.clusters import planning as clusters
from sylvian.pipelines.component_coherence.contrasts import planning as contrasts
from sylvian.pipelines.component_coherence.decomposition import planning as decomposition
from sylvian.pipelines.component_coherence.decomposition.trials import PAPER_CLEANING, add_trials
from sylvian.pipelines.component_coherence.dipoles import planning as dipoles
from sylvian.pipelines.component_coherence.emg import planning as emg
from sylvian.pipelines.component_coherence.measures import planning as measures
from sylvian.pipelines.component_coherence.recipe import ComponentCoherenceRecipe

_HERE = "sylvian.pipelines.component_coherence"
GROUP = Stage(
    "group", "Tables and methods", f"{_HERE}.group:run", version=1, sizes=Sizes(megabytes=4)
)

# In the order of the methods text. A part may draw on those before it.
_PARTS = {
    "decomposition": decomposition,
    "dipoles": dipoles,
    "emg": emg,
    "clusters": clusters,
    "measures": measures,
    "contrasts": contrasts,
}
_SMALLEST_CAP = 19  # electrodes: the 10-20 system


def plan(
    recipe: ComponentCoherenceRecipe, inputs: Sequence[Input], graph: Graph
) -> ComponentCoherenceRecipe:
    setup = add_trials(recipe, inputs, graph)
    used = [selection.source for chosen in setup.subjects.values() for selection in chosen]
    warn_of_copies(used, graph.warnings)
    for name, part in _PARTS.items():
        setup.parts[name] = part.plan(setup)

    # The methods text describes every setting, so this step reads the whole recipe.
    settings = {
        "recipe": setup.recipe.as_dict(),
        "subjects": list(setup.subjects),
        "simulated": any(source.contents.simulated for source in used),
        "account": account_of(used, graph.left_out, setup.recipe.conditions),
        "cleaning": setup.cleaning.account(),
        "parts": [step.name for steps in setup.parts.values() for step in steps],
    }
    graph.add(GROUP, settings, needs=list(graph.steps), cost=3)
    return setup.recipe


def _suitability(inputs: Sequence[Input]) -> int:
    return 20 * any(map(_suits_components, inputs))


def _suits_components(each: Input) -> bool:
    """Whether it is from an EEG cap alone, and decomposed or of someone who speaks aloud."""
    kinds = list(each.contents.channels.values())
    cap = kinds.count("eeg") >= _SMALLEST_CAP and not {"mag", "grad"}.intersection(kinds)
    names = [name.casefold() for name in (each.task or "", *each.contents.events)]
    decomposed = bool(each.contents.decomposition and each.contents.decomposition.n_components)
    return cap and (decomposed or "emg" in kinds or "overt" in names)


PIPELINE = Pipeline(
    name="component-coherence",
    title="Component coherence",
    description=(
        "How the mu and temporal alpha components of the EEG change, and cohere, as speech is "
        "planned and produced (Bowers and colleagues, 2019)."
    ),
    recipe=ComponentCoherenceRecipe,
    plan=plan,
    simulator=f"{_HERE}.simulation:simulate",
    paper_cleaning=PAPER_CLEANING,
    suitability=_suitability,
)
