"""Connectivity results as mne-connectivity objects, for a lab's existing scripts."""

import numpy as np
from mne_connectivity import TemporalConnectivity

from sylvian.engine.results import Result
from sylvian.errors import InputError, suggest


def to_mne_connectivity(
    result: Result, *, subject: str, condition: str, band: str, measure: str = "wpli"
) -> TemporalConnectivity:
    """One subject's edges over time, between nodes named like `premotor-lh`."""
    cohort = result.arrays("connectivity")
    known = {name: cohort[name].to_numpy().tolist() for name in ("subject", "condition", "band")}
    known["measure"] = [name for name in cohort if "hemisphere" in cohort[name].dims]
    for name, value in zip(known, (subject, condition, band, measure), strict=True):
        if value not in known[name]:
            raise InputError(f"The result has no {name} '{value}'. {suggest(value, known[name])}")

    cell = cohort.sel(subject=subject, condition=condition, band=band)
    ends = [
        [
            f"{region}-{side}"
            for region in cell[end].to_numpy()
            for side in cell["hemisphere"].values
        ]
        for end in ("first", "second")
    ]
    names = list(dict.fromkeys(ends[0] + ends[1]))
    values = cell[measure].transpose("connection", "hemisphere", "time").to_numpy()
    return TemporalConnectivity(
        values.reshape(-1, values.shape[-1]),
        times=cell["time"].to_numpy(),
        n_nodes=len(names),
        names=names,
        indices=tuple(np.array([names.index(name) for name in end]) for end in ends),
        method=measure,
        n_epochs_used=int(cell["n_trials"].max()) if "n_trials" in cell else None,
    )
