"""Reads the net flow from motor to auditory electrodes, and measures it with time reversed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from sylvian.connectivity.window_products import Floats
from sylvian.connectivity.windows import Windows
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.pipelines.corollary_discharge.conditions import ALL_TASKS, ARTICULATION
from sylvian.pipelines.corollary_discharge.headline import check_window
from sylvian.pipelines.corollary_discharge.high_gamma.envelopes import Envelopes
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models
from sylvian.pipelines.corollary_discharge.models.epoch import Epoch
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
            "Difference in PDC",
            {subject: float(course[within].mean()) for subject, course in courses.items()},
        )

    return effect


def excess_flow(
    envelopes: Envelopes, links: Links, roles: Sequence[str], recipe: CorollaryDischargeRecipe
) -> Floats:
    """For each window: mean PDC from motor to auditory less the reverse, and less the same with
    time running backwards (Haufe, Nikulin, Müller and Nolte, 2013).

    Chance PDC depends on each electrode's spectrum and noise, and on any signal that they share.
    Reversing time keeps all of these, and turns only a lead into a lag. Shifted trials, an earlier
    time or the opposite direction alone would each let one of them pass for a flow.
    """
    motor, auditory = (np.array(roles) == role for role in ("motor", "auditory"))
    removed = recipe.subtract_evoked
    signals = for_models(envelopes, links.electrodes, subtract_evoked=removed)[ARTICULATION]
    windows = Windows.of(recipe.models.window, recipe.models.hop, envelopes.sfreq)
    end = windows.starts(signals.shape[-1])[-1] + windows.length  # so that the windows coincide
    backwards = Epoch(signals[..., :end][..., ::-1], windows, removed).fit_at(links.order).pdc
    excess = links.pdc - backwards[::-1, links.sources, links.targets].T
    there, back = (
        excess[sender[links.sources] & receiver[links.targets]].mean(axis=0, dtype=float)
        for sender, receiver in ((motor, auditory), (auditory, motor))
    )
    return there - back
