"""What an analysis declares in its module `demo`, to have a study in `sylvian serve --demo`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sylvian.pipelines import optional_modules


@dataclass(frozen=True)
class DemoStudy:
    name: str
    story: str  # HTML: what the subjects do, and what the analysis should find
    place: int = 100  # the demos are made one after another, the lowest first
    # For a simulator whose own defaults would keep the visitor waiting.
    options: Mapping[str, Any] = field(default_factory=dict)


def demo_studies() -> dict[str, DemoStudy]:
    """By analysis, in their order."""
    found = {name: module.DEMO for name, module in optional_modules("demo").items()}
    return dict(sorted(found.items(), key=lambda item: item[1].place))
