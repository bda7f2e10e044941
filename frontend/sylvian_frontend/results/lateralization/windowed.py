"""Whatever depends on the windows: as stored, or recomputed by the library for moved windows."""

import pandas as pd
import xarray as xr

from sylvian.pipelines.lateralization import findings, windows
from sylvian_frontend.results.lateralization.data import Selection


def finding(selection: Selection) -> str:
    if selection.state.exploratory:
        tests = window_tests(selection)
        return findings.describe(tests, selection.state.windows, selection.data.alpha)
    stored = selection.data.summary["findings"]
    return next(found["sentence"] for found in stored if selection.labels.items() <= found.items())


def subject_windows(selection: Selection) -> pd.DataFrame:
    if selection.state.exploratory:
        return windows.subject_windows(_cohort(selection), selection.state.windows)
    return selection.rows("subject_windows")


def window_tests(selection: Selection) -> pd.DataFrame:
    """A direction was declared for the recipe's windows only, so moved ones are two-sided."""
    if selection.state.exploratory:
        moved = selection.state.windows
        return selection.kept(
            ("window_tests", *moved.items()),
            lambda: windows.window_tests(_cohort(selection), moved),
        )
    return selection.rows("window_tests")


def condition_tests(selection: Selection, contrast: dict[str, str]) -> pd.DataFrame:
    if selection.state.exploratory:
        cohort = _cohort(selection, contrast["first"], contrast["second"])
        return windows.condition_tests(cohort, selection.state.windows)
    labels = {"band": selection.band, "connection": selection.connection}
    return selection.data.rows("condition_tests", contrast=contrast["name"], **labels)


def prevalence(selection: Selection) -> pd.DataFrame:
    return _prevalence(selection, connection=selection.connection)


def edge_prevalence(selection: Selection) -> pd.DataFrame:
    return _prevalence(selection, parent=selection.connection)


def _prevalence(selection: Selection, **labels: str) -> pd.DataFrame:
    labels |= {"condition": selection.condition, "band": selection.band}
    if selection.state.exploratory:
        over_time = selection.data.rows("prevalence_over_time", **labels)
        return windows.window_prevalence(over_time, selection.state.windows)
    return selection.data.rows("prevalence", **labels)


def _cohort(selection: Selection, *conditions: str) -> xr.Dataset:
    return selection.data.dataset[["li", "li_plain", "wpli"]].sel(
        condition=list(conditions or [selection.condition]),
        band=[selection.band],
        connection=[selection.connection],
    )
