"""Orthogonal non-negative matrix factorization by EM (Pompili and colleagues, 2014).

A matrix is approximated by U V, with U'U = I and no negative entry, so each row is a multiple of
one row of V. EM alternates between giving each row to the direction on which it projects most,
and turning each direction to the first singular vector of its rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.vectors import unit_vectors

Floats = NDArray[np.floating[Any]]

_BLOCK = 1024  # rows at a time, which bounds the memory and stays in the cache
_MOST_STEPS = 1000
_SETTLED = 1e-5  # a start has ended when a step removes less of its error than this
_ROUNDING = 1e-10  # a smaller share of a row's sum of squares is no error


@dataclass(frozen=True, eq=False)
class Factors:
    """Row i is approximated by `weights[i] * profiles[labels[i]]`. No cluster is empty."""

    labels: NDArray[np.intp]  # (rows)
    weights: NDArray[np.float64]  # (rows): the entries of U. A cluster's squares sum to 1
    profiles: NDArray[np.float64]  # (clusters, columns): V
    error: float  # the residual's sum of squares, as a share of the matrix's

    @property
    def sizes(self) -> NDArray[np.intp]:
        return np.bincount(self.labels, minlength=len(self.profiles))

    @property
    def means(self) -> NDArray[np.float64]:
        """(clusters, columns): the mean of each cluster's fitted rows, in the matrix's unit."""
        return self.profiles * (np.bincount(self.labels, self.weights) / self.sizes)[:, None]

    def ordered(self, order: NDArray[np.intp]) -> "Factors":
        """With the cluster `order[k]` as its k-th."""
        labels = np.argsort(order)[self.labels]
        return Factors(labels, self.weights, self.profiles[order], self.error)


def onmf(matrix: Floats, clusters: int, *, starts: int = 20, seed: int = 0) -> Factors:
    """The best of `starts`. There are fewer clusters only if fewer fit every row exactly."""
    rows, scale = _scaled(matrix)
    if clusters < 1 or starts < 1:
        raise ValueError(f"clusters and starts must be at least 1, not {clusters} and {starts}.")
    directions = _seeded(rows, rows[None, :0], clusters, starts, np.random.default_rng(seed))
    return _finished(matrix, scale, _best(rows, directions)[0])


def error_curve(matrix: Floats, most: int, *, starts: int = 4, seed: int = 0) -> list[float]:
    """The error with 1 to `most` clusters. Each fit grows from the last, so it never rises."""
    rows, _ = _scaled(matrix)
    rng, directions, errors = np.random.default_rng(seed), rows[:0], [1.0]
    for count in range(1, most + 1):
        grown = _seeded(rows, directions[None], count, starts if count > 1 else 1, rng)
        if count > 1:
            # A noisy row draws no others to it, so half the starts split its cluster instead.
            drawn = grown[::2, -1]
            grown[::2, -1] = unit_vectors(
                directions[(drawn @ directions.T).argmax(axis=1)] + drawn / 20
            )
        directions, error = _best(rows, grown)
        errors.append(min(error, errors[-1]))
    return errors[1:]


def _scaled(matrix: Floats) -> tuple[NDArray[np.float32], float]:
    """Starts are compared in single precision, whose squares need a scale near 1."""
    if matrix.ndim != 2 or not matrix.size or not (matrix.min() >= 0 and 0 < matrix.max() < np.inf):
        raise ValueError("ONMF needs a finite matrix with no negative entry, and not all zero.")
    scale = float(matrix.max())
    return np.divide(matrix, scale, out=np.empty(matrix.shape, np.float32)), scale


def _seeded(
    rows: Floats, given: Floats, clusters: int, starts: int, rng: np.random.Generator
) -> Floats:
    """(starts, clusters, columns): `given`, then rows drawn by their error, as in k-means++."""
    squares = np.einsum("ij,ij->i", rows, rows)
    directions = np.zeros((starts, clusters, rows.shape[1]), rows.dtype)
    directions[:, : given.shape[1]] = given
    fitted = np.tile((given[0] @ rows.T).max(axis=0, initial=0), (starts, 1))
    for k in range(given.shape[1], clusters):
        for start, draw in enumerate(rng.random(starts)):
            errors = np.maximum(squares - fitted[start] ** 2, _ROUNDING * squares)
            summed = np.cumsum(errors, dtype=float)
            drawn = np.searchsorted(summed, draw * summed[-1], side="right")
            directions[start, k] = rows[drawn] / np.sqrt(squares[drawn])
        np.maximum(fitted, directions[:, k] @ rows.T, out=fitted)
    return directions


def _best(rows: Floats, directions: Floats) -> tuple[Floats, float]:
    """Runs all starts at once. A step of the power method stands for the singular vector."""
    total = np.einsum("ij,ij->i", rows, rows).sum(dtype=float)
    errors, running = np.full(len(directions), np.inf), np.arange(len(directions))
    for _ in range(_MOST_STEPS):
        flat = directions[running].reshape(-1, rows.shape[1])
        turned, fitted = np.zeros(flat.shape), np.zeros(len(running))
        for _, block in _blocks(rows):
            projections = (flat @ block.T).reshape(len(running), -1, len(block))
            largest = projections.max(axis=1, keepdims=True)
            projections *= projections == largest
            turned += projections.reshape(len(flat), -1) @ block
            fitted += np.square(largest[:, 0], dtype=float).sum(axis=1)
        directions[running] = unit_vectors(turned).reshape(len(running), -1, rows.shape[1])
        now = np.maximum(1 - fitted / total, 0)
        improving = errors[running] - now > _SETTLED * now
        errors[running] = now
        if not (running := running[improving]).size:
            break
    return directions[errors.argmin()], float(errors.min())


def _finished(matrix: Floats, scale: float, start: Floats) -> Factors:
    """Goes on in double precision until nothing moves."""
    directions = unit_vectors(start.astype(float))
    labels, lengths = np.zeros(len(matrix), np.intp), np.zeros(len(matrix))
    squares = np.concatenate([np.square(b / np.float64(scale)).sum(1) for _, b in _blocks(matrix)])
    for _ in range(_MOST_STEPS):
        turned = np.zeros_like(directions)
        for where, part in _blocks(matrix):
            block = part.astype(float, copy=False)
            projections = directions @ block.T / scale
            # The first of those that are equal but for rounding, so that twins do not share rows.
            own = (projections >= projections.max(axis=0) * (1 - 1e-13)).argmax(axis=0)
            projections *= own == np.arange(len(directions))[:, None]
            labels[where], lengths[where] = own, projections.sum(axis=0)
            turned += projections @ block / scale
        errors = squares * (1 - _ROUNDING) - lengths**2
        if (empty := np.flatnonzero(~turned.any(axis=1))).size and errors.max() > 0:
            turned[empty[0]] = matrix[errors.argmax()] / scale
        before, directions = directions, unit_vectors(turned)
        if np.abs(directions - before).max() < 1e-9:
            break
    norms = np.sqrt(np.bincount(labels, lengths**2, len(directions)))
    kept = norms > 0
    labels = np.where(kept, kept.cumsum() - 1, 0)[labels]
    profiles = np.multiply(directions[kept], norms[kept, None] * scale, dtype=float)
    error = max(1 - float(np.square(norms).sum() / squares.sum()), 0)
    return Factors(labels, lengths / norms[kept][labels], profiles, error)


def _blocks(rows: Floats) -> Iterator[tuple[slice, Floats]]:
    for first in range(0, len(rows), _BLOCK):
        yield slice(first, first + _BLOCK), rows[first : first + _BLOCK]
