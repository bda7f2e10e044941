"""Warnings about settings and inputs that can run, but may not mean what the user thinks."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from sylvian.errors import list_names
from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization.recipe import MIN_TRIALS, LateralizationRecipe, SensorRegion
from sylvian.recipes.cleaning.components import role_of
from sylvian.recipes.cleaning.signals import Reference
from sylvian.recipes.conditions import Selection
from sylvian.recipes.schemas import schema_of

# In the 10-20 system, odd numbers are on the left.
_TEN_TWENTY = re.compile(r"(?:fp|af|f[ct]?|cp?|tp?|po?|o)(10|[1-9])", re.IGNORECASE)


def warn_of_source_settings(recipe: LateralizationRecipe, warnings: list[str]) -> None:
    """The limits come from the recovery simulations in docs/validation.md."""
    loading = recipe.regularization or 0
    if recipe.regions:
        warnings.append("The channels under 'regions' were not used: they need 'space: sensor'.")
    connected = {name for pair in recipe.connections for name in pair}
    if idle := [name for name in recipe.custom_regions if name not in connected]:
        warnings.append(f"These custom regions are in no connection: {list_names(idle)}.")
    if loading >= 1:
        warnings.append(
            "These settings tell left from right, but not a region from its neighbours. Before "
            "you report which regions are coupled, run again with Region signal set to peak and "
            "Regularization left empty."
        )
    elif loading > 0.2 and len(recipe.connections) > 1:
        warnings.append(
            "Adjoining regions share part of their signal, so their connections are not "
            "separate findings. A regularization of 0.2 separates them better."
        )
    if loading < 2 and recipe.region_signal == "pca":
        warnings.append(
            f"At regularization {loading:g}, the principal component can miss a focal source "
            "entirely. Use 2 or more, or the region signal 'peak'."
        )


def warn_of_unused_with_tables(recipe: LateralizationRecipe, warnings: list[str]) -> None:
    described = schema_of(LateralizationRecipe)["properties"]
    exempt = {"conditions", "connections", "surrogate_kernels"}  # the last comes with old recipes
    changed = recipe.model_dump(exclude_defaults=True, exclude=exempt)
    unused = [key for key in changed if key != "bands" and not described[key].get("tables")]
    if unused:
        warnings.append(f"With a table as input, these settings do nothing: {list_names(unused)}.")
    if "bands" in changed:
        warnings.append("Bands are picked from a table by name. Their frequencies do nothing.")


def warn_of_overlap(recipe: LateralizationRecipe, warnings: list[str]) -> None:
    for (first, early), (second, late) in combinations(recipe.windows.items(), 2):
        if max(early[0], late[0]) < min(early[1], late[1]):
            warnings.append(f"The windows {first} and {second} overlap, so they share samples.")


def warn_of_swapped_sides(regions: Mapping[str, SensorRegion], warnings: list[str]) -> None:
    swapped = [
        channel
        for region in regions.values()
        for channels, parity in ((region.lh, 1), (region.rh, 0))
        for channel in channels
        if (match := _TEN_TWENTY.fullmatch(channel)) and int(match[1]) % 2 != parity
    ]
    if swapped:
        warnings.append(
            f"Left and right may be swapped: by their names, {list_names(dict.fromkeys(swapped))} "
            "lie over the other hemisphere."
        )


def warn_of_few_events(subjects: Mapping[str, Sequence[Selection]], warnings: list[str]) -> None:
    short = defaultdict(list)
    for subject, chosen in subjects.items():
        for name in dict.fromkeys(name for selection in chosen for name in selection.events):
            if sum(selection.count(name) for selection in chosen) < MIN_TRIALS:
                short[name].append(subject)
    for name, whom in short.items():
        warnings.append(
            f"These subjects will fail, with under {MIN_TRIALS} trials of {name}: "
            f"{list_names(whom)}."
        )


def warn_of_mistyped_channels(
    recipe: LateralizationRecipe, recordings: Sequence[Input], warnings: list[str]
) -> None:
    """In sensor space they matter only if they enter an average reference."""
    steps = () if isinstance(recipe.cleaning, str) else recipe.cleaning
    averaged = any(isinstance(step, Reference) and not step.channels for step in steps)
    channels = (pair for source in recordings for pair in source.contents.channels.items())
    names = dict.fromkeys(name for name, kind in channels if role_of(name, kind) != kind)
    if names and (averaged or recipe.space == "source"):
        warnings.append(
            f"These channels are named as EOG or ECG but typed as EEG, so they count as scalp "
            f"electrodes: {list_names(names)}. To keep them out, set the reader option "
            "channel_types."
        )
