"""A cohort in which premotor-auditory alpha coupling moves from one hemisphere to the other."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import yaml
from numpy.typing import NDArray
from scipy.fft import next_fast_len

from sylvian.errors import InputError, suggest
from sylvian.simulate import signals
from sylvian.simulate.files import new_dataset, write_recording
from sylvian.simulate.heads import (
    Scanner,
    SimulatedHead,
    canonical_scanner,
    scanner_like,
    simulate_head,
)
from sylvian.simulate.noise import Noise, make_noise
from sylvian.simulate.patches import cortical_patch, nearby_cortex
from sylvian.sources.landmarks import LANDMARKS
from sylvian.sources.parcels import HEMISPHERES

Floats = NDArray[np.float64]
Effect = Literal["left-to-right", "right-to-left", "none"]
Window = tuple[float, float]

SFREQ = 125.0
EVENTS = ("pa", "ta", "ka")
BAND = (8.0, 12.0)
BEFORE, AFTER = (0.2, 0.417), (0.417, 0.6)
COUPLED: dict[Effect, dict[str, Window]] = {
    "left-to-right": {"lh": BEFORE, "rh": AFTER},
    "right-to-left": {"rh": BEFORE, "lh": AFTER},
    "none": {},
}
# Both face up and forward, so their outward current is a positive region signal.
SITES = {"premotor": "PEF", "auditory": "PBelt"}
POSITION_ERROR = 0.003  # m
EXTENT = 0.005  # m, the SD of a patch
MAX_SUBJECTS, MAX_TRIALS = 200, 1000

_TRIAL_GAP = (2.05, 2.25)  # s, so that epochs of two seconds never overlap
_RHYTHM_MOMENT = 20e-9  # A m, RMS
_RHYTHM_WIDTH = 2.0  # Hz
_EVOKED_MOMENT = 40e-9
_EVOKED_LATENCY = {"visual": 0.11, "premotor": 0.25, "auditory": 0.3}  # s
_VISUAL_CORTEX = {"lh": (-12, -88, 2), "rh": (12, -88, 2)}  # MNI, mm


@dataclass(frozen=True, eq=False)
class Subject:
    head: SimulatedHead
    noise: Noise
    centres: dict[tuple[str, str], Floats]  # MNI (m), by site and hemisphere
    fields: dict[tuple[str, str], Floats]  # of 1 A m
    moment: float  # A m, RMS, of each rhythm
    frequency: float  # Hz
    coupling: float  # the correlation of the auditory rhythm with its driver, while coupled
    delay: float  # s, from premotor to auditory


def simulate(
    out: Path,
    *,
    subjects: int = 10,
    trials: int = 42,
    seed: int = 1,
    effect: Effect = "left-to-right",
    like: Path | None = None,
) -> None:
    """Write a covert and a viewing recording per subject, `recipe.yaml` and `truth.json`.

    `like` is a real MEG recording whose sensors and head to use. `out` must be new or empty.
    """
    _check_settings(subjects, trials, seed, effect)
    scanner = canonical_scanner(SFREQ) if like is None else scanner_like(Path(like), SFREQ)
    truth = _describe_cohort(scanner, trials, seed, effect)
    with new_dataset(Path(out)) as folder:
        for number in range(1, subjects + 1):
            rng = np.random.default_rng([seed, number])
            subject, label = make_subject(scanner, rng), f"{number:02}"
            for task, coupled in (("covert", COUPLED[effect]), ("viewing", {})):
                data, onsets = record(subject, rng, trials, coupled)
                names = rng.permutation(np.resize(EVENTS, trials)).tolist()
                path = folder / f"sub-{label}_task-{task}_meg.fif"
                write_recording(path, subject.head.recorded, data, onsets, names)
            truth["subjects"][label] = _describe_subject(subject)
        (folder / "truth.json").write_text(json.dumps(truth, indent=2) + "\n")
        recipe = yaml.safe_dump(_recipe(), sort_keys=False, default_flow_style=None)
        (folder / "recipe.yaml").write_text(recipe)


def make_subject(
    scanner: Scanner,
    rng: np.random.Generator,
    *,
    extent: float = EXTENT,
    position_error: float = POSITION_ERROR,
    sites: Mapping[str, str] = SITES,
) -> Subject:
    head = simulate_head(scanner, rng, position_error)
    usual = {("visual", side): _VISUAL_CORTEX[side] for side in HEMISPHERES} | {
        (site, side): LANDMARKS[parcel][side][0]
        for site, parcel in sites.items()
        for side in HEMISPHERES
    }
    centres = {key: nearby_cortex(key[1], np.array(mm) / 1000, rng) for key, mm in usual.items()}
    patches = [cortical_patch(side, centre, extent) for (_, side), centre in centres.items()]
    return Subject(
        head=head,
        noise=make_noise(head, rng),
        centres=centres,
        fields=dict(zip(centres, head.fields(patches).T, strict=True)),
        moment=_RHYTHM_MOMENT * rng.uniform(0.7, 1.3),
        frequency=rng.uniform(9.3, 10.7),
        coupling=rng.uniform(0.35, 0.9),
        delay=rng.uniform(0.018, 0.028),
    )


def record(
    subject: Subject, rng: np.random.Generator, trials: int, coupled: dict[str, Window]
) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
    """Continuous sensor data and its events' samples. Each hemisphere couples in its window."""
    onsets = np.cumsum(np.round(rng.uniform(*_TRIAL_GAP, trials) * SFREQ).astype(np.intp))
    n_samples = next_fast_len(int(onsets[-1] + 2 * SFREQ), real=True)
    samples = np.arange(n_samples)
    times = (samples - onsets[np.searchsorted((onsets[:-1] + onsets[1:]) / 2, samples)]) / SFREQ

    currents = {}
    for side in HEMISPHERES:
        premotor, auditory = signals.rhythm(
            rng, (2, n_samples), SFREQ, subject.frequency, _RHYTHM_WIDTH
        )
        if side in coupled:
            share = subject.coupling * signals.window_gate(times, coupled[side])
            driver = signals.delayed(premotor, SFREQ, subject.delay)
            auditory = signals.driven(auditory, driver, share)
        for site, ongoing in (("premotor", premotor), ("auditory", auditory), ("visual", 0)):
            evoked = _evoked_wave(times - _EVOKED_LATENCY[site])
            currents[site, side] = subject.moment * ongoing + _EVOKED_MOMENT * evoked

    fields = np.column_stack([subject.fields[key] for key in currents])
    data = subject.noise.draw(rng, n_samples)
    data += fields @ np.array(list(currents.values()))
    return data, onsets


