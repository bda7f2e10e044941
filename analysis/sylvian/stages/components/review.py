"""A subject's components as a reviewer sees them. The web process reads this: it needs no MNE."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.ica.signatures import recognize
from sylvian.cleaning.ica.suggestions import Scores, suggest
from sylvian.engine.steps import Step
from sylvian.errors import InputError, list_names
from sylvian.recipes.cleaning.components import ComponentChoice, Ica
from sylvian.stages.components.planning import ICA

if TYPE_CHECKING:
    from sylvian.engine.plan import Plan

RECORD, ARRAYS = "components.json", "components.npz"

GRID = np.linspace(-1.05, 1.05, 43)  # a map's pixels, from left to right and from back to front


@dataclass(frozen=True)
class SubjectFit:
    id: str
    step: Step  # whose output a `Review` reads
    ica: Ica
    choice: ComponentChoice | None  # the recipe's, if it belongs to this fit

    @property
    def awaits_review(self) -> bool:
        return self.ica.review == "wait" and self.choice is None


def fits_of(plan: "Plan") -> dict[str, SubjectFit]:
    """By subject, for those who get an ICA."""
    recipe: dict[str, Any] = plan.recipe
    fits = {}
    for step in (step for step in plan.own_steps if step.stage == ICA.name):
        ica = Ica(**next(each for each in recipe["cleaning"] if each["step"] == "ica"))
        made, fit = recipe["component_choices"].get(step.subject), str(step.settings["fit"])
        choice = ComponentChoice(**made) if made and made["fit"] == fit else None
        fits[str(step.subject)] = SubjectFit(fit, step, ica, choice)
    return fits


@dataclass(frozen=True)
class Component:
    number: int  # from 1
    modality: str
    share: float  # of that modality's variance
    settled: bool  # whether it had stopped changing when the fit ended
    scores: Scores
    suggested: bool
    kind: str  # of artifact, or ""
    reason: str


@dataclass(frozen=True, eq=False)
class Map:
    """What one standard deviation of a component adds to the channels of one type."""

    title: str
    unit: str
    signed: bool  # pairs of planar gradiometers give their RMS
    on_head: bool
    channels: list[str]
    points: NDArray  # (channels, 2), within the unit circle. NaN for one with no position
    values: NDArray
    image: NDArray | None  # (y, x) on `GRID`, NaN away from the sensors


@dataclass(frozen=True, eq=False)
class TrialImage:
    """In standard deviations of the component."""

    times: NDArray
    trials: NDArray  # their places among the subject's, from 1
    image: NDArray  # (trials, times)
    average: NDArray  # of all trials that were fitted on


@dataclass(frozen=True, eq=False)
class Course:
    """A few trials end to end, each signal in its own standard deviations. One is its strongest."""

    times: NDArray
    starts: NDArray  # where each trial starts
    values: NDArray
    companions: dict[str, NDArray]  # the EOG and ECG channels, by name


class Review:
    def __init__(self, folder: Path, ica: Ica) -> None:
        """`folder` is the output of an `ica` step, and `ica` has the thresholds."""
        self._folder = folder
        self._record = record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        self.fit: str = record["fit"]
        self.n_trials: int = record["n_trials"]  # that were fitted on
        self.lacked_samples: bool = record.get("lacked_samples", False)  # for all components
        self.lowpass: float = record["lowpass"]
        # What could be judged: "eog", "ecg", "iclabel", "blinks", "heartbeats".
        self.evidence: list[str] = record["evidence"]
        # Modality -> its "rank", "components", "iterations" and whether it "converged".
        self.modalities: dict[str, dict[str, Any]] = record["modalities"]
        found = record["components"]
        scores = [Scores(**each["scores"]) for each in found]
        suggestions = suggest(scores, [each["modality"] for each in found], ica)
        self.components = [
            Component(
                number, each["modality"], each["share"], each["settled"], own, **vars(verdict)
            )
            for number, (each, own, verdict) in enumerate(
                zip(found, scores, suggestions, strict=True), 1
            )
        ]
        self._signatures: list[str] = [each["signature"] for each in found]
        self._arrays: dict[str, NDArray] = {}

    @property
    def suggested(self) -> list[int]:
        return [each.number for each in self.components if each.suggested]

    def choose(self, numbers: Iterable[int]) -> ComponentChoice:
        """What to put in the recipe's `component_choices` to remove these."""
        remove = sorted(set(numbers))
        signatures = [f"{number}-{self._signatures[self._index(number)]}" for number in remove]
        return ComponentChoice(fit=self.fit, remove=remove, signatures=signatures)

    def removed_by(self, choice: ComponentChoice | None) -> list[int]:
        """None takes the suggestions. A component that has changed its place is followed there."""
        if choice is None:
            return self.suggested
        if choice.fit != self.fit:
            raise InputError("The review was of another fit. Review the components again.")
        if not choice.signatures:
            return sorted(self._index(number) + 1 for number in choice.remove)
        places = [recognize(each.partition("-")[2], self._signatures) for each in choice.signatures]
        lost = [
            str(number)
            for number, place in zip(choice.remove, places, strict=True)
            if place is None or places.count(place) > 1
        ]
        if lost:
            raise InputError(
                f"The fit no longer has the reviewed component{'s' * (len(lost) > 1)} "
                f"{list_names(lost)}, as can happen after an upgrade. Review the components again."
            )
        return sorted(place + 1 for place in places if place is not None)

    def maps(self, number: int) -> list[Map]:
        """One for each channel type."""
        modality = self.components[self._index(number)].modality
        own = [each.number for each in self.components if each.modality == modality].index(number)
        return [
            Map(
                **{name: each[name] for name in ("title", "unit", "signed", "on_head", "channels")},
                points=self._array(f"points-{place}"),
                values=self._array(f"values-{place}")[own],
                image=self._array(f"image-{place}")[own] if each["has_image"] else None,
            )
            for place, each in enumerate(self._record["maps"])
            if each["modality"] == modality
        ]

    def spectrum(self, number: int) -> tuple[NDArray, NDArray]:
        """Hz, and decibels of the component's variance per Hz."""
        return self._array("frequencies"), self._array("decibels")[self._index(number)]

    def trials(self, number: int) -> TrialImage:
        image, average = (self._array(name)[self._index(number)] for name in ("image", "average"))
        return TrialImage(self._array("times"), self._array("trials"), image, average)

    def course(self, number: int) -> Course:
        own, *others = self._array("courses")[self._index(number)]
        companions = dict(zip(self._record["companions"], others, strict=True))
        return Course(self._array("course-times"), self._array("course-starts"), own, companions)

    def matrices(self, numbers: Iterable[int]) -> tuple[NDArray, NDArray]:
        """Maps (channels, components) and unmixing (components, channels), on all channels."""
        indices = [self._index(number) for number in numbers]
        return self._array("maps")[:, indices], self._array("unmixing")[indices]

    def _index(self, number: int) -> int:
        if not 1 <= number <= len(self.components):
            raise InputError(f"There is no component {number}: there are {len(self.components)}.")
        return number - 1

    def _array(self, name: str) -> NDArray:
        if name not in self._arrays:
            with np.load(self._folder / ARRAYS) as stored:
                self._arrays[name] = stored[name]
        return self._arrays[name]
