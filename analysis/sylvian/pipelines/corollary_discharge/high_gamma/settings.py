"""The recipe keys of this part."""

from typing import Literal

from sylvian.pipelines.corollary_discharge.choices import BySubject
from sylvian.recipes.keys import Interval, Settings, setting


class LockedEpochs(Settings):
    stimulus: Interval = setting(
        (-0.5, 1.5), "Around the stimulus", "Both ends included.", unit="s"
    )
    articulation: Interval = setting(
        (-1.0, 1.0), "Around the articulation", "Both ends included.", unit="s"
    )
    baseline: Interval = setting((-0.25, 0.0), "Baseline", "From each trial's stimulus.", unit="s")
    reaction: Interval = setting(
        (0.1, 5.0),
        "Reaction times",
        "From stimulus to answer. Trials outside this range are dropped.",
        unit="s",
    )


class ActiveElectrodes(Settings):
    rule: Literal["mixture", "fixed", "all"] = setting(
        "mixture",
        "Rule",
        "mixture finds a threshold for each subject and task, as the paper does. fixed takes "
        "yours. all takes every good electrode.",
    )
    threshold: float = setting(
        0.1,
        "Threshold",
        "An electrode is active if its denoised mean response varies more than this.",
        unit="SD",
        ge=0,
        lt=1,
        when={"rule": "fixed"},
    )
    include: BySubject = setting(
        {},
        "Always include",
        "By subject, electrodes to model whatever the rule says.",
        choices="channels",
    )
    exclude: BySubject = setting(
        {},
        "Never include",
        "By subject, electrodes to leave out of the models. They stay in the reference.",
        choices="channels",
    )
