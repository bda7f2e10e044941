"""What `cleaning: paper` stands for. docs/speech-tracking.md lists where it differs."""

from typing import Any

ONLY_FOR_MEG = (
    "The paper's ICA is for MEG, so it removes no blinks or artifacts of speaking from these data. "
    "For that, list cleaning steps of your own."
)

PAPER_CLEANING: tuple[dict[str, Any], ...] = (
    {"step": "sss", "temporal": True, "correlation": 0.9},
    {"step": "filter", "high": 145},
    {"step": "notch"},
    {
        "step": "ica",
        "components": 30,
        "most_suggested": 30,
        "eog_threshold": 0.15,
        "ecg_threshold": 0.15,
        "iclabel_threshold": None,
        # EOG electrodes pick up the EEG itself, so there these limits would remove brain signals.
        "needs_meg": True,
    },
    {"step": "amplitude", "absolute": {"mag": 5000, "grad": 1000}, "margin": 1},
)
