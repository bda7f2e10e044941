"""What is contrasted, and what the tests can find with so many subjects."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from sylvian.stats.permutations import p_of_count, smallest_p

# Where FDR needs more of the plane than this, it misses an effect of 4 Hz by 0.5 s in 1 to 30 Hz.
_BLUNT_SHARE = 0.025


@dataclass(frozen=True)
class Design:
    conditions: Sequence[str]  # the first minus the second, or the only one
    bands: Mapping[str, Sequence[float]]
    windows: Mapping[str, Sequence[float]]
    permutations: int
    correction: str
    alpha: float

    @property
    def compares(self) -> bool:
        return len(self.conditions) == 2

    @property
    def tests(self) -> bool:
        return self.compares and self.permutations > 0

    @property
    def fewest_subjects(self) -> int:
        return next(n for n in count(2) if 2.0 ** (1 - n) < self.alpha)

    @property
    def too_few_permutations(self) -> bool:
        return p_of_count(0, self.permutations) >= self.alpha

    def smallest_p(self, n: int) -> float:
        return smallest_p(n, self.permutations)

    def can_pass(self, n: int) -> bool:
        return self.tests and self.smallest_p(n) < self.alpha

    def share_needed(self, n: int) -> float:
        """FDR passes k of m points only if their p is under alpha k / m, so k / m has a floor."""
        return self.smallest_p(n) / self.alpha

    def is_blunt(self, n: int) -> bool:
        """Whether points can pass, but only so many together that finding none means little."""
        by_fdr = self.correction == "fdr"
        return by_fdr and self.can_pass(n) and self.share_needed(n) > _BLUNT_SHARE