def _evoked_wave(lag: Floats) -> Floats:
    """A peak between two troughs, with much of its power in the alpha band."""
    squared = (lag / 0.03) ** 2
    return (1 - squared) * np.exp(-squared / 2)


def _check_settings(subjects: int, trials: int, seed: int, effect: str) -> None:
    if not 1 <= subjects <= MAX_SUBJECTS:
        raise InputError(f"subjects must be from 1 to {MAX_SUBJECTS}, but got {subjects}.")
    if not len(EVENTS) <= trials <= MAX_TRIALS:
        raise InputError(f"trials must be from {len(EVENTS)} to {MAX_TRIALS}, but got {trials}.")
    if seed < 0:
        raise InputError(f"seed must be 0 or more, but got {seed}.")
    if effect not in COUPLED:
        raise InputError(f"There is no effect '{effect}'. {suggest(effect, COUPLED)}")


def _recipe() -> dict[str, Any]:
    return {
        "analysis": "lateralization",
        "conditions": {
            task: {"task": task, "events": list(EVENTS)} for task in ("covert", "viewing")
        },
        "connections": [list(SITES)],
        "region_signal": "peak",  # fine edges need the sharper of the two
        "fine": True,
        "bands": {"alpha": list(BAND)},
        "windows": {"before": list(BEFORE), "after": list(AFTER)},
        "surrogates": {"count": 1000, "scheme": "crossed"},
    }


def _describe_cohort(scanner: Scanner, trials: int, seed: int, effect: Effect) -> dict[str, Any]:
    return {
        "format_version": 1,
        "analysis": "lateralization",
        "seed": seed,
        "sensors": scanner.name,
        "trials": trials,
        "effect": effect,
        "coupled_windows": {"covert": COUPLED[effect], "viewing": {}},
        "band": BAND,
        "leader": "premotor",
        "parcels": SITES,
        "source_extent_mm": EXTENT * 1000,
        "head_position_error_mm": POSITION_ERROR * 1000,
        "subjects": {},
    }


def _describe_subject(subject: Subject) -> dict[str, Any]:
    return {
        "head_scale": subject.head.anatomy.scale,
        "frequency": subject.frequency,
        "coupling": subject.coupling,
        "delay": subject.delay,
        "moment_nam": subject.moment * 1e9,
        "centres_mm": {
            f"{site}-{side}": np.round(centre * 1000, 1).tolist()
            for (site, side), centre in subject.centres.items()
        },
    }
