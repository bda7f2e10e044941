"""From all subjects' plantings to the power curves and the false-positive rates."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.engine.notes import warnings_of
from sylvian.engine.parts import Part
from sylvian.engine.steps import StepContext
from sylvian.pipelines.lateralization.sections.detection import wording
from sylvian.pipelines.lateralization.sections.detection.cohorts import Cohorts, critical_t, rate_of
from sylvian.pipelines.lateralization.sections.detection.outcome import OUTCOMES, Switch
from sylvian.pipelines.lateralization.sections.detection.planting import PLANTINGS
from sylvian.pipelines.lateralization.sections.detection.rhythms import NULLS
from sylvian.pipelines.lateralization.sections.detection.settings import POOL_SHARE, Detection
from sylvian.pipelines.lateralization.sections.setup import included

Floats = NDArray[np.float64]
_MULTIPLES = (0.25, 0.5, 0.75, 1.5, 2, 3, 4)  # of the study's subjects


def run(
    context: StepContext,
    *,
    detection: dict[str, Any],
    subjects: list[str],
    timing: dict[str, Any],
    cell: list[int],
    predicted: str,
    alpha: float,
    sensors: str,
) -> None:
    """`detection` has its defaults filled in, and `cell` is where its connectivity is stored.

    `sensors` is the kind of the named channels, and empty in source space.
    """
    settings, subjects = Detection(**detection), included(context, subjects)
    switch = Switch.of(context, timing, str(settings.direction))
    stored = [_read(context.output_of("planting", name) / PLANTINGS) for name in subjects]
    outcomes, trials, moments = (
        np.array([own[name] for own in stored]) for name in ("outcomes", "trials", "moment")
    )
    arms = pd.DataFrame(
        {
            "planted": [*NULLS, *["coupling"] * len(settings.strengths)],
            "strength": [*[0.0] * len(NULLS), *settings.strengths],
        }
    )
    side = (
        0
        if predicted == "two-sided"
        else switch.sign * (1 if predicted == settings.direction else -1)
    )
    rows = _rates(outcomes[..., 0], trials, arms, settings, (switch.sign, side), alpha, context)

    part = Part()
    part.tables["detection_power"] = pd.DataFrame(rows)
    observed = np.array([_observed(context, name, cell, switch) for name in subjects])
    part.tables["detection_effects"] = _effects(outcomes[:, :, -1], observed, arms)
    part.tables["detection_subjects"] = pd.concat(
        arms.assign(subject=name, trials=count, moment_nam=moment * 1e9)
        .assign(**dict(zip(OUTCOMES, own.mean(axis=0).T, strict=True)))
        .set_index("subject")
        for name, count, moment, own in zip(
            subjects, trials[:, -1], moments, outcomes[:, :, -1], strict=True
        )
    ).reset_index()
    facts = settings.model_dump(mode="json", exclude={"include", "subjects", "trials"})
    facts |= {"n": len(subjects), "test": "-".join(switch.windows), "alpha": alpha}
    facts |= {"one_sided": bool(side), "moment_nam": float(np.median(moments) * 1e9)}
    wording.describe(part, facts, sensors)
    part.warnings += warnings_of(context, ["head-model"] * bool(sensors), subjects)
    part.save(context.out)


def _read(path: Path) -> dict[str, Floats]:
    with np.load(path) as stored:
        return dict(stored)


def _rates(
    contrasts: Floats,
    trials: NDArray[np.intp],
    arms: pd.DataFrame,
    settings: Detection,
    signs: tuple[int, int],
    alpha: float,
    context: StepContext,
) -> Iterator[dict[str, Any]]:
    """`signs` are those of the planted contrast and of the predicted one, which may be 0."""
    n, (planted, predicted) = len(contrasts), signs
    cohorts = Cohorts(n, settings.repeats, int(context.seed or 0))
    asked = settings.subjects or [round(n * multiple) for multiple in _MULTIPLES]
    sizes = [each for each in sorted({n, *asked}) if 2 <= each <= n * settings.repeats / POOL_SHARE]
    coupled = (arms["planted"] == "coupling").to_numpy()
    prevalence = np.where(coupled, settings.prevalence, 1).tolist()
    # A count that cleaning left nobody above is the same as all trials.
    is_all = (trials == trials[:, -1:]).all(axis=0)
    for level in [*np.flatnonzero(~is_all), -1]:
        values = contrasts[:, :, level].transpose(2, 0, 1)
        for size in sizes:
            t_values = cohorts.t_values(size, values, values[0], prevalence)
            limit = critical_t(size, alpha, one_sided=bool(predicted))
            rejected = (predicted * t_values if predicted else np.abs(t_values)) > limit
            rejected[coupled] &= planted * t_values[coupled] > 0
            design = {"subjects": size, "extrapolated": size > n}
            design |= {"trials": trials[:, level].mean(), "all_trials": level == -1}
            for arm, own in zip(arms.to_dict("records"), rejected, strict=True):
                yield {**arm, **design, **rate_of(own, size / (n * (settings.repeats // 2)))}


def _observed(context: StepContext, subject: str, cell: list[int], switch: Switch) -> list[float]:
    stored = _read(context.output_of("connectivity", subject) / "measures.npz")
    measures = {name: stored[name][tuple(cell)] for name in ("wpli", switch.measure)}
    return switch.outcomes(measures, stored["time"])


def _effects(outcomes: Floats, observed: Floats, arms: pd.DataFrame) -> pd.DataFrame:
    """What each arm did to a subject who had it, with all trials, and what the study found."""
    samples = [*outcomes.reshape(-1, *outcomes.shape[2:]).swapaxes(0, 1), observed]
    labels = [*arms.to_dict("records"), {"planted": "observed", "strength": np.nan}]
    rows = []
    for label, sample in zip(labels, samples, strict=True):
        table = pd.DataFrame(sample, columns=list(OUTCOMES))
        spread = table["li_difference"].std()
        size = table["li_difference"].mean() / spread if spread > 0 else np.nan
        rows.append({**label, **table.mean(), "li_difference_sd": spread, "cohens_d": size})
    return pd.DataFrame(rows)
