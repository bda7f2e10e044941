"""The edges to measure, and the step that makes their signals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sylvian.engine.steps import Graph, Sizes, Stage
from sylvian.errors import InputError, Problem, RecipeError, list_names
from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization import checks, doubts
from sylvian.pipelines.lateralization.edges import (
    Edge,
    channel_parcels,
    list_edges,
    regions_of,
    sensor_regions,
    unknown_region,
)
from sylvian.pipelines.lateralization.recipe import DEFAULT_REGULARIZATION, LateralizationRecipe
from sylvian.pipelines.lateralization.regions.annotations import (
    Uploaded,
    annotation_for,
    is_own,
    labels_in,
    uploaded_annotations,
)
from sylvian.pipelines.lateralization.regions.definitions import list_areas, locate
from sylvian.sources.areas import Area, Locator
from sylvian.sources.atlas import ATLASES, atlas_fingerprint, atlas_labels
from sylvian.sources.template import source_positions

IN_SOURCES = Stage(
    "regions", "Region signals", f"{__package__}.in_sources:run", version=4, sizes=Sizes(share=0.2)
)
AT_SENSORS = Stage(
    "regions", "Region signals", f"{__package__}.at_sensors:run", version=1, sizes=Sizes(share=0.2)
)


@dataclass(frozen=True)
class PlannedRegions:
    edges: list[Edge]
    stage: Stage
    settings: dict[str, Any]
    channels: list[str]  # in sensor space
    annotations: Mapping[str, Sequence[Input]] = field(default_factory=dict)  # of each subject


def with_defaults(recipe: LateralizationRecipe) -> LateralizationRecipe:
    if recipe.space == "source" and recipe.regularization is None:
        return recipe.changed(regularization=DEFAULT_REGULARIZATION[recipe.region_signal])
    return recipe


def plan_regions(
    recipe: LateralizationRecipe, recordings: Sequence[Input], graph: Graph
) -> PlannedRegions:
    if recipe.space == "sensor":
        if recipe.custom_regions:
            graph.warnings.append("The custom regions were not used: they need 'space: source'.")
        regions = sensor_regions(recipe)
        checks.check_channels(recipe, regions, recordings)
        doubts.warn_of_swapped_sides(regions, graph.warnings)
        channels = sorted({name for own in regions.values() for name in (*own.lh, *own.rh)})
        parcels = {name: channel_parcels(region) for name, region in regions.items()}
        edges = list_edges(recipe, {name: list(own) for name, own in parcels.items()})
        for own in parcels.values() if recipe.fine else ():
            regions |= own
        settings = {"regions": regions, "bands": recipe.bands}
        return PlannedRegions(edges, AT_SENSORS, settings, channels)
    return _plan_sources(recipe, list(dict.fromkeys(str(s.subject) for s in recordings)), graph)


def _plan_sources(
    recipe: LateralizationRecipe, subjects: list[str], graph: Graph
) -> PlannedRegions:
    unused = recipe.anatomy.heads == "template"
    uploaded = uploaded_annotations([s for s in graph.support if not (unused and is_own(s))])
    areas, parcels = list_areas(recipe, uploaded)
    for name in (name for pair in recipe.connections for name in pair if name not in parcels):
        raise RecipeError(unknown_region(name, parcels))
    for first, second in recipe.connections:
        if areas[first].surely_overlaps(areas[second]):
            raise RecipeError(Problem("connections", f"{first} and {second} overlap."))
    doubts.warn_of_source_settings(recipe, graph.warnings)
    edges = list_edges(recipe, parcels)
    names = regions_of(edges)
    members = {
        name: parcels[name] for name in recipe.custom_regions if recipe.fine and name in names
    }
    needed = {name: areas[name] for name in names}
    atlases = sorted({area.annotation for area in needed.values()} & set(ATLASES))
    with checks.blaming("atlas"):
        fingerprints = {name: atlas_fingerprint(name) for name in atlases}
    pairs = [(edge.first, edge.second) for edge in edges]
    if recipe.custom_regions and recipe.anatomy.sources == "surface":
        _check_on_template(needed, pairs)

    settings = recipe.model_dump(include={"beamformer", "bands", "region_signal", "regularization"})
    settings |= {"areas": needed, "fingerprints": fingerprints, "parcels": members}
    settings |= {"connections": recipe.connections, "fine_edges": pairs[len(recipe.connections) :]}
    with checks.blaming("custom_regions"):
        inputs = {subject: _annotations_of(subject, needed, uploaded) for subject in subjects}
    return PlannedRegions(edges, IN_SOURCES, settings, [], inputs)


def _annotations_of(subject: str, areas: dict[str, Area], uploaded: Uploaded) -> list[Input]:
    found = {}
    for area in (area for area in areas.values() if area.annotation not in ("", *ATLASES)):
        name = area.annotation
        found[name] = annotation_for(subject, name, uploaded)
        if lacking := [label for label in area.labels if label not in labels_in(found[name], name)]:
            raise InputError(
                f"For subject {subject}, {name} lacks {list_names(lacking)} in one hemisphere or "
                "both. Choose other labels, or leave the subject out."
            )
    return list(found.values())


def _check_on_template(areas: dict[str, Area], pairs: list[tuple[str, str]]) -> None:
    """Uploaded annotations are not opened here: the step itself checks their areas."""
    known = {name: area for name, area in areas.items() if area.annotation in ("", *ATLASES)}
    locator = Locator("surface", source_positions(), atlas_labels)
    with checks.blaming("custom_regions"):
        locate(locator, known, [pair for pair in pairs if set(pair) <= set(known)])
