"""The steps of this part."""

from typing import Any

from sylvian.engine.steps import Sizes, Stage, Step
from sylvian.pipelines.speech_tracking.maps.settings import REGULARIZATION
from sylvian.pipelines.speech_tracking.setup import Setup
from sylvian.stages.anatomy.planning import add_head_model

_HERE = "sylvian.pipelines.speech_tracking.maps"
IMAGING = Stage(
    "coherence-maps", "Coherence maps", f"{_HERE}.imaging:run", version=1, sizes=Sizes(megabytes=4)
)
CHOICE = Stage("map-sites", "Choice of sites", f"{_HERE}.peaks:choose", version=1)
GROUP = Stage("group-maps", "Group maps", f"{_HERE}.group:run", version=4)
FILTERS = Stage("site-filters", "Virtual sensors", f"{_HERE}.site_filters:run", version=1)
AT_SITES = Stage("site-coherence", "Coherence at the sites", f"{_HERE}.at_sites:run", version=1)
SITE_GROUP = Stage("group-sites", "Sites of the group", f"{_HERE}.site_group:run", version=1)


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`: that of the maps, and that of the sites."""
    recipe, graph, settings = setup.recipe, setup.graph, setup.recipe.maps
    if recipe.space != "source":
        return []
    imaging: dict[str, Any] = {"types": setup.types, "bands": recipe.bands}
    usual = REGULARIZATION["eeg" if "eeg" in setup.types else "meg"]
    loading = {"regularization": settings.regularization or usual}
    imaging |= loading
    maps, before = [], {}
    for label, own in setup.subjects.items():
        recordings = [each.source for each in own.chosen]
        head = add_head_model(
            graph, recipe.anatomy, recordings, setup.types, own.cleaned.for_head_model
        )
        needs = [*own.cleaned.stages, own.epochs, head]
        maps.append(graph.add(IMAGING, imaging, subject=label, needs=needs, cost=6))
        before[label] = [*own.paired, head, maps[-1]]

    subjects = {"subjects": list(setup.subjects)}
    marked: dict[str, Any] = subjects | {"artifacts": settings.artifacts}
    choice = graph.add(CHOICE, marked, needs=maps)
    tested: dict[str, Any] = marked | loading
    tested |= {"permutations": settings.permutations, "alpha": recipe.alpha}
    group = graph.add(GROUP, tested, needs=[*maps, choice], seed=recipe.seed, cost=4)

    count, at_sites = recipe.surrogates.count, []
    for label, needs in before.items():
        setup.sites[label] = graph.add(FILTERS, {}, subject=label, needs=[*needs, choice])
        at_sites.append(
            graph.add(
                AT_SITES,
                {"count": count},
                subject=label,
                needs=[*needs, setup.sites[label], group],
                seed=recipe.seed,
                cost=1 + count * len(recipe.conditions) / 50,
            )
        )
    told: dict[str, Any] = subjects | {"count": count}
    told |= {"conditions": list(recipe.conditions), "bands": list(recipe.bands)}
    return [group, graph.add(SITE_GROUP, told, needs=[*at_sites, group])]
