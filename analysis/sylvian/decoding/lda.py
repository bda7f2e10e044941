"""Cross-validated linear discriminants, for all pairs of classes at all points of a map."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sylvian.decoding import lda_kernels
from sylvian.decoding.folds import Splits
from sylvian.lanes import LANES, workspace


def pairwise_accuracy(
    features: NDArray[np.floating], labels: ArrayLike, folds: ArrayLike, shrinkage: float
) -> NDArray[np.float64]:
    """(pairs in `pdist`'s order, points), from features (trials, features, points), labels from 0,
    and folds (repeats, trials).

    The classifier is scikit-learn's `LinearDiscriminantAnalysis("lsqr", shrinkage, [0.5, 0.5])`.
    Its score is the balanced accuracy of a fold, averaged over the folds that can score the pair
    (see `Splits`), or NaN if there is none. Folds by trial set have uneven classes, and then any
    other priors or score would be off 0.5 on noise.

    With no shrinkage, a feature that the ones before it explain in full gets no weight.
    """
    if features.ndim != 3 or len(features) != np.size(labels) or not features.shape[1]:
        raise ValueError(f"Features of shape {features.shape} are not (labels, features, points).")
    splits = Splits.of(labels, folds)
    (_, d, n_points), n_classes = features.shape, splits.counts.shape[1]
    if n_points < LANES:
        features = np.pad(features, ((0, 0), (0, 0), (0, LANES - n_points)))
    values: NDArray[np.float64] = np.require(features, float, ["C", "W"])
    out = np.empty((splits.weights.shape[1], features.shape[2]))
    if len(splits.tested):
        given = values, splits.trials, *_schedule(splits)
        n_trials, scores = len(splits.trials), workspace(len(out))
        if d == 1:
            sums = workspace(2, n_classes)
            lda_kernels.one_feature(*given, workspace(n_trials), sums, scores, out)
        else:
            rows = d + lda_kernels.ROWS_AT_ONCE | 1  # odd, so that columns spread over the cache
            x = workspace(n_trials, rows)
            x[:, d] = 1
            totals, classes = workspace(2, n_classes, d, rows)
            room = x, totals, classes, workspace(d, rows), workspace(d), scores
            lda_kernels.several_features(*given, float(shrinkage), *room, out)
    out[~splits.weights.any(axis=0)] = np.nan
    return out[:, :n_points]


def _schedule(splits: Splits) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
    """The kernels' `tested`, `bounds` and `shares`."""
    n_classes = splits.counts.shape[1]
    tested = np.append(np.nonzero(splits.tested)[1], np.arange(len(splits.trials)))
    counts = np.vstack([splits.counts, np.bincount(splits.labels, minlength=n_classes)])
    ends = counts.cumsum().reshape(counts.shape)
    bounds = np.column_stack([ends[:, 0] - counts[:, 0], ends])
    pairs = np.transpose(np.triu_indices(n_classes, 1))
    shares = splits.weights[..., None] * [-0.5, 0.5] / np.maximum(splits.counts[:, pairs], 1)
    return tested, bounds, np.ascontiguousarray(shares)
