"""How many surrogates and draws a scheme uses. Apart, so that planning need not load numba."""

from math import isqrt

# Of IAAFT. The spectral error has by then reached that of a fully converged run: see the tests.
ITERATIONS = 20


def surrogates_per_signal(count: int, scheme: str) -> int:
    return isqrt(count - 1) + 1 if scheme == "crossed" else count


def null_draws(count: int, scheme: str) -> int:
    """`crossed` rounds the count up to a square."""
    return surrogates_per_signal(count, scheme) ** 2 if scheme == "crossed" else count
