"""Whether recordings can go to source space, and the step that models each head."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sylvian.engine.steps import Graph, Sizes, Stage, Step
from sylvian.errors import RecipeError, list_names
from sylvian.io.attachments.anatomy_parts import PARTS
from sylvian.io.inputs import Input
from sylvian.recipes.anatomy import Adjustment, Anatomy
from sylvian.sources.head_model import TYPES
from sylvian.stages.anatomy.checks import n_electrodes, problems_of
from sylvian.stages.anatomy.head_inputs import HeadInputs, sensors_of

HEAD_MODEL = Stage(
    "head-model",
    "Head model",
    "sylvian.stages.anatomy.fitting:run",
    version=4,
    sizes=Sizes(copies=0, loads_inputs=False, megabytes=13),
)

_FEW_ELECTRODES = 60
_MOST_PROBLEMS = 8


def likely_space(inputs: Sequence[Input]) -> str:
    """Source space if any recording can go there. The check then names those that cannot."""
    for source in inputs:
        if source.contents.digitized and {"mag", "grad"} & set(source.contents.channels.values()):
            return "source"
    return "sensor"


def source_types(anatomy: Anatomy, recordings: Sequence[Input], graph: Graph) -> list[str]:
    """The channel types that the sources are estimated from. Refuses data that cannot give any."""
    sensors = sensors_of(anatomy, recordings)
    settings = anatomy.model_copy(update={"sensors": sensors})
    by_subject = defaultdict(list)
    for source in recordings:
        by_subject[str(source.subject)].append(source)
    heads = {name: HeadInputs.of(own, graph.support, settings) for name, own in by_subject.items()}
    if problems := [each for head in heads.values() for each in problems_of(head, settings)]:
        raise RecipeError(*problems[:_MOST_PROBLEMS])

    warned = defaultdict(list)
    mixed = any(head.anatomy for head in heads.values())
    for subject, head in heads.items():
        for warning in _doubts(head, settings, graph.support, mixed):
            warned[warning].append(subject)
    for subject in (label for label in settings.adjustments if label not in heads):
        warned["The adjusted coregistration was not used: no such subject is analysed."].append(
            subject
        )
    graph.warnings += [
        f"Subject{'s' * (len(whom) > 1)} {list_names(whom)}: {warning}"
        for warning, whom in warned.items()
    ]
    return list(TYPES[sensors])


def add_head_model(
    graph: Graph,
    anatomy: Anatomy,
    recordings: Sequence[Input],
    types: Sequence[str],
    cleaned: Mapping[str, Any],
) -> Step:
    """`cleaned` is what the subject's cleaning steps say in `for_head_model`."""
    subject, sensors = str(recordings[0].subject), "eeg" if "eeg" in types else "meg"
    head = HeadInputs.of(recordings, graph.support, anatomy.model_copy(update={"sensors": sensors}))
    adjustment = anatomy.adjustments.get(subject, Adjustment())
    settings: dict[str, Any] = {
        "sensors": sensors,
        "space": anatomy.sources,
        "adjustment": adjustment.model_dump(exclude_defaults=True, exclude={"basis"}),
    }
    if anatomy.sources == "volume":
        settings["spacing"] = anatomy.spacing
    if sensors == "meg":
        settings |= {name: cleaned[name] for name in ("joined", "grade") if name in cleaned}
    cost = 30 if "three_layers" in head.parts else 10 if head.anatomy else 1.5
    # The solution for three surfaces of 2,562 vertices, and the copies made to invert it.
    memory = 3 * 8 * (3 * 2562) ** 2 if "three_layers" in head.parts else 0
    return graph.add(
        HEAD_MODEL, settings, subject=subject, inputs=head.inputs, cost=cost, memory=memory
    )


def _doubts(
    head: HeadInputs, settings: Anatomy, support: Sequence[Input], mixed: bool
) -> Iterator[str]:
    if mixed and not head.anatomy:
        yield "There is no anatomy, so the scaled template stands in for it."
    if head.anatomy and settings.sources == "surface" and "registration" not in head.parts:
        lacking = [PARTS[p].files for p in ("cortex", "registration") if p not in head.parts]
        yield (
            "The template's cortex is carried into the head by the Talairach transform, which "
            f"does not follow its folds. For the subject's own, add {', and '.join(lacking)}."
        )
    subject = head.recordings[0].subject
    offered = [each for each in support if (each.subject, each.contents.kind) == (subject, "trans")]
    if offered and settings.heads != "template":
        if not head.anatomy:
            yield "The transform file was not used. It needs the anatomy that it was made with."
        elif None in head.transforms:
            yield (
                "The transform files are labelled for other sessions or runs than some "
                "recordings, whose digitized points are fitted to the scalp instead."
            )
    if head.sensors == "eeg" and min(map(n_electrodes, head.recordings)) < _FEW_ELECTRODES:
        yield (
            f"With fewer than {_FEW_ELECTRODES} electrodes, source estimates are coarse: "
            "neighbouring regions share much of their signal."
        )
