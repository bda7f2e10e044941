"""Statistics of time windows. The result view calls these too, for windows dragged to explore."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.stats.ttests import cohens_d, one_sided_p, t_test
from sylvian.timing import in_window, listed_backwards

Windows = Mapping[str, Sequence[float]]
CELL = ["condition", "band", "connection"]


def subject_windows(cohort: xr.Dataset, windows: Windows) -> pd.DataFrame:
    """Each subject's mean in each window, for the coarse connections."""
    means = _window_means(cohort, windows)
    return means.to_dataframe(["subject", *CELL, "window"]).reset_index()


def window_tests(
    cohort: xr.Dataset, windows: Windows, direction: str = "two-sided"
) -> pd.DataFrame:
    """Each window's LI against zero, and each pair of windows against each other."""
    means = _window_means(cohort, windows)
    rows = [
        {"condition": condition, **row}
        for condition in means["condition"].to_numpy().tolist()
        for row in _tests(means.sel(condition=condition), _predicted_signs(windows, direction))
    ]
    return pd.DataFrame(rows)


def condition_tests(cohort: xr.Dataset, windows: Windows) -> pd.DataFrame:
    """The same tests, on the difference between each pair of conditions."""
    means = _window_means(cohort, windows)
    rows = [
        {"contrast": name, **row}
        for name, first, second in contrasts(cohort)
        for row in _tests(means.sel(condition=first) - means.sel(condition=second), {})
    ]
    return pd.DataFrame(rows)


def window_prevalence(over_time: pd.DataFrame, windows: Windows) -> pd.DataFrame:
    """Prevalence averaged over each window, as in the paper."""
    columns = ["left", "right", "difference", "hpdi_low", "hpdi_high"]
    averaged = dict.fromkeys([*columns, "validated_left", "validated_right"], "mean")
    how = averaged | dict.fromkeys(["n", "scale", "parent"], "first")
    times = over_time["time"].to_numpy()
    parts = {
        name: over_time[samples_of(times, name, window)].groupby(CELL, sort=False).agg(how)
        for name, window in windows.items()
    }
    table = pd.concat(parts, names=["window"]).reset_index()
    by_cell = np.arange(len(table)).reshape(len(parts), -1).T.ravel()
    return table.iloc[by_cell][[*CELL, "window", *how]].reset_index(drop=True)


def contrasts(cohort: xr.Dataset) -> list[tuple[str, str, str]]:
    """Name, first and second of each pair of conditions."""
    pairs = combinations(cohort["condition"].to_numpy().tolist(), 2)
    return [(f"{first}-{second}", first, second) for first, second in pairs]


def samples_of(times: NDArray[np.float64], name: str, window: Sequence[float]) -> NDArray[np.bool_]:
    inside = in_window(times, window)
    if not inside.any():
        raise InputError(f"The window {name} [{window[0]:g}, {window[1]:g}] holds no sample.")
    return inside


def _window_means(cohort: xr.Dataset, windows: Windows) -> xr.Dataset:
    """On bare variables, since aligning coordinates would take far longer than the means."""
    held = cohort.variables
    is_coarse = held["scale"].to_numpy() == "coarse"
    values = {name: held[name].isel(connection=is_coarse) for name in ("li", "li_plain", "wpli")}
    wpli, sides = values.pop("wpli"), cohort.indexes["hemisphere"]
    values |= {f"wpli_{side}": wpli.isel(hemisphere=sides.get_loc(side)) for side in ("lh", "rh")}
    samples = [samples_of(held["time"].to_numpy(), *window) for window in windows.items()]
    means = {
        name: xr.Variable.concat(
            [course.isel(time=inside).reduce(np.mean, "time") for inside in samples], "window"
        )
        for name, course in values.items()
    }
    labels = {name: cohort.indexes[name] for name in ("subject", *CELL)}
    labels["connection"] = labels["connection"][is_coarse]
    return xr.Dataset(means, {**labels, "window": list(windows)})


def _tests(means: xr.Dataset, predicted: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    windows = means["window"].to_numpy().tolist()
    weights = dict(zip(windows, np.eye(len(windows)), strict=True))
    tests = [*weights.items()]
    tests += [(f"{a}-{b}", weights[a] - weights[b]) for a, b in combinations(windows, 2)]
    labels = [means[dimension].to_numpy().tolist() for dimension in ("band", "connection")]
    li, li_plain = (
        means.variables[name].transpose("band", "connection", "subject", "window").to_numpy()
        for name in ("li", "li_plain")
    )
    for cell, (band, connection) in zip(np.ndindex(li.shape[:2]), product(*labels), strict=True):
        for name, weight in tests:
            row = _test(li[cell] @ weight, li_plain[cell] @ weight)
            if predicted:
                row["p_one_sided"] = one_sided_p(row["t"], row["df"], predicted.get(name, np.nan))
            yield {"band": band, "connection": connection, "test": name, **row}


def _predicted_signs(windows: Windows, direction: str) -> dict[str, Any]:
    if direction == "two-sided":
        return {}
    first, second = list(windows)[:2]
    sign = -1 if (direction == "left-to-right") != listed_backwards(windows) else 1
    return {first: sign, second: -sign, f"{first}-{second}": sign}


def _test(li: NDArray[np.float64], li_plain: NDArray[np.float64]) -> dict[str, Any]:
    test = {name: float(value) for name, value in t_test(li).items()}
    plain = t_test(li_plain)
    return {
        "mean": test["mean"],
        "t": test["t"],
        "df": len(li) - 1,
        "p_two_sided": test["p_two_sided"],
        "n": len(li),
        "ci_low": test["ci_low"],
        "ci_high": test["ci_high"],
        **dict(zip(("cohens_d", "d_low", "d_high"), cohens_d(test["t"], len(li)), strict=True)),
        **{f"plain_{name}": float(plain[name]) for name in ("mean", "t", "p_two_sided")},
    }
