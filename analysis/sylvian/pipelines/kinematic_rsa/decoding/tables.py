"""The result's tables of speech against rest."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.stats.cluster_masses import Clusters
from sylvian.stats.ttests import t_test

CLUSTER_COLUMNS = [
    *("condition", "map", "cluster", "frequency_low", "frequency_high", "time_start", "time_stop"),
    *("test_frequency_low", "test_frequency_high", "points", "accuracy", "mass", "p"),
]
_FEWEST_LISTED = 3  # clusters of a map, whether significant or not
_LIMITS = {
    "frequency": ("frequency_low", "frequency_high"),
    "train_frequency": ("frequency_low", "frequency_high"),
    "test_frequency": ("test_frequency_low", "test_frequency_high"),
    "time": ("time_start", "time_stop"),
}


def band_means(accuracy: xr.DataArray, bands: Mapping[str, Sequence[float]]) -> pd.DataFrame:
    """Each subject's accuracy over a band's frequencies and the whole epoch."""
    means = [
        accuracy.sel(frequency=slice(*ends)).astype(float).mean(("frequency", "time"))
        for ends in bands.values()
    ]
    joined = xr.concat(means, pd.Index(list(bands), name="band"))
    return joined.to_dataframe(dim_order=["subject", "condition", "band"]).dropna().reset_index()


def group_means(by_subject: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (condition, band), own in by_subject.groupby(["condition", "band"], sort=False):
        found = t_test(own["accuracy"].to_numpy())
        row = {"condition": condition, "band": band, "n": len(own), "accuracy": found["mean"]}
        ends = {name: float(np.clip(found[name], 0, 1)) for name in ("ci_low", "ci_high")}
        rows.append(row | {"sem": float(found["sem"])} | ends)
    return pd.DataFrame(rows)


def cluster_rows(mean: xr.DataArray, found: Clusters, alpha: float) -> list[dict[str, Any]]:
    """The significant clusters of the map `mean`, and at least its heaviest few."""
    count = max(_FEWEST_LISTED, int((found.p < alpha).sum()))
    rows = []
    for number, (mass, p) in enumerate(zip(found.masses[:count], found.p, strict=False), 1):
        points = np.nonzero(found.labels == number)
        row = {"map": mean.name, "cluster": number, "points": len(points[0]), "mass": mass, "p": p}
        for dim, indices in zip(mean.dims, points, strict=True):
            ends = mean[dim].to_numpy()[[indices.min(), indices.max()]]
            row |= dict(zip(_LIMITS[str(dim)], ends, strict=True))
        rows.append(row | {"accuracy": mean.to_numpy()[points].mean(dtype=float)})
    return rows
