"""The signals of an analysis and the edges between them. Each exists in both hemispheres."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from sylvian.errors import Problem, RecipeError, suggest
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe, SensorRegion

MAX_EDGES = 400


@dataclass(frozen=True)
class Edge:
    first: str
    second: str
    parent: str = ""  # the coarse connection, if this is a fine edge

    @property
    def name(self) -> str:
        return f"{self.first}-{self.second}"


def signal_name(region: str, hemisphere: str) -> str:
    return f"{region}-{hemisphere}"


def regions_of(edges: Iterable[Edge]) -> list[str]:
    return list(dict.fromkeys(region for edge in edges for region in (edge.first, edge.second)))


def list_edges(recipe: LateralizationRecipe, parcels: Mapping[str, Sequence[str]]) -> list[Edge]:
    """The coarse connections, then with `fine` the edges between their regions' `parcels`."""
    coarse = [Edge(first, second) for first, second in recipe.connections]
    fine = [
        Edge(first, second, edge.name)
        for edge in (coarse if recipe.fine else [])
        for first, second in product(parcels[edge.first], parcels[edge.second])
        if (first, second) != (edge.first, edge.second)  # two parcels have no finer edge
    ]
    edges = coarse + fine
    if len(edges) > MAX_EDGES:
        message = f"That makes {len(edges)} edges in each hemisphere. The limit is {MAX_EDGES}."
        raise RecipeError(Problem("fine", message))
    names = [edge.name for edge in edges]
    for name in (name for name in names if names.count(name) > 1):
        message = f"The edge {name} would be measured twice. Remove one of its connections."
        raise RecipeError(Problem("connections", message))
    return edges


def sensor_regions(recipe: LateralizationRecipe) -> dict[str, SensorRegion]:
    """The channels of each connected region, named after it unless the recipe lists them."""
    regions = {
        name: recipe.regions.get(name)
        or SensorRegion(lh=[signal_name(name, "lh")], rh=[signal_name(name, "rh")])
        for connection in recipe.connections
        for name in connection
    }
    for name, region in regions.items():
        if recipe.fine and len(region.lh) != len(region.rh):
            message = "Fine edges pair each left channel with a right one, so list as many of each."
            raise RecipeError(Problem(f"regions.{name}", message))
    return regions


def channel_parcels(region: SensorRegion) -> dict[str, SensorRegion]:
    pairs = zip(region.lh, region.rh, strict=False)
    return {f"{left}/{right}": SensorRegion(lh=[left], rh=[right]) for left, right in pairs}


def unknown_region(name: str, known: Iterable[str]) -> Problem:
    return Problem("connections", f"The atlas has no region '{name}'. {suggest(name, known)}")
