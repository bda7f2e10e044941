"""Whether an effect has a larger F in one of two measures of the same subjects."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from sylvian.stats.anova import repeated_measures
from sylvian.stats.permutations import p_of_count
from sylvian.stats.ttests import Values

_DRAWS_AT_ONCE = 1000


class Comparison(NamedTuple):
    f_first: float
    f_second: float
    p: float


def compare_effects(
    first: Values, second: Values, factors: tuple[str, str], *, draws: int, seed: int
) -> dict[str, Comparison]:
    """A two-sided percentile bootstrap over the subjects of two (subjects, levels, levels).

    The null is that the effect is as large in both, relative to its spread over subjects. It says
    nothing of the effect's sign or of its size in the measures' units.
    """
    both, n = np.stack([first, second]), len(first)
    resamples = np.random.default_rng(seed).integers(n, size=(draws, n))
    tails: dict[str, Values] = defaultdict(lambda: np.zeros(2))
    for start in range(0, draws, _DRAWS_AT_ONCE):
        drawn = both[:, resamples[start : start + _DRAWS_AT_ONCE]]
        for name, effect in repeated_measures(drawn, factors).items():
            one, other = effect.f
            # Ties count for the null on both sides, and so do draws of one subject, with no F.
            tails[name] += [(~(a > b * (1 + 1e-9))).sum() for a, b in ((one, other), (other, one))]
    found = {}
    for name, effect in repeated_measures(both, factors).items():
        p = min(1.0, 2 * p_of_count(tails[name].min(), draws))
        is_defined = np.isfinite(effect.f).all()
        found[name] = Comparison(effect.f[0], effect.f[1], float(p) if is_defined else np.nan)
    return found
