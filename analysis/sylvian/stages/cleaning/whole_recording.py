"""Runs the cleaning steps that work on a whole recording, before it is cut."""

from collections.abc import Sequence
from pkgutil import resolve_name

import mne
import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.bench import Bench
from sylvian.cleaning.channels import match_channel
from sylvian.cleaning.epochs import TrialReader
from sylvian.cleaning.gaps import bridge_gaps
from sylvian.cleaning.trials import spread_evenly
from sylvian.errors import InputError, list_names
from sylvian.recipes.cleaning.step import CleaningStep
from sylvian.stages.cleaning import pictures


def clean_recording(
    reader: TrialReader,
    wanted: dict[str, list[str]],
    channels: list[str],
    steps: Sequence[CleaningStep],
    benches: Sequence[Bench],
    shown: list[list[NDArray]],
) -> None:
    """Replaces the reader's recording, and adds a few trials to `shown` at every stage."""
    first = benches[0]
    with mne.use_log_level("error"):
        reader.recording.load_data()
    recording = reader.recording
    own = [str(match_channel(name, recording.ch_names)) for name in channels]
    kinds = zip(recording.ch_names, recording.get_channel_types(), strict=True)
    mixed = {*first.types, *["ref_meg"] * bool({"mag", "grad"} & {*first.types})}
    unused = {name for name, kind in kinds if kind not in mixed} - {*own}
    if isinstance(recording, mne.io.BaseRaw) and (lost := bridge_gaps(recording, unused)):
        first.notes.warn(f"Channels with missing values were taken as bad: {list_names(lost)}.")
    usable = reader.usable(reader.find([name for names in wanted.values() for name in names]))
    count = min(len(usable), -(-pictures.N_TRIALS // len(first.infos)))
    places = usable[spread_evenly(len(usable), count)] if count else usable

    def sample() -> NDArray:
        trials = np.array(list(reader.read(places, own)))
        return trials.reshape(count, len(channels), reader.grid.length)

    shown[0].append(sample())
    for position, (step, bench) in enumerate(zip(steps, benches, strict=True)):
        try:
            with mne.use_log_level("error"):
                reader.recording = resolve_name(step.function)(reader.recording, step, bench)
        except InputError as error:
            raise InputError(f"{step.label} of {bench.source.name}: {error}") from error
        shown[position + 1].append(sample())
