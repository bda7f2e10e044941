"""The memory and disk that a step is expected to take."""

from collections.abc import Sequence

from sylvian.engine.steps import Step

RESULT_STAGE = "result"


def result_step(steps: Sequence[Step]) -> Step:
    """Stands for the writing of the result folder, which follows a plan's last step."""
    last = steps[-1]
    named = {"name": RESULT_STAGE, "stage": RESULT_STAGE, "title": "Result and report"}
    needs = {step.name: step.key for step in steps}
    return last.model_copy(update=named | {"key": "", "needs": needs, "cost": 5.0})
