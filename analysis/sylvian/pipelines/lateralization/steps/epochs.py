"""From a subject's recordings to standardized trials without their evoked response."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import mne
import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning import trials as prepare
from sylvian.cleaning.channels import match_channel, shared_meg_channels
from sylvian.cleaning.epochs import Grid, TrialReader, applied_projector
from sylvian.cleaning.trials import Trials
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError, list_names
from sylvian.io.recordings import read_recording
from sylvian.pipelines.lateralization.recipe import MIN_TRIALS
from sylvian.spectra.morlet import ENVELOPE_SD
from sylvian.timing import epoch_samples

logger = logging.getLogger(__name__)

_FEW_TRIALS = 20
_STRONG_DRIFT = 30

# For each condition, its trials as (index of the recording, place in it).
Chosen = dict[str, NDArray[np.intp]]


def run(
    context: StepContext,
    *,
    conditions: list[str],
    events: list[dict[str, list[str]]],
    channels: list[str] | None,
    epoch: list[float],
    sfreq: float,
    standardize: bool,
    subtract_evoked: bool,
    equalize_trials: bool,
) -> None:
    """`events` has one entry per recording. `channels` of None takes all good MEG channels."""
    notes = Notes()
    grid = Grid(sfreq, *epoch_samples(epoch, sfreq))
    readers = [TrialReader(read_recording(source), source, grid) for source in context.inputs]
    infos = [reader.recording.info for reader in readers]
    chosen = _choose_trials(readers, conditions, events, equalize_trials, notes)

    names = _good_channels(readers, channels, notes) if channels else shared_meg_channels(infos)
    trials = _read(context, readers, chosen, names, centre=standardize)
    trials = _without_flat_channels(trials, notes)
    if prepare.drift_ratio(trials.data) > _STRONG_DRIFT:
        notes.warn("Slow drift dwarfs the signal and can leak into it. High-pass filter the data.")

    if any(not projector["active"] for info in infos for projector in info["projs"]):
        notes.warn("Projectors that the files hold but never applied were not applied here either.")

    mixing = np.eye(len(trials.channels))
    if not channels:
        mixing = applied_projector(infos, trials.channels)
        if not np.array_equal(mixing, np.eye(len(mixing))):
            for trial in trials.data:
                trial[:] = mixing @ trial

    scales = prepare.channel_deviations(trials.data)
    own_names = [str(match_channel(name, infos[0].ch_names)) for name in trials.channels]
    if not standardize:
        scales = prepare.scales_by_type(scales, infos[0].get_channel_types(own_names))
    np.divide(trials.data, scales[:, None], out=trials.data, casting="same_kind")
    if subtract_evoked:
        prepare.subtract_evoked(trials)
        if not trials.data.any():
            raise InputError("All trials are identical: nothing is left once their mean is gone.")

    trials.save(context.out / "trials")
    # What was done to the channels, for the forward model to be treated alike.
    np.save(context.out / "mixing.npy", mixing / scales[:, None])
    positions = [infos[0]["chs"][infos[0].ch_names.index(name)]["loc"][:3] for name in own_names]
    np.save(context.out / "positions.npy", np.array(positions))
    logger.info(
        "%d channels at %g Hz, from %s.",
        len(own_names),
        sfreq,
        list_names(s.name for s in context.inputs),
    )
    if bad := sorted({name for info in infos for name in info["bads"]}):
        logger.info("Marked bad in at least one recording: %s.", list_names(bad, 100))
    meg = {name for info in infos for name in _meg_channels(info)}
    notes.facts = {
        "bad_channels": len(channels) - len(names) if channels else len(meg.intersection(bad)),
        "absent_channels": 0 if channels else len(meg.difference(bad, names)),
        "flat_channels": len(names) - len(trials.channels),
        "projected": not np.array_equal(mixing, np.eye(len(mixing))),
        "sfreq": sfreq,
        "epoch": [trials.times[0], trials.times[-1]],
        "recorded_rates": sorted({info["sfreq"] for info in infos}),
    }
    notes.save(context.out)


def _choose_trials(
    readers: Sequence[TrialReader],
    conditions: list[str],
    events: list[dict[str, list[str]]],
    equalize: bool,
    notes: Notes,
) -> Chosen:
    chosen = {}
    for name in conditions:
        wanted = [(reader, own.get(name, [])) for reader, own in zip(readers, events, strict=True)]
        found = [reader.find(own) for reader, own in wanted]
        usable = [reader.usable(places) for reader, places in zip(readers, found, strict=True)]
        pairs = [(index, place) for index, places in enumerate(usable) for place in places]
        n_found = sum(map(len, found)) + sum(reader.count_marked(own) for reader, own in wanted)
        if len(pairs) < MIN_TRIALS:
            raise InputError(
                f"The condition {name} has {len(pairs)} usable trials of {n_found}, and needs at "
                f"least {MIN_TRIALS}. A trial is dropped if its epoch leaves the recording or "
                "touches a stretch marked bad."
            )
        gaps = [reader.shortest_gap(places) for reader, places in zip(readers, usable, strict=True)]
        if min(gaps) < 4 * ENVELOPE_SD:
            notes.warn(
                f"Some trials of {name} are so close that they share data. The surrogate test "
                "takes trials to be independent."
            )
        chosen[name] = np.array(pairs)
        notes.rows.append({"condition": name, "found": n_found, "dropped": n_found - len(pairs)})

    fewest = min(map(len, chosen.values()))
    if equalize:
        if fewest < 0.75 * max(map(len, chosen.values())):
            smallest = min(chosen, key=lambda name: len(chosen[name]))
            notes.warn(
                f"Equalizing to the few trials of {smallest} left over a quarter of another "
                "condition's trials unused."
            )
        chosen = {
            name: own[prepare.spread_evenly(len(own), fewest)] for name, own in chosen.items()
        }
    elif max(map(len, chosen.values())) > 1.2 * fewest:
        notes.warn("Trial counts differ between conditions, and wPLI is higher with fewer trials.")
    if fewest < _FEW_TRIALS:
        notes.warn(f"With under {_FEW_TRIALS} trials in a condition, wPLI is high by chance alone.")
    for row in notes.rows:
        row["used"] = len(chosen[row["condition"]])
        logger.info(
            "%(condition)s: %(found)d trials found, %(dropped)d dropped, %(used)d used.", row
        )
    return chosen


def _meg_channels(info: mne.Info) -> list[str]:
    return [info.ch_names[i] for i in mne.pick_types(info, meg=True, ref_meg=False, exclude=())]


def _good_channels(readers: Sequence[TrialReader], wanted: list[str], notes: Notes) -> list[str]:
    infos = [reader.recording.info for reader in readers]
    bad = [n for n in wanted if any(match_channel(n, i.ch_names) in i["bads"] for i in infos)]
    if len(bad) == len(wanted):
        raise InputError(f"Every chosen channel is marked bad: {list_names(bad)}.")
    if bad:
        notes.warn(f"Channels marked bad were left out: {list_names(bad)}.")
    return [name for name in wanted if name not in bad]


def _read(
    context: StepContext,
    readers: Sequence[TrialReader],
    chosen: Chosen,
    channels: list[str],
    *,
    centre: bool,
) -> Trials:
    grid, places = readers[0].grid, np.concatenate(list(chosen.values()))
    data = np.empty((len(places), len(channels), grid.length), np.float32)
    for index, (reader, source) in enumerate(zip(readers, context.inputs, strict=True)):
        rows = np.flatnonzero(places[:, 0] == index)
        own_names = [str(match_channel(name, reader.recording.ch_names)) for name in channels]
        offset = None
        for row, trial in zip(rows, reader.read(places[rows, 1], own_names), strict=True):
            broken = np.array(own_names)[~np.isfinite(trial).all(axis=1)]
            if len(broken):
                raise InputError(
                    f"{source.name} has missing or infinite values in {list_names(broken)}. "
                    "Mark those channels or stretches bad."
                )
            if offset is None:  # taken out in float64, a large offset costs float32 no precision
                offset = trial.mean(axis=1, keepdims=True) * centre
            data[row] = trial - offset
        if centre and len(rows):
            prepare.centre(data, rows)
        context.progress((index + 1) / (len(readers) + 1))
    counts = {name: len(own) for name, own in chosen.items()}
    return Trials(data, counts, channels, grid.sfreq, grid.first)


def _without_flat_channels(trials: Trials, notes: Notes) -> Trials:
    """Drop channels that never vary within a trial of some condition."""
    varying = [np.ptp(trials.of(name), axis=2).any(axis=0) for name in trials.counts]
    alive = np.all(varying, axis=0)
    if alive.all():
        return trials
    names = np.array(trials.channels)
    if not alive.any():
        raise InputError(f"Every channel is flat: {list_names(names)}.")
    notes.warn(f"Flat channels were left out: {list_names(names[~alive])}.")
    return replace(trials, data=trials.data[:, alive], channels=names[alive].tolist())
