"""The settings of the lateralization analysis. Defaults are the paper's where it states one."""

from itertools import combinations
from typing import Any, Literal, Self

from pydantic import model_validator

from sylvian.errors import Problem, RecipeError
from sylvian.pipelines.lateralization.regions.settings import CustomRegion
from sylvian.pipelines.lateralization.sections.behaviour.settings import Behaviour
from sylvian.pipelines.lateralization.sections.detection.settings import Detection
from sylvian.pipelines.lateralization.sections.evoked.settings import Emg, Evoked
from sylvian.pipelines.lateralization.sections.spectra.settings import SpectraSettings
from sylvian.recipes.anatomy import Anatomy
from sylvian.recipes.base import Recipe, Surrogates
from sylvian.recipes.keys import Band, Interval, Name, Names, Settings, setting

MIN_TRIALS = 3
PAPER_CLEANING = tuple({"step": name} for name in ("regress_references", "tspca", "ica", "detrend"))
# From the recovery simulations in docs/validation.md.
DEFAULT_REGULARIZATION = {"pca": 3.0, "peak": 0.5}

_SOURCE = {"space": "source"}
_SENSOR = {"space": "sensor"}
_SUGGESTIONS = "sylvian.pipelines.lateralization.suggestions"


class SensorRegion(Settings):
    lh: Names = setting(
        ..., "Left channels", "Channels over the left hemisphere.", choices="channels", min_length=1
    )
    rh: Names = setting(
        ..., "Right channels", "Their mirror images, in order.", choices="channels", min_length=1
    )


class Clusters(Settings):
    permutations: int = setting(
        1000, "Permutations", "Sign flips for the cluster test.", ge=100, le=100_000
    )
    min_duration: float = setting(
        0.1, "Shortest cluster", "Shorter runs do not count as clusters.", unit="s", ge=0
    )


