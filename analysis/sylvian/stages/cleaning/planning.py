"""Which cleaning steps each subject gets, and the steps of the graph that run them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from sylvian.engine.steps import Graph, Sizes, Stage, Step
from sylvian.recipes.base import Recipe
from sylvian.recipes.cleaning import parse_steps
from sylvian.recipes.cleaning.components import Ica
from sylvian.recipes.cleaning.signals import Reference
from sylvian.recipes.cleaning.step import CleaningStep, SubjectData
from sylvian.recipes.conditions import Selection
from sylvian.stages.cleaning.obstacles import refuse_too_few_events, report_obstacles
from sylvian.stages.components.planning import add_fit
from sylvian.stages.empty_rooms import empty_room_of
from sylvian.timing import epoch_samples

# Cut in these places, a changed limit or choice reruns neither the filters nor the ICA.
TRIALS = Stage(
    "trials",
    "Trials",
    "sylvian.stages.cleaning.cutting:run",
    version=1,
    sizes=Sizes(copies=1, share=1),
)
BEFORE_ICA = Stage("before-ica", "Before ICA", "sylvian.stages.cleaning.refining:run", version=1)
CLEAN = Stage("clean", "Cleaning", "sylvian.stages.cleaning.refining:run", version=1)
STAGES = (TRIALS, BEFORE_ICA, CLEAN)

SEGMENT = 1.0  # s, of the trials in which a continuous recording is cleaned

R = TypeVar("R", bound=Recipe)


@dataclass(frozen=True)
class Cut:
    """What an analysis takes from the recordings."""

    conditions: Sequence[str]
    epoch: tuple[float, float]
    sfreq: float
    types: Sequence[str]  # of the channels that it analyses
    channels: Sequence[str] = ()  # further ones, by name
    continuous: bool = False
    # Subject -> channels that count as bad. If given, so do those that electrodes tables exclude.
    excluded: Mapping[str, Sequence[str]] | None = None
    # Subject -> channel -> "eog", "ecg" or "emg", where its files call it something else.
    companions: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    may_lose_all: bool = False  # the last step may drop all of a subject's trials

    @classmethod
    def whole(cls, sfreq: float, types: Sequence[str], channels: Sequence[str] = ()) -> Self:
        """All of each recording, to be read through `Continuous`."""
        epoch = (0.0, (round(SEGMENT * sfreq) - 1) / sfreq)
        return cls(["segments"], epoch, sfreq, types, channels, continuous=True)

    def trials_in(self, selection: Selection, condition: str) -> int:
        contents = selection.source.contents
        if self.continuous:
            return int(contents.n_samples / contents.sfreq * self.sfreq / self.n_samples)
        return selection.count(condition)

    @property
    def n_samples(self) -> int:
        return epoch_samples(self.epoch, self.sfreq)[1]


@dataclass(frozen=True)
class Cleaned:
    step: Step  # leaves the subject's `CleanTrials`
    stages: list[Step]  # all that lead there
    for_head_model: dict[str, Any]


@dataclass
class CleaningPlan:
    steps: list[CleaningStep]
    continuous: bool = False
    subjects: dict[str, Cleaned] = field(default_factory=dict)
    skipped: dict[str, list[str]] = field(default_factory=dict)  # subject -> why, for each step

    @property
    def applied(self) -> list[CleaningStep]:
        """The steps that at least one subject gets."""
        skipped = self.skipped.values()
        return [step for i, step in enumerate(self.steps) if not all(own[i] for own in skipped)]

    def account(self) -> dict[str, Any]:
        """For `gathering.gather`."""
        return {"steps": _plain(self.steps), "skipped": self.skipped, "continuous": self.continuous}


def with_steps_spelled_out(recipe: R, paper: Sequence[Mapping[str, Any]]) -> R:
    if recipe.cleaning != "paper":
        return recipe
    return recipe.changed(cleaning=[{**step, "optional": True} for step in paper])


def with_ica_in_average_reference(recipe: R) -> R:
    """For EEG in source space, whose result would else depend on the recording's reference."""
    steps = [] if isinstance(recipe.cleaning, str) else parse_steps(recipe.cleaning)
    first = next((step for step in steps if step.step in ("reference", "ica")), None)
    if not isinstance(first, Ica):
        return recipe
    steps.insert(steps.index(first), Reference(optional=first.optional))
    return recipe.changed(cleaning=[step.model_dump(mode="json") for step in steps])


