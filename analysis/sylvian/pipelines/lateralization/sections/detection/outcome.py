"""What one subject brings to the test of the first two windows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sylvian.engine.steps import StepContext
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.pipelines.lateralization.sections.behaviour.edge import with_onset
from sylvian.pipelines.lateralization.windows import samples_of
from sylvian.stats.laterality import lateralization_index, sigmoid_normalize
from sylvian.timing import listed_backwards

Floats = NDArray[np.float64]
OUTCOMES = ("li_difference", "wpli_coupled", "wpli_uncoupled")


@dataclass(frozen=True)
class Switch:
    """A coupling that changes hemisphere between the recipe's first two windows."""

    windows: dict[str, tuple[float, float]]
    left_first: bool  # whether the left is coupled in the window that is listed first
    measure: str

    @classmethod
    def of(cls, context: StepContext, timing: Mapping[str, Any], direction: str) -> Self:
        """`timing` has the keys of the recipe that decide the windows and the index."""
        recipe = with_onset(context, LateralizationRecipe.model_validate(timing))
        windows = dict(list(recipe.windows.items())[:2])
        left_first = (direction == "left-to-right") != listed_backwards(windows)
        return cls(windows, left_first, recipe.measure)

    @property
    def sign(self) -> int:
        """Of the contrast that it gives. The index is negative to the left."""
        return -1 if self.left_first else 1

    @property
    def by_hemisphere(self) -> Sequence[tuple[float, float]]:
        return list(self.windows.values())[:: -self.sign]

    def outcomes(self, measures: Mapping[str, Floats], times: Floats) -> list[float]:
        """The `OUTCOMES` of measures (hemispheres, times).

        They are the index in the first window less that in the second, and the mean wPLI where
        and when the coupling is, and in the other hemisphere at those times.
        """
        first, second = inside = [samples_of(times, *window) for window in self.windows.items()]
        index = lateralization_index(*sigmoid_normalize(measures[self.measure]))
        means = np.array([measures["wpli"][:, own].mean(axis=1) for own in inside[:: -self.sign]])
        contrast = index[first].mean() - index[second].mean()
        return [contrast, np.trace(means) / 2, np.trace(means[::-1]) / 2]
