"""The authors' own wPLI as a connectivity table."""

import numpy as np
import pandas as pd

WINDOWS = {"before": [0.2, 0.406], "after": [0.406, 0.638]}


def write_table(shared_data, path):
    conditions = ["covert", "viewing"]
    wpli = [np.load(shared_data / "mantegna-wpli" / f"wpli_{name}.npy") for name in conditions]
    levels = {
        "condition": conditions,
        "subject": [f"{number:02d}" for number in range(1, 41)],
        "band": ["alpha"],
        "connection": ["premotor-auditory"],
        "hemisphere": ["lh", "rh"],
        "time": np.arange(201) / 250,
    }
    index = pd.MultiIndex.from_product(levels.values(), names=list(levels))
    pd.DataFrame({"wpli": np.ravel(wpli)}, index).to_csv(path, sep="\t")
    return path
