"""What of a lateralization result may go to someone outside the study."""

from sylvian.pipelines.accounting import methods_without_names
from sylvian.pipelines.lateralization.regions.sharing import SHARING as REGIONS
from sylvian.pipelines.lateralization.sections.behaviour.sharing import SHARING as BEHAVIOUR
from sylvian.pipelines.lateralization.sections.detection.sharing import SHARING as DETECTION
from sylvian.pipelines.lateralization.sections.evoked.sharing import SHARING as EVOKED
from sylvian.pipelines.lateralization.sections.spectra.sharing import SHARING as SPECTRA
from sylvian.sharing.rules import Sharing
from sylvian.stages.anatomy.sharing import SHARING as HEAD_MODELS
from sylvian.stages.cleaning.sharing import SHARING as CLEANING
from sylvian.stages.components.sharing import SHARING as COMPONENTS

_GENERAL_WARNINGS = (
    "These channels are named as EOG or ECG but typed as EEG, *",
    "The channels under 'regions' were not used: they need 'space: sensor'.",
    "These settings tell left from right, but not a region from its neighbours. *",
    "Adjoining regions share part of their signal, *",
    "At regularization *, the principal component can miss a focal source entirely. *",
    "With a table as input, these settings do nothing: *",
    "Bands are picked from a table by name. Their frequencies do nothing.",
    "The windows * overlap, so they share samples.",
    "Left and right may be swapped: by their names, * lie over the other hemisphere.",
    "The epochs files only cover * s, so that was used.",
    "The wavelet at * is poorly resolved in frequency.",
    "The span comes within * A longer epoch avoids that.",
    "With * draws the smallest surrogate p is * Use 1,000.",
    "The data covers only * Normalization and windows use that part.",
    "Time points are unevenly spaced. Each counts the same in every mean.",
    "With * subjects no cluster can reach p < *",
    "Some wPLI time courses are almost flat, *",
)
_OF_SUBJECTS = {
    "left and right channels of": "a region's left and right channels are swapped, by position.",
    "carries little of": "a region's signal carries little of its strongest source, so it may "
    "miss a focal effect or come from elsewhere.",
    "A single trial outweighs": "one trial outweighs many others in wPLI, and may be an artifact.",
    "Slow drift dwarfs": "slow drift dwarfs the signal and can leak into it.",
    "Projectors that the files hold": "the files hold projectors that were never applied.",
    "so close that they share data": "trials are so close that they share data. The surrogate "
    "test takes trials to be independent.",
    "Equalizing to the few trials": "equalizing left over a quarter of a condition's trials "
    "unused.",
    "Trial counts differ between conditions": "trial counts differ between conditions, and wPLI "
    "is higher with fewer trials.",
    "wPLI is high by chance alone": "a condition has so few trials that wPLI is high by chance.",
    "Channels marked bad were left out": "channels marked bad were left out.",
    "Flat channels were left out": "flat channels were left out.",
}
_REWORDED_WARNINGS = {
    "have identical recordings": "Some subjects have identical recordings.",
    "have all but the same wPLI": "Some subjects have all but the same wPLI as another, and may "
    "be one person. Group tests take subjects to be independent.",
} | {phrase: f"In one or more subjects, {text}" for phrase, text in _OF_SUBJECTS.items()}


SHARING = Sharing(
    group_tables=(
        *("window_tests", "condition_tests", "time_tests", "clusters"),
        *("prevalence", "prevalence_over_time", "parcels"),
    ),
    group_arrays=("cortex",),  # the template's
    subject_tables=("connectivity", "subject_windows", "trials", "head_models", "region_signals"),
    subject_arrays=("connectivity",),
    summary_keys=(
        *("conditions", "bands", "connections", "contrasts", "space"),
        *("windows", "expected_onset", "surrogates", "hpdi_mass"),
    ),
    general_warnings=_GENERAL_WARNINGS,
    reworded_warnings=_REWORDED_WARNINGS,
    methods=methods_without_names,
).including(CLEANING, COMPONENTS, HEAD_MODELS, REGIONS, BEHAVIOUR, EVOKED, SPECTRA, DETECTION)
