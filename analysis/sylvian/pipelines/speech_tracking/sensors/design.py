"""What the group step is told."""

from dataclasses import dataclass

from sylvian.stats.permutations import p_of_count


@dataclass(frozen=True)
class Design:
    subjects: list[str]
    bands: dict[str, list[float]]
    sites: list[str]  # as named in the recipe
    edge: list[str] | None  # None for no partial coherence, empty if found from the layout
    surrogates: int
    alpha: float
    in_sensors: bool  # whether the analysis stays there

    @property
    def can_reject(self) -> bool:
        return p_of_count(0, self.surrogates) < self.alpha