class LateralizationRecipe(Recipe):
    analysis: Literal["lateralization"] = "lateralization"

    space: Literal["source", "sensor"] = setting(
        "source",
        "Space",
        "source projects MEG or EEG onto the brain. In sensor space, regions are channels.",
        group="Regions",
        propose="sylvian.stages.anatomy.planning:likely_space",
    )
    anatomy: Anatomy = setting(
        Anatomy(),
        "Anatomy",
        "The head model and the sources in it.",
        group="Regions",
        when=_SOURCE,
    )
    atlas: Literal["speech-landmarks", "hcp-mmp1"] = setting(
        "speech-landmarks",
        "Atlas",
        "speech-landmarks is built in and approximates the paper's 18 areas. hcp-mmp1 is the "
        "paper's atlas; install it with 'sylvian atlas install hcp-mmp1'.",
        group="Regions",
        when=_SOURCE,
    )
    custom_regions: dict[Name, CustomRegion] = setting(
        {},
        "Custom regions",
        "Further regions to use in connections. Give each either labels of an annotation, or MNI "
        "coordinates and a radius.",
        group="Regions",
        when=_SOURCE,
        max_length=100,
    )
    beamformer: Literal["dics", "lcmv"] = setting(
        "dics",
        "Beamformer",
        "dics is the paper's, with one filter for each band. lcmv has one for all frequencies.",
        group="Regions",
        when=_SOURCE,
    )
    region_signal: Literal["pca", "peak"] = setting(
        "pca",
        "Region signal",
        "pca takes a region's first principal component, as in the paper. peak takes its "
        "strongest source, and is much better at telling a region from its neighbours.",
        group="Regions",
        when=_SOURCE,
    )
    regions: dict[Name, SensorRegion] = setting(
        {},
        "Channels of each region",
        "Several channels give their first principal component. A region that is not listed "
        "uses the channels named after it, such as premotor-lh and premotor-rh.",
        group="Regions",
        propose=f"{_SUGGESTIONS}:regions",
        when=_SENSOR,
    )
    connections: list[tuple[Name, Name]] = setting(
        [("premotor", "auditory")],
        "Connections",
        "Pairs of regions, each measured within the left and within the right hemisphere.",
        group="Regions",
        choices=f"{_SUGGESTIONS}:region_names",
        min_length=1,
        max_length=50,
    )
    fine: bool = setting(
        False,
        "Fine edges",
        "Also measure each parcel of one region against each parcel of the other. In sensor "
        "space each channel is a parcel.",
        group="Regions",
    )

    bands: dict[Name, Band] = setting(
        {"alpha": (8.0, 12.0)},
        "Bands",
        "Each is measured in 1 Hz steps, both ends included, and averaged.",
        group="Time and frequency",
        unit="Hz",
        min_length=1,
        max_length=8,
    )
    epoch: Interval = setting(
        (-1.0, 1.0),
        "Epoch",
        "The data taken around each event.",
        group="Time and frequency",
        unit="s",
    )
    span: Interval = setting(
        (0.0, 0.8),
        "Span",
        "The part of the epoch that is normalized, tested and shown.",
        group="Time and frequency",
        unit="s",
        tables=True,
    )
    windows: dict[Name, Interval] = setting(
        {"before": (0.2, 0.417), "after": (0.417, 0.6)},
        "Windows",
        "Each includes its start but not its end. Each is tested against zero, and against every "
        "later one in the list.",
        group="Time and frequency",
        unit="s",
        tables=True,
        min_length=1,
        max_length=6,
    )
    expected_onset: float | None = setting(
        None,
        "Expected onset",
        "Marked on the figures. Left empty, it is the median speech onset, or with no onsets where "
        "the first two windows meet.",
        group="Time and frequency",
        unit="s",
        tables=True,
    )

    surrogates: Surrogates = setting(
        Surrogates(),
        "Surrogate test",
        "Tests each subject's wPLI against signals with the same spectra but unrelated phases.",
        group="Statistics",
    )
    direction: Literal["two-sided", "left-to-right", "right-to-left"] = setting(
        "two-sided",
        "Predicted switch",
        "Declare a direction before you look, to add one-sided tests of the first two windows.",
        group="Statistics",
        tables=True,
    )
    alpha: float = setting(
        0.05,
        "Significance level",
        "The level of the surrogate test's FDR, of cluster forming and of reported findings.",
        group="Statistics",
        tables=True,
        gt=0,
        lt=0.5,
    )
    clusters: Clusters = setting(
        Clusters(),
        "Cluster test",
        "Corrects the time-resolved tests for the many time points.",
        group="Statistics",
        tables=True,
    )

    behaviour: Behaviour = setting(
        Behaviour(),
        "Behaviour",
        "Speech onsets of an overt pretest.",
        group="Further sections",
        tables=True,
    )
    evoked: Evoked = setting(
        Evoked(), "Evoked responses", "Averages of the brain channels.", group="Further sections"
    )
    emg: Emg = setting(
        Emg(), "EMG", "Averages of the muscle channels.", group="Further sections", tables=True
    )
    spectra: SpectraSettings = setting(
        SpectraSettings(), "Spectra", "The rhythms that the data holds.", group="Further sections"
    )
    detection: Detection = setting(
        Detection(),
        "Could I have seen it?",
        "Plants a coupling that switches hemisphere in your own recordings, and counts how often "
        "this recipe finds it, and how often it finds one where there is none.",
        group="Further sections",
        follow_up="Could I have seen it?",
    )

    sfreq: float = setting(
        250.0,
        "Sampling rate",
        "Faster data is resampled to this rate. Slower data is left alone.",
        group="Advanced",
        unit="Hz",
        gt=0,
        le=5000,
    )
    cycles_per_hz: float = setting(
        0.5,
        "Wavelet width",
        "The wavelet at f Hz has this many times f cycles. More is sharper in frequency, "
        "and blurs time. It measures the coupling; the beamformer keeps the paper's 0.5.",
        group="Advanced",
        unit="cycles per Hz",
        ge=0.1,
        le=2,
    )
    standardize: bool = setting(
        True,
        "Standardize",
        "Centre and scale each channel, over all trials and conditions.",
        group="Advanced",
    )
    subtract_evoked: bool = setting(
        True,
        "Subtract the evoked response",
        "Remove each condition's mean response from its trials.",
        group="Advanced",
    )
    equalize_trials: bool = setting(
        True,
        "Equalize trial counts",
        "Use as many trials in each condition, since wPLI is higher with fewer trials.",
        group="Advanced",
    )
    measure: Literal["wpli", "wpli_debiased"] = setting(
        "wpli",
        "Measure behind the index",
        "wpli is the paper's. wpli_debiased does not rise with fewer trials; it can be negative, "
        "so it has no plain index.",
        group="Advanced",
        tables=True,
    )
    extra_measures: list[Literal["coh", "imcoh", "plv", "ppc"]] = setting(
        [],
        "Further measures",
        "Added to the connectivity table by mne-connectivity: coherence, imaginary coherence, "
        "phase-locking value, pairwise phase consistency.",
        group="Advanced",
    )
    surrogate_kernels: Literal["fast", "original"] = setting(
        "fast",
        "Surrogate kernels",
        "Both run the same test, and differ in rounding. original takes twice as long, and repeats "
        "the p-values of Sylvian 0.6 and earlier. Their recipes, which have version and surrogates "
        "but not this key, get original.",
        group="Advanced",
    )
    regularization: float | None = setting(
        None,
        "Regularization",
        "The beamformer's diagonal loading, as a multiple of the mean sensor power. More finds "
        "a source more surely and places it worse. Left empty, it is 3 for pca and 0.5 for peak.",
        group="Advanced",
        when=_SOURCE,
        gt=0,
        le=10,
    )

    @model_validator(mode="before")
    @classmethod
    def _as_it_was_stored(cls, value: Any) -> Any:
        is_stored = isinstance(value, dict) and {"version", "surrogates"} <= value.keys()
        return {"surrogate_kernels": "original"} | value if is_stored else value

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        for name, (start, stop) in self.windows.items():
            if start < self.span[0] or stop > self.span[1]:
                message = f"[{start:g}, {stop:g}] must lie within the span {list(self.span)}."
                raise RecipeError(Problem(f"windows.{name}", message))
        for key in ("windows", "conditions"):
            names = list(getattr(self, key))
            names += [f"{first}-{second}" for first, second in combinations(names, 2)]
            for name in (name for name in names if names.count(name) > 1):
                message = f"'{name}' would name two things, as contrasts are called first-second."
                raise RecipeError(Problem(key, f"{message} Rename one of the {key}."))
        pairs = [frozenset(pair) for pair in self.connections]
        if any(len(pair) == 1 for pair in pairs):
            raise RecipeError(Problem("connections", "A connection needs two different regions."))
        if len(set(pairs)) < len(pairs):
            raise RecipeError(Problem("connections", "The same two regions are listed twice."))
        if self.direction != "two-sided" and len(self.windows) < 2:
            raise RecipeError(Problem("direction", "A switch needs two windows."))
        return self
