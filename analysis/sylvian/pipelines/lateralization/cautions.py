"""What a reader should know about a cohort's connectivity before trusting its statistics."""

import numpy as np
import xarray as xr
from scipy.spatial.distance import pdist, squareform

from sylvian.errors import list_names
from sylvian.pipelines.lateralization.indices import coarse
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe


def cautions(cohort: xr.Dataset, recipe: LateralizationRecipe) -> list[str]:
    found = []
    if copies := copied_subjects(cohort):
        found.append(
            f"These subjects have all but the same wPLI as another: {list_names(copies)}. If they "
            "are one person, keep one of them. Group tests take subjects to be independent."
        )
    n, times = cohort.sizes["subject"], cohort["time"].to_numpy()
    step = np.diff(times).mean()
    if times[0] - recipe.span[0] > 1.01 * step or recipe.span[1] - times[-1] > 1.01 * step:
        found.append(
            f"The data covers only {times[0]:g} to {times[-1]:g} s of the span. Normalization "
            "and windows use that part."
        )
    if np.ptp(np.diff(times)) > 0.5 * step:
        found.append("Time points are unevenly spaced. Each counts the same in every mean.")
    if n > 1 and 2 ** (1 - n) >= recipe.alpha:
        found.append(f"With {n} subjects no cluster can reach p < {recipe.alpha:g}.")
    if (coarse(cohort)[recipe.measure].std("time") < 1e-3).any():
        found.append(
            "Some wPLI time courses are almost flat, and normalization magnifies what little "
            "varies. Read the plain LI beside the normalized one."
        )
    return found


def copied_subjects(cohort: xr.Dataset) -> list[str]:
    """Those whose wPLI differs from another's by under a twentieth of its variation over time."""
    wpli = coarse(cohort)["wpli"].to_numpy()
    courses = wpli.reshape(len(wpli), -1)
    distances = squareform(pdist(courses)) / np.sqrt(courses.shape[1])
    np.fill_diagonal(distances, np.inf)
    variation = wpli.std(axis=-1).reshape(len(wpli), -1).mean(axis=1)
    return cohort["subject"].to_numpy()[distances.min(axis=1) <= variation / 20].tolist()
