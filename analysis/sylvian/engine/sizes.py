"""The memory and disk that each step is expected to take. No key depends on these."""

from collections.abc import Sequence

from sylvian.engine.steps import Sizes, Step
from sylvian.io.inputs import Input

RESULT_STAGE = "result"

_MB = 10**6
_BASE_MEMORY = 400 * _MB  # the libraries, compiled kernels and one batch of work
_MEMORY_A_SUBJECT = 10 * _MB  # in a step of the group
_COPIES_OF_A_RECORDING = 2  # filters and resampling write a second one
_REPORT = 7 * _MB


def with_sizes(steps: Sequence[Step], trials: dict[str | None, int]) -> list[Step]:
    """`trials` has the bytes of each subject's trials."""
    n_subjects = max(len({step.subject for step in steps} - {None}), 1)
    sized = []
    for step in steps:
        own, sizes = trials.get(step.subject, 0), step.sizes
        memory = _BASE_MEMORY + step.memory + sizes.copies * own
        if sizes.loads_inputs:
            memory += _COPIES_OF_A_RECORDING * max(map(_loaded, step.inputs), default=0)
        disk = sizes.megabytes * _MB + sizes.share * own
        if step.subject is None:
            memory, disk = memory + _MEMORY_A_SUBJECT * n_subjects, disk * n_subjects
        found = {"memory": memory, "disk": round(disk), "sizes": Sizes()}
        sized.append(step.model_copy(update=found))
    return sized


def result_step(steps: Sequence[Step]) -> Step:
    """Stands for the writing of the result folder, which follows a plan's last step."""
    last = steps[-1]
    named = {"name": RESULT_STAGE, "stage": RESULT_STAGE, "title": "Result and report", "key": ""}
    needs = {step.name: step.key for step in steps}
    return last.model_copy(
        update=named | {"needs": needs, "cost": 3.0, "disk": last.disk + _REPORT}
    )


def _loaded(source: Input) -> int:
    contents = source.contents
    if not contents.has_signals:
        return sum(file.size for file in source.files)
    n_epochs = sum(contents.events.values()) if contents.kind == "epochs" else 1
    return 8 * n_epochs * len(contents.channels) * contents.n_samples