def add_cleaning(
    graph: Graph, recipe: Recipe, subjects: Mapping[str, Sequence[Selection]], cut: Cut
) -> CleaningPlan:
    """Refuses a step that some subject's data cannot support, unless the step is optional."""
    steps = [] if isinstance(recipe.cleaning, str) else parse_steps(recipe.cleaning)
    plan = CleaningPlan(steps, cut.continuous)
    known = {}
    for subject, chosen in subjects.items():
        recordings = [selection.source for selection in chosen]
        rooms = [empty_room_of(recording, graph.support) for recording in recordings]
        counts = {
            name: sum(cut.trials_in(each, name) for each in chosen) for name in cut.conditions
        }
        known[subject] = SubjectData(
            recordings, cut.types, rooms, graph.support, cut.sfreq, cut.n_samples, counts
        )
        plan.skipped[subject] = [
            (step.needs_trials() if cut.continuous else "") or step.obstacle(known[subject])
            for step in plan.steps
        ]
    report_obstacles(plan.steps, plan.skipped, known, graph.warnings)
    if not cut.continuous:
        refuse_too_few_events(plan.steps, known)
    for subject, chosen in subjects.items():
        reasons = zip(plan.steps, plan.skipped[subject], strict=True)
        steps = [step for step, reason in reasons if not reason]
        plan.subjects[subject] = _add_subject(graph, recipe, chosen, known[subject], steps, cut)
    return plan


def _add_subject(
    graph: Graph,
    recipe: Recipe,
    chosen: Sequence[Selection],
    data: SubjectData,
    steps: Sequence[CleaningStep],
    cut: Cut,
) -> Cleaned:
    stages = [_add_cutting(graph, chosen, data, steps, cut)]
    later = [step for step in steps if step.works_on == "trials"]
    n_values = data.n_trials * data.n_samples * _n_channels(data)
    size, graph.trial_bytes[stages[0].subject] = n_values / 50e6, 4 * n_values

    def refine(stage: Stage, own: Sequence[CleaningStep], **further: Any) -> None:
        settings = {"steps": _plain(own), "types": cut.types, "choice": further.pop("choice", None)}
        if cut.may_lose_all and stage is CLEAN:
            settings["may_lose_all"] = True
        needs = [stages[-1], *further.pop("needs", ())]
        cost = 1 + size * sum(step.cost for step in own)
        subject, seed = stages[0].subject, recipe.seed
        stages.append(
            graph.add(
                stage, settings, subject=subject, needs=needs, seed=seed, cost=cost, **further
            )
        )

    ica = next((step for step in later if isinstance(step, Ica)), None)
    if ica is not None:
        before, later = later[: later.index(ica)], later[later.index(ica) :]
        if before:
            refine(BEFORE_ICA, before)
        fit = add_fit(graph, recipe, ica, data, stages[-1])
        refine(CLEAN, later, needs=[fit.step], choice=fit.choice, awaits_review=fit.awaits_review)
    elif later:
        refine(CLEAN, later)
    changes = {name: value for step in steps for name, value in step.for_head_model().items()}
    return Cleaned(stages[-1], stages, changes)


def _add_cutting(
    graph: Graph,
    chosen: Sequence[Selection],
    data: SubjectData,
    steps: Sequence[CleaningStep],
    cut: Cut,
) -> Step:
    own = [step for step in steps if step.works_on == "recording"]
    support = list({each.path: each for step in own for each in step.support(data)}.values())
    settings = {
        "conditions": list(cut.conditions),
        "events": [selection.events for selection in chosen],
        "epoch": cut.epoch,
        "sfreq": cut.sfreq,
        "types": list(cut.types),
        "channels": list(cut.channels),
        "padding": max((step.padding() for step in steps), default=0.0),
        "steps": _plain(own),
        "empty_rooms": [
            support.index(room) if room in support else None for room in data.empty_rooms
        ],
    }
    if cut.continuous:
        settings |= {"events": [{cut.conditions[0]: []} for _ in chosen], "continuous": True}
    if cut.excluded is not None:
        settings["excluded"] = sorted(cut.excluded.get(str(data.recordings[0].subject), ()))
    if companions := cut.companions.get(str(data.recordings[0].subject)):
        settings["companions"] = dict(companions)
    size = sum(each.contents.n_samples for each in data.recordings) * _n_channels(data) / 50e6
    return graph.add(
        replace(TRIALS, title="Recordings") if cut.continuous else TRIALS,
        settings,
        subject=data.recordings[0].subject,
        inputs=[*data.recordings, *support],
        cost=0.5 + size * (1 + sum(step.cost for step in own)),
    )


def _n_channels(data: SubjectData) -> int:
    return sum(kind in data.types for kind in data.recordings[0].contents.channels.values())


def _plain(steps: Sequence[CleaningStep]) -> list[dict[str, Any]]:
    """Whether a step might have been skipped or kept waiting changes nothing that it computes."""
    unread = {"optional", "review", "needs_meg"}
    return [step.model_dump(mode="json", exclude=unread) for step in steps]
