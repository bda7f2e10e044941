"""Whatever depends on the windows: as stored, or recomputed by the library for moved windows."""

import pandas as pd

from sylvian_frontend.results.lateralization.data import Selection


def subject_windows(selection: Selection) -> pd.DataFrame:
    return selection.rows("subject_windows")


def window_tests(selection: Selection) -> pd.DataFrame:
    return selection.rows("window_tests")


def condition_tests(selection: Selection, contrast: dict[str, str]) -> pd.DataFrame:
    return selection.data.rows(
        "condition_tests",
        contrast=contrast["name"],
        band=selection.band,
        connection=selection.connection,
    )


def prevalence(selection: Selection) -> pd.DataFrame:
    return selection.rows("prevalence")


def edge_prevalence(selection: Selection) -> pd.DataFrame:
    labels = {"condition": selection.condition, "band": selection.band}
    return selection.data.rows("prevalence", **labels, scale="fine", parent=selection.connection)
