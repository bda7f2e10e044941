"""The corollary discharge's headline effect, straight from envelopes."""

import numpy as np

from sylvian.connectivity.windows import Windows
from sylvian.pipelines.corollary_discharge.effect import excess_flow
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models
from sylvian.pipelines.corollary_discharge.models.epoch import Epoch
from sylvian.pipelines.corollary_discharge.models.links import Links
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from tests.support.ecog import PRECENTRAL, STG

LAYOUT = {STG: 2, PRECENTRAL: 2}
ROLES = ["auditory", "auditory", "motor", "motor"]
MODELS = {"order": 4, "hop": 0.1}


def flows(own, subtract_evoked=True):
    """The excess, and the PDC from motor to auditory."""
    recipe = CorollaryDischargeRecipe(models=MODELS, subtract_evoked=subtract_evoked)
    signals = for_models(own, own.electrodes, subtract_evoked=subtract_evoked)["articulation"]
    windows, (sources, targets) = Windows(20, 20), np.nonzero(~np.eye(4, dtype=bool))
    pdc = Epoch(signals, windows, subtract_evoked).fit_at(4).pdc
    times = windows.middles(own.times("articulation"), 200)
    links = Links(own.electrodes, times, 4, sources, targets, pdc[:, sources, targets].T)
    return excess_flow(own, links, ROLES, recipe), pdc[:, 2:, :2].mean(axis=(1, 2))
