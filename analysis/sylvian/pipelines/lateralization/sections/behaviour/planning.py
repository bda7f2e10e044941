"""The steps of this section."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.io.inputs import Input
from sylvian.io.track_sounds import without_sounds_of_tracks
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.lateralization.sections.behaviour.attachments import Choice, Pretest, choose
from sylvian.pipelines.lateralization.sections.behaviour.edge import shared_edge
from sylvian.pipelines.lateralization.sections.setup import ROSTER, Setup

_HERE = "sylvian.pipelines.lateralization.sections.behaviour"
LISTENING = Stage("speech-onsets", "Speech onsets", f"{_HERE}.listening:run", version=1)
BEHAVIOUR = Stage(ROSTER, "Behaviour", f"{_HERE}.roster:run", version=2)
MAGNITUDES = Stage("magnitudes", "Trial magnitudes", f"{_HERE}.magnitudes:run", version=1)
VARIABILITY = Stage("variability", "Variability", f"{_HERE}.variability:run", version=2)

MIN_FOR_CORRELATION = 5  # with four subjects there are only 24 pairings
_OF_CUES = {"cue_tier", "cue_events", "cue_time", "response_window"}
_OF_AUDIO = _OF_CUES | {"cue_channel", "speech_channel"}
_OF_ROSTER = _OF_CUES | {"speech_tier", "task", "exclude", "median_range", "max_iqr"}


def plan_roster(setup: Setup) -> list[Step]:
    """The step that decides whom the exclusion rule leaves out, if there are onsets."""
    recipe, graph, settings = setup.recipe, setup.graph, setup.recipe.behaviour
    if not settings.include:
        return []
    choice = _choose(setup)
    _check(setup, choice)
    if not choice.pretests:
        return []
    sounds: dict[str | None, list[Pretest]] = defaultdict(list)
    written: list[Pretest] = []
    for pretest in choice.pretests:
        is_sound = pretest.source.contents.kind == "audio"
        (sounds[pretest.subject] if is_sound else written).append(pretest)
    heard = []
    for subject, own in sounds.items():
        inputs, pretests = _numbered(own)
        cost = 2 + sum(each.source.contents.n_samples for each in own) / 10e6
        given = {"pretests": pretests, "settings": settings.model_dump(include=_OF_AUDIO)}
        heard.append(graph.add(LISTENING, given, subject=subject, inputs=inputs, cost=cost))
    inputs, pretests = _numbered(written)
    accounts = {
        subject: account_of([each.source for each in steps.chosen], graph.left_out, {})
        for subject, steps in setup.subjects.items()
    }
    given = {
        "pretests": pretests,
        "settings": settings.model_dump(include=_OF_ROSTER),
        "subjects": setup.labels,
        "left_out": recipe.exclude_subjects,
        "accounts": accounts,
    }
    return [graph.add(BEHAVIOUR, given, inputs=inputs, needs=heard, cost=2)]


def plan(setup: Setup) -> list[Step]:
    """Behavioural against neural variability. Returns the steps that leave a `Part`."""
    recipe, graph, settings = setup.recipe, setup.graph, setup.recipe.behaviour
    if not setup.roster or not setup.subjects:
        return []
    condition = settings.condition or next(iter(recipe.conditions))
    if condition not in recipe.conditions:
        message = f"There is no condition '{condition}'. {suggest(condition, recipe.conditions)}"
        raise RecipeError(Problem("behaviour.condition", message))
    choice = _choose(setup)
    having = {
        subject: steps
        for subject, steps in setup.subjects.items()
        if steps.types and (choice.may_cover_all or subject in choice.covered)
    }
    if len(having) < MIN_FOR_CORRELATION:
        return []
    needs = list(setup.roster)
    given: dict[str, Any]
    for subject, steps in having.items():
        given = {"condition": condition, "types": steps.types}
        needs.append(graph.add(MAGNITUDES, given, subject=subject, needs=[steps.clean]))
    given = {"condition": condition, "permutations": settings.permutations}
    return [graph.add(VARIABILITY, given, needs=needs, seed=recipe.seed, cost=3)]


def _choose(setup: Setup) -> Choice:
    known = list(dict.fromkeys([*setup.labels, *setup.recipe.exclude_subjects]))
    support = without_sounds_of_tracks(setup.graph.support)
    return choose(support, setup.recipe.behaviour, setup.labels, known)


def _check(setup: Setup, choice: Choice) -> None:
    settings, warnings = setup.recipe.behaviour, setup.graph.warnings
    if settings.move_windows and shared_edge(setup.recipe.windows) is None:
        message = "The first two windows must share an edge, such as [0.2, 0.4] and [0.4, 0.6]."
        raise RecipeError(Problem("behaviour.move_windows", message))
    asked = {"source": settings.source != "auto", "task": settings.task}
    asked["move_windows"] = settings.move_windows
    for key in (key for key, value in asked.items() if value and not choice.pretests):
        message = "This needs speech onsets, and no file gives them. Add one, or reset this key."
        raise RecipeError(Problem(f"behaviour.{key}", f"{message} {choice.explain()}".strip()))
    if choice.passed_over:
        warnings.append(
            f"These files were passed over for speech onsets. {choice.explain()} If none is a "
            "pretest, behaviour.include: false ends this warning."
        )
    of_kind: dict[str, dict[str, None]] = defaultdict(dict)  # nobody's onsets are of two kinds
    for source in (each.source for each in choice.pretests):
        of_kind[source.format] |= {source.task: None} if source.task else {}
    if tasks := next((own for own in of_kind.values() if len(own) > 1), None):
        warnings.append(
            f"Speech onsets are pooled over the tasks {list_names(tasks)}. Name the pretest "
            "under behaviour.task."
        )


def _numbered(pretests: Sequence[Pretest]) -> tuple[list[Input], list[dict[str, Any]]]:
    """A step's inputs, and each pretest by the places of its files among them."""
    files = {own.path: own for each in pretests for own in (each.source, each.cues) if own}
    places = {path: place for place, path in enumerate(files)}
    return list(files.values()), [
        {
            "source": places[each.source.path],
            "cues": each.cues and places[each.cues.path],
            "subject": each.subject,
        }
        for each in pretests
    ]
