"""Where the parcels lie, stored with a result so that its figures need no atlas."""

import pandas as pd
import xarray as xr

from sylvian.pipelines.lateralization.edges import channel_parcels, sensor_regions
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.sources.atlas import load_atlas
from sylvian.sources.parcels import HEMISPHERES, PARCELS, REGIONS
from sylvian.sources.template import cortex_mesh


def parcel_table(recipe: LateralizationRecipe) -> pd.DataFrame:
    if recipe.space == "sensor":
        members = {name: list(channel_parcels(own)) for name, own in sensor_regions(recipe).items()}
    else:
        members = {name: list(own) for name, own in REGIONS.items()}
    rows = [
        (parcel, hemisphere, region)
        for region, own in members.items()
        for parcel in own
        for hemisphere in HEMISPHERES
    ]
    table = pd.DataFrame(rows, columns=["parcel", "hemisphere", "region"])
    if recipe.space == "source":
        atlas = load_atlas(recipe.atlas)
        table[["x", "y", "z"]] = [atlas.centre(parcel, side) for parcel, side, _ in rows]
    return table


def cortex(recipe: LateralizationRecipe) -> xr.Dataset:
    positions, faces, sulcal_depth = cortex_mesh()
    return xr.Dataset(
        {
            "position": (("hemisphere", "vertex", "axis"), positions, {"units": "mm (MNI)"}),
            "faces": (("hemisphere", "face", "corner"), faces),
            "sulcal_depth": (("hemisphere", "vertex"), sulcal_depth),
            "parcel": (("hemisphere", "vertex"), load_atlas(recipe.atlas).parcel_map()),
        },
        {"hemisphere": list(HEMISPHERES), "axis": ["x", "y", "z"], "parcel_name": list(PARCELS)},
    )
