"""Small results made by the real pipeline, and ways to look inside what the view makes of them."""

import base64
import gzip
import json

import numpy as np
import pandas as pd

import sylvian
from sylvian.engine.results import write_arrays
from sylvian.io.result_tables import write_result_table
from sylvian.pipelines.lateralization import parcels
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian_frontend.results.address import read_state
from sylvian_frontend.results.report import write_report

COARSE = ("premotor-auditory", "premotor-somatosensory")
FINE = ("6v-A1", "6v-A4", "55b-A1", "55b-A4")


def planted_table(subjects=8, conditions=("covert", "viewing"), coarse=COARSE, fine=FINE, seed=0):
    """Left coupling at 0.3 s, then right coupling at 0.5 s, in the first condition only."""
    levels = {
        "subject": [f"{n + 1:02d}" for n in range(subjects)] if np.isscalar(subjects) else subjects,
        "condition": conditions,
        "band": ["alpha"],
        "connection": [*coarse, *fine],
        "hemisphere": ["lh", "rh"],
        "time": np.arange(41) / 50,
    }
    table = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    random = np.random.default_rng(seed)
    peak = np.where(table["hemisphere"] == "lh", 0.3, 0.5)
    strength = random.uniform(0.2, 1, len(table) // 41).repeat(41)
    bump = strength * np.exp(-(((table["time"] - peak) / 0.08) ** 2))
    bump *= table["condition"] == conditions[0]

    def noise():
        return random.uniform(-0.04, 0.04, len(table))

    wpli = 0.15 + 0.5 * bump + noise()
    return table.assign(
        wpli=wpli,
        wpli_debiased=wpli**2 - 0.03,
        dpli=0.5 + 0.3 * bump + noise(),
        psi=0.2 * bump + noise(),
        n_trials=60,
        p_surrogate=np.where(wpli > 0.3, 0.001, 0.5),
        surrogate_median=0.12 + noise() / 10,
        surrogate_95=0.28 + noise() / 10,
        parent=np.where(table["connection"].isin(fine), coarse[0], ""),
    )


def result_of(table, folder, **recipe):
    folder.mkdir(parents=True, exist_ok=True)
    write_result_table(table, folder / "connectivity.tsv")
    recipe = {"analysis": "lateralization", "clusters": {"permutations": 200}} | recipe
    return sylvian.run(recipe, folder / "connectivity.tsv", folder / "out", cache=folder / "cache")


def add_anatomy(result):
    """Give a result the files that source space adds, without the time that beamforming takes."""
    recipe = LateralizationRecipe()
    write_arrays(parcels.cortex(recipe), result.path / "arrays" / "cortex.nc")
    write_result_table(parcels.parcel_table(recipe), result.path / "tables" / "parcels.tsv")
    write_report(result)
    return result


def blocks_of(view, query=""):
    state, problems = read_state(view, query)
    assert not problems
    return [block for section in view.sections() for block in section.blocks(state)]


def named_blocks(view, query=""):
    return {block.name: block for block in blocks_of(view, query) if hasattr(block, "name")}


def unpack(packed):
    return json.loads(gzip.decompress(base64.b64decode(packed)))
