"""One test of an effect over many specifications (Simonsohn, Simmons and Nelson, 2020).

Their null data are made by shuffling. Here each subject's sign is flipped, in all specifications
at once, which keeps however alike those are.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from sylvian.stats.permutations import flipped_t, permutation_p, sign_flips
from sylvian.streaming import batch_size

Values = NDArray[np.float64]
STATISTICS = ("mean t", "median effect", "share significant")


@dataclass(frozen=True)
class JointTest:
    """Each array has one value for each of `STATISTICS`."""

    observed: Values
    p: Values  # two-sided
    draws: int


def joint_test(values: Values, *, permutations: int, seed: int, alpha: float = 0.05) -> JointTest:
    """Tests (subjects, specifications) against the null that each subject is symmetric about 0.

    NaN marks a value that a subject lacks. Each specification needs two. The share significant is
    that of the direction which has more, and carries its sign.
    """
    counts = np.isfinite(values).sum(axis=0)
    filled, critical = np.nan_to_num(values), stats.t.ppf(1 - alpha / 2, counts - 1)

    def statistics(flips: Values) -> Values:
        t = flipped_t(filled, flips, counts)
        above, below = (t > critical).mean(axis=1), (t < -critical).mean(axis=1)
        share = np.where(above >= below, above, -below)
        return np.column_stack([t.mean(axis=1), np.median(flips @ filled / counts, axis=1), share])

    observed = statistics(np.ones((1, len(values))))[0]
    flips, size = sign_flips(len(values), permutations, seed), batch_size(filled)
    null = np.concatenate([statistics(flips[at : at + size]) for at in range(0, len(flips), size)])
    p = [permutation_p(*own) for own in zip(np.abs(observed), np.abs(null).T, strict=True)]
    return JointTest(observed, np.array(p), len(flips))


def variance_shares(effects: Values, options: NDArray[np.int_]) -> list[float]:
    """For (specifications, choices): the share of the effects' variance that each choice adds to
    all the others.

    In a full grid that is the share between its options. Where some combinations are missing, that
    alone would credit a choice with the work of those that it goes together with.
    """
    centred = effects - effects.mean()
    total = np.square(centred).sum()
    if total <= 1e-24 * np.square(effects).sum():
        return [0.0] * options.shape[1]
    dummies = [np.equal.outer(own, np.unique(own)[1:]) for own in options.T]

    def unexplained(choices: list[NDArray[np.bool_]]) -> float:
        design = np.column_stack([np.ones(len(effects)), *choices])
        return float(
            np.square(centred - design @ np.linalg.lstsq(design, centred)[0]).sum() / total
        )

    least = unexplained(dummies)
    shares = (unexplained(dummies[:at] + dummies[at + 1 :]) - least for at in range(len(dummies)))
    return [max(0.0, round(share, 12)) for share in shares]  # so that ties are ties
