"""Warnings about settings and inputs that can run, but may not mean what the user thinks."""

from collections import defaultdict
from collections.abc import Sequence

from sylvian.errors import list_names
from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe


def warn_of_source_settings(recipe: LateralizationRecipe, warnings: list[str]) -> None:
    """The limits come from the recovery simulations in docs/sources.md."""
    loading = recipe.regularization or 0
    if recipe.regions:
        warnings.append("The channels under 'regions' were not used: they need 'space: sensor'.")
    if loading >= 1:
        warnings.append(
            "These beamformer settings tell the hemispheres apart, but not a region from its "
            "neighbours. Before you name a region or parcel, run again with the region signal "
            "'peak' and a regularization of 0.5 or less."
        )
    elif loading > 0.2 and (recipe.fine or len(recipe.connections) > 1):
        warnings.append(
            "Adjoining regions and parcels share part of their signal, so their edges are not "
            "separate findings. A regularization of 0.2 separates them better."
        )
    if loading < 2 and recipe.region_signal == "pca":
        warnings.append(
            f"At regularization {loading:g}, the principal component can miss a focal source "
            "entirely. Use 2 or more, or the region signal 'peak'."
        )


def warn_of_unused_with_tables(recipe: LateralizationRecipe, warnings: list[str]) -> None:
    described = LateralizationRecipe.model_json_schema()["properties"]
    changed = recipe.model_dump(exclude_defaults=True, exclude={"conditions", "connections"})
    unused = [key for key in changed if key != "bands" and not described[key].get("tables")]
    if unused:
        warnings.append(f"With a table as input, these settings do nothing: {list_names(unused)}.")
    if "bands" in changed:
        warnings.append("Bands are picked from a table by name. Their frequencies do nothing.")


def warn_of_copies(recordings: Sequence[Input], warnings: list[str]) -> None:
    owners: dict[frozenset[str], set[str]] = defaultdict(set)
    for source in recordings:
        owners[frozenset(file.sha256 for file in source.files)].add(str(source.subject))
    for subjects in (sorted(subjects) for subjects in owners.values() if len(subjects) > 1):
        warnings.append(f"The subjects {list_names(subjects)} have identical recordings.")
