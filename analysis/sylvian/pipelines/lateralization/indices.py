"""From each subject's connectivity to the lateralization index and the validated time points."""

import numpy as np
import xarray as xr

from sylvian.errors import InputError
from sylvian.stats.fdr import adjust_fdr
from sylvian.stats.laterality import lateralization_index, sigmoid_normalize


def add_indices(cohort: xr.Dataset, measure: str, alpha: float) -> xr.Dataset:
    """Add `normalized`, `li`, `li_plain` and, after a surrogate test, `validated`."""
    if measure not in cohort:
        raise InputError(f"The table has no {measure} column. Add it, or set 'measure: wpli'.")
    normalized = cohort[measure].copy(data=sigmoid_normalize(cohort[measure].to_numpy()))
    # Debiased wPLI can be negative, and a ratio of such values has no bounds.
    plain = _index(cohort["wpli"]) * (1 if measure == "wpli" else np.nan)
    cohort = cohort.assign(normalized=normalized, li=_index(normalized), li_plain=plain)
    if "p_surrogate" in cohort:
        passed = adjust_fdr(cohort["p_surrogate"].to_numpy()) <= alpha
        cohort["validated"] = cohort["p_surrogate"].copy(data=passed.astype(np.int8))
    return cohort


def coarse(cohort: xr.Dataset) -> xr.Dataset:
    return cohort.isel(connection=np.flatnonzero(cohort["scale"].to_numpy() == "coarse"))


def sides(values: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    return values.sel(hemisphere="lh", drop=True), values.sel(hemisphere="rh", drop=True)


def _index(values: xr.DataArray) -> xr.DataArray:
    return xr.apply_ufunc(lateralization_index, *sides(values))
