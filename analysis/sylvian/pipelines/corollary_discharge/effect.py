"""Reads the net flow from motor to auditory electrodes, and measures it with time reversed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from sylvian.connectivity.window_products import Floats
from sylvian.connectivity.window_var import granger_f, residual_freedom
from sylvian.connectivity.windows import Windows
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.pipelines.corollary_discharge.conditions import ALL_TASKS, ARTICULATION
from sylvian.pipelines.corollary_discharge.headline import check_window
from sylvian.pipelines.corollary_discharge.high_gamma.envelopes import Envelopes
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models
from sylvian.pipelines.corollary_discharge.models.links import Links
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from sylvian.robustness.headline import Effect, Picks
from sylvian.timing import in_window


def reader(
    context: StepContext, picks: Picks, last: Mapping[str, Any]
) -> Callable[[CorollaryDischargeRecipe], Effect]:
    planned, picked = CorollaryDischargeRecipe.model_validate(last["recipe"]), picks["condition"]
    courses = {}
    for subject in last["subjects"]:
        rows = Notes.load(context.output_of("electrodes", subject)).rows
        role_of, own = {row["electrode"]: row["role"] for row in rows}, []
        for condition in planned.conditions if picked == ALL_TASKS else [picked]:
            links = Links.load(context.output_of("models", subject), condition, ARTICULATION)
            roles = [role_of[name] for name in links.electrodes] if links else []
            if links and {"motor", "auditory"} <= set(roles):
                envelopes = Envelopes.load(context.output_of("high-gamma", subject), condition)
                own.append(excess_flow(envelopes, links, roles, planned))
                times = links.times
        if own:
            courses[subject] = np.mean(own, axis=0)
    if not courses:
        raise InputError(
            "No subject has a model with both motor and auditory electrodes. Name their regions "
            "in electrodes.motor and electrodes.auditory, or add some with active.include."
        )

    def effect(recipe: CorollaryDischargeRecipe) -> Effect:
        check_window(recipe)
        if not (within := in_window(times, recipe.discharge_window)).any():
            raise InputError("No model lies in discharge_window. Widen it, or shorten models.hop.")
        return Effect(
            f"Net flow from motor to auditory cortex, minus that with time reversed ({picked})",
            "Difference in Granger causality",
            {subject: float(course[within].mean()) for subject, course in courses.items()},
        )

    return effect


def excess_flow(
    envelopes: Envelopes, links: Links, roles: Sequence[str], recipe: CorollaryDischargeRecipe
) -> Floats:
    """For each window: mean Granger causality from motor to auditory less the reverse, and less
    the same with time running backwards (Haufe, Nikulin, Müller and Nolte, 2013).

    A signal that two electrodes share makes the less noisy one seem to lead. Reversing time keeps
    that, and turns only a true lead into a lag. PDC will not do here: what it gives by chance moves
    with each electrode's links to third ones.
    """
    motor, auditory = (np.array(roles) == role for role in ("motor", "auditory"))
    removed, order = recipe.subtract_evoked, links.order
    signals = for_models(envelopes, links.electrodes, subtract_evoked=removed)[ARTICULATION]
    windows = Windows.of(recipe.models.window, recipe.models.hop, envelopes.sfreq)
    end = windows.starts(signals.shape[-1])[-1] + windows.length  # so that the windows coincide
    signals, freedom = signals[..., :end], residual_freedom(signals, windows, order, removed)

    def net(own: Floats) -> Floats:
        f = granger_f(own, windows, order, mean_removed=removed)
        causality = np.log1p(f * order / freedom)  # Geweke's log ratio of residual variances
        return (causality - causality.mT)[:, auditory][..., motor].mean(axis=(1, 2))

    return net(signals) - net(signals[..., ::-1])[::-1]
