"""The corollary discharge's headline effect, straight from envelopes."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from sylvian.connectivity.windows import Windows
from sylvian.pipelines.corollary_discharge.effect import excess_flow
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models
from sylvian.pipelines.corollary_discharge.models.links import Links
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from tests.support.ecog import PRECENTRAL, STG

LAYOUT = {STG: 2, PRECENTRAL: 2}
ROLES = ["auditory", "auditory", "motor", "motor"]
MODELS = {"order": 4, "hop": 0.1}


def with_shared_signal(own, seed):
    """At no lag, and stronger in the motor electrodes, which so seem to lead."""
    rng = np.random.default_rng([seed, 9])
    for epochs in own.epochs.values():
        shared = gaussian_filter1d(rng.standard_normal(epochs[:, :1].shape), 2)
        epochs += shared * epochs[:, 0].std() / shared.std() * np.c_[[0.4, 0.4, 1.2, 1.2]]
    return own


def flows(own, subtract_evoked=True, hop=20):
    """The excess, and the signals that it was measured in."""
    models = MODELS | {"hop": hop / 200}
    recipe = CorollaryDischargeRecipe(models=models, subtract_evoked=subtract_evoked)
    signals = for_models(own, own.electrodes, subtract_evoked=subtract_evoked)["articulation"]
    times = Windows(20, hop).middles(own.times("articulation"), 200)
    links = Links(own.electrodes, times, 4, *np.empty((3, 0)))
    roles = [*ROLES, *[""] * (len(own.electrodes) - len(ROLES))]
    return excess_flow(own, links, roles, recipe), signals
