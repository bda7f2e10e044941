"""The steps that only a check's variants need, by stage: there may be thousands."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from sylvian_platform.models import State, Step

_TELLING = (State.FAILED, State.RUNNING, State.QUEUED, State.CANCELLED, State.WAITING, State.DONE)


def variant_stages(steps: Iterable[Step]) -> list[dict[str, Any]]:
    """Each with the step whose state says most about it."""
    by_stage: dict[str, list[Step]] = {}  # in the order of the recipe's own steps
    for step in sorted(steps, key=lambda each: each.position):
        by_stage.setdefault(step.stage, []).extend([step] * step.serves_variant)
    return [
        {
            "step": min(own, key=lambda step: _TELLING.index(State(step.state))),
            "count": len(own),
            "states": dict(Counter(step.state for step in own)),
            "cached": all(step.cached for step in own),
            "progress": sum(step.progress for step in own) / len(own),
        }
        for own in by_stage.values()
        if own
    ]
