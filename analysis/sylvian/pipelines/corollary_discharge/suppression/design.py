"""What the step of this part reads of the recipe."""

from dataclasses import dataclass

from sylvian.stats.permutations import p_of_count


@dataclass(frozen=True)
class Design:
    tasks: dict[str, list[str]]  # the conditions to choose from -> their subjects
    window: tuple[float, float]
    smoothing: float
    permutations: int
    shortest: float
    alpha: float
    subtract_evoked: bool

    @property
    def is_tested(self) -> bool:
        """Whether there are enough permutations for any p to be below alpha."""
        return p_of_count(0, self.permutations) < self.alpha
