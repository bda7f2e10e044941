"""Whether an autoregressive model is stable, mostly without its costly eigenvalues."""

import numpy as np

from sylvian.connectivity.var import VarModel

_STEPS_AT_ONCE, _MOST_STEPS = 16, 1024  # enough for roots of up to about 0.995
_EXPLODED = 1e8


def is_stable(model: VarModel) -> bool:
    """Whether all of its roots lie inside the unit circle."""
    return dies_away(model) or model.radius < 1


def dies_away(model: VarModel) -> bool:
    """True proves stability. False proves nothing.

    With B(z) the first K terms of the impulse response, A(z) B(z) = I - z^K R(z), where R has
    `order` terms. If their norms sum to less than 1, A(z) is regular for all |z| <= 1.
    """
    order, channels, _ = model.coefficients.shape
    weights = np.hstack([*model.unitless().coefficients[::-1]])
    width = order * channels
    response = np.zeros((width + _STEPS_AT_ONCE * channels, channels))  # in the order of time
    response[width - channels : width] = np.eye(channels)
    for _ in range(_MOST_STEPS // _STEPS_AT_ONCE):
        for at in range(width, len(response), channels):
            np.dot(weights, response[at - width : at], out=response[at : at + channels])
        response[:width] = latest = response[-width:].copy()
        remainder = sum(
            np.linalg.norm(weights[:, : width - skipped] @ latest[skipped:])
            for skipped in range(0, width, channels)
        )
        if remainder < 0.99:  # the margin is for rounding
            return True
        if not remainder < _EXPLODED:
            break
    return False
