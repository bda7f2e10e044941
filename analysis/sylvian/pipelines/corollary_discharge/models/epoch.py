"""The models of one epoch: their order, their PDC and their checks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.connectivity.pdc import mean_pdc
from sylvian.connectivity.residual_tests import Residuals
from sylvian.connectivity.stability import is_stable
from sylvian.connectivity.window_products import Floats
from sylvian.connectivity.window_var import fit_windows
from sylvian.connectivity.windows import Windows


@dataclass(frozen=True, eq=False)
class Fitted:
    order: int
    pdc: NDArray[np.float32]  # (windows, from, to)
    unstable: int  # windows


@dataclass(frozen=True, eq=False)
class Epoch:
    signals: Floats  # (trials, electrodes, times)
    windows: Windows
    mean_removed: bool

    @property
    def apart(self) -> Windows:
        """The windows in which the order is chosen and residuals are tested."""
        return Windows(self.windows.length, self.windows.length)

    def fit(self, wanted: int) -> Fitted:
        """At the highest order up to `wanted` that is stable throughout, or else at `wanted`.

        All windows share it. Chance PDC grows with the order, so one lowered window would show
        as a change in every connection.
        """
        for order in range(wanted, 0, -1):
            if (fitted := self.fit_at(order, give_up=True)).unstable == 0:
                return fitted
        return self.fit_at(wanted)

    def fit_at(self, order: int, *, give_up: bool = False) -> Fitted:
        pdc, unstable = [], 0
        for model in fit_windows(self.signals, self.windows, order, mean_removed=self.mean_removed):
            pdc.append(mean_pdc(model.coefficients).T.astype(np.float32))
            unstable += not is_stable(model)
            if unstable and give_up:
                break
        return Fitted(order, np.array(pdc), unstable)

    def checks(self, order: int) -> list[dict[str, Any]]:
        """For each window of `apart`. What is a list has a value for each electrode."""
        models = fit_windows(self.signals, self.apart, order, mean_removed=self.mean_removed)
        found = []
        for start, model in zip(self.apart.starts(self.signals.shape[-1]), models, strict=True):
            window = self.signals[..., start : start + self.apart.length]
            residuals = Residuals.of(window, order, mean_removed=self.mean_removed)
            tau, p_independent = residuals.independence()
            found.append(
                {
                    "largest_root": model.radius,
                    "tau": float(np.median(tau)),
                    "p_white": residuals.whiteness()[2].tolist(),
                    "p_independent": p_independent.tolist(),
                }
            )
        return found
