"""The settings of this analysis. Defaults are the paper's where it states one."""

from typing import Literal

from sylvian.pipelines.corollary_discharge.electrodes.settings import ElectrodeChoices
from sylvian.pipelines.corollary_discharge.high_gamma.settings import ActiveElectrodes, LockedEpochs
from sylvian.pipelines.corollary_discharge.models.settings import WindowModels
from sylvian.pipelines.corollary_discharge.prototypes.settings import Factorization
from sylvian.pipelines.corollary_discharge.significance.settings import Permutations
from sylvian.pipelines.corollary_discharge.suppression.settings import Suppression
from sylvian.recipes.base import MAX_CONDITIONS, Condition, Recipe
from sylvian.recipes.keys import Band, Interval, Name, Names, setting

_PROPOSALS = "sylvian.pipelines.corollary_discharge.conditions"


class SpeechTask(Condition):
    """The trials of one task. A plain list in a recipe stands for `events`."""

    events: Names = setting(
        [], "Its own stimuli", "Left empty, the events under Stimulus.", choices="events"
    )


class CorollaryDischargeRecipe(Recipe):
    analysis: Literal["corollary-discharge"] = "corollary-discharge"

    stimulus: Names = setting(
        [],
        "Stimulus",
        "The events at which a word is heard or seen. Left empty, they are found by name.",
        group="Data",
        choices="events",
        propose=f"{_PROPOSALS}:stimulus_events",
    )
    articulation: Names = setting(
        [],
        "Articulation",
        "The events at which the answer starts. Left empty, they are found by name.",
        group="Data",
        choices="events",
        propose=f"{_PROPOSALS}:articulation_events",
    )
    conditions: dict[Name, SpeechTask] = setting(  # type: ignore[assignment]
        {},
        "Conditions",
        "Left empty, one for each task. A condition in which nobody speaks is a passive control.",
        group="Data",
        propose=f"{_PROPOSALS}:task_conditions",
        max_length=MAX_CONDITIONS,
    )

    space: Literal["sensor"] = setting(
        "sensor", "Space", "Electrodes are analysed as they are.", widget="hidden"
    )
    electrodes: ElectrodeChoices = setting(
        ElectrodeChoices(),
        "Electrodes",
        "Their regions, places and exclusions.",
        group="Brain signal",
    )
    active: ActiveElectrodes = setting(
        ActiveElectrodes(),
        "Active electrodes",
        "Those that respond to the task. Only they are modelled.",
        group="Brain signal",
    )

    bands: dict[Name, Band] = setting(
        {"high_gamma": (70.0, 150.0)},
        "Band",
        "The one whose envelope is analysed.",
        group="Time and frequency",
        unit="Hz",
        min_length=1,
        max_length=1,
    )
    epochs: LockedEpochs = setting(
        LockedEpochs(),
        "Epochs",
        "Each trial is cut around both of its events.",
        group="Time and frequency",
    )

    subtract_evoked: bool = setting(
        True,
        "Remove the trial mean",
        "It also evens out the variance over time. Without it, connections are clustered by how "
        "their electrodes respond, and weak ones are lost.",
        group="Connectivity",
    )
    models: WindowModels = setting(
        WindowModels(),
        "Models",
        "Autoregressive, in a window that slides over all trials at once.",
        group="Connectivity",
    )
    prototypes: int = setting(
        4,
        "Prototypes",
        "How many time courses the connections are sorted into. One is usually noise.",
        group="Connectivity",
        ge=2,
        le=10,
    )
    factorization: Factorization = setting(
        Factorization(),
        "Factorization",
        "How connections are sorted into prototypes: orthogonal NMF.",
        group="Connectivity",
    )

    suppression: Suppression = setting(
        Suppression(), "Suppression", "Of auditory cortex during speech.", group="Further sections"
    )

    surrogates: Permutations = setting(
        Permutations(), "Permutation tests", "Of prototypes and correlations.", group="Statistics"
    )
    discharge_window: Interval = setting(
        (-0.2, 0.0),
        "Window of the headline effect",
        "Around the articulation. A robustness check follows the flow from motor to auditory "
        "cortex in it. The paper's peak is at −0.07 s.",
        group="Statistics",
        unit="s",
    )
    alpha: float = setting(
        0.05, "Significance level", "Of all tests and findings.", group="Statistics", gt=0, lt=0.5
    )
    sfreq: float = setting(
        200.0,
        "Envelope's rate",
        "The envelope is resampled to this rate.",
        group="Advanced",
        unit="Hz",
        ge=50,
        le=500,
    )
