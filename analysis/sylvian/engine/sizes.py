"""The memory and disk that each step is expected to take. No key depends on these."""

from collections.abc import Sequence

from sylvian.engine.steps import Step
from sylvian.io.inputs import Input

RESULT_STAGE = "result"

_MB = 10**6
_BASE_MEMORY = 400 * _MB  # the libraries, compiled kernels and one batch of work
_MEMORY_A_SUBJECT = 10 * _MB  # in a step of the group
_COPIES_OF_A_RECORDING = 2  # filters and resampling write a second one

# Peak memory, in sizes of the subject's file of float32 trials. Most steps map that file and
# read it in batches. A decomposition holds it in float64, and once more whitened.
_USUAL_COPIES = 2
_COPIES = {"trials": 1, "ica": 5, "decomposition": 5}

# Output by stage or function, as megabytes for each subject and a share of that file.
_USUAL_OUTPUT = (0.5, 0.0)
_OUTPUT = {
    "trials": (0.5, 1.0),
    "sylvian.pipelines.lateralization.steps.epochs:run": (0.5, 1.0),  # other stages have its name
    "head-model": (13, 0.0),
    "regions": (0.5, 0.2),
    "high-gamma": (0.5, 0.45),
    "coupling": (9, 0.0),
    "coherence-maps": (4, 0.0),
    "kinematics": (3, 0.0),
    "speech": (3, 0.0),
    "group": (4, 0.0),
}
_REPORT = 7 * _MB


def with_sizes(steps: Sequence[Step], trials: dict[str | None, int]) -> list[Step]:
    """`trials` has the bytes of each subject's trials."""
    n_subjects = max(len({step.subject for step in steps} - {None}), 1)
    sized = []
    for step in steps:
        own = trials.get(step.subject, 0)
        megabytes, share = _OUTPUT.get(step.function) or _OUTPUT.get(step.stage, _USUAL_OUTPUT)
        memory = _BASE_MEMORY + step.memory + _COPIES.get(step.stage, _USUAL_COPIES) * own
        memory += _COPIES_OF_A_RECORDING * max(map(_loaded, step.inputs), default=0)
        disk = megabytes * _MB + share * own
        if step.subject is None:
            memory, disk = memory + _MEMORY_A_SUBJECT * n_subjects, disk * n_subjects
        if step.stage == "head-model":  # it reads only the headers of recordings
            memory = _BASE_MEMORY + step.memory
        sized.append(step.model_copy(update={"memory": memory, "disk": round(disk)}))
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
