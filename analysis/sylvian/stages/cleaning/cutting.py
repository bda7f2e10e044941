"""Cleans one recording at a time, and cuts its trials into a file."""

import logging
from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
from numpy.lib.format import open_memmap
from numpy.typing import NDArray

from sylvian.cleaning.bench import Bench
from sylvian.cleaning.channels import match_channel, shared_channels
from sylvian.cleaning.clean_trials import OFFSETS, SAMPLES, CleanTrials, save_info
from sylvian.cleaning.epochs import Grid, TrialReader
from sylvian.cleaning.segments import SegmentReader
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import list_names
from sylvian.io.inputs import Input
from sylvian.io.recordings import files_of, read_recording
from sylvian.io.sidecars import Recording
from sylvian.io.sidecars.contacts import read_contacts
from sylvian.recipes.cleaning import parse_steps
from sylvian.stages.cleaning import pictures
from sylvian.stages.cleaning.trial_store import TrialStore
from sylvian.stages.cleaning.whole_recording import clean_recording
from sylvian.timing import epoch_samples

logger = logging.getLogger(__name__)

_COMPANION_TYPES = ("eog", "ecg", "emg")


def run(
    context: StepContext,
    *,
    conditions: list[str],
    events: list[dict[str, list[str]]],
    epoch: list[float],
    sfreq: float,
    types: list[str],
    channels: list[str],
    padding: float,
    steps: list[dict[str, Any]],
    empty_rooms: list[int | None],
    continuous: bool = False,
    excluded: list[str] | None = None,
    companions: dict[str, str] | None = None,
) -> None:
    """`events` and `empty_rooms` have one entry per recording. The inputs' rest is support."""
    notes = Notes()
    sources, support = context.inputs[: len(events)], context.inputs[len(events) :]
    grid = Grid(sfreq, *epoch_samples(epoch, sfreq))
    margin, reading = round(padding * sfreq), SegmentReader if continuous else TrialReader
    banned = [] if excluded is None else [*excluded, *_excluded_by_tables(sources)]
    # Some formats are read whole, so only one recording is ever open.
    infos, n_found = [], 0
    for source, wanted in zip(sources, events, strict=True):
        reader = reading(_read(source, banned, companions or {}), source, grid)
        infos.append(reader.recording.info)
        n_found += sum(len(reader.find(names)) for names in wanted.values())
    names = shared_channels(infos, [*types, *_COMPANION_TYPES], channels)
    shape = (n_found, len(names), grid.length + 2 * margin)
    samples = open_memmap(context.out / SAMPLES, "w+", np.float32, shape)
    store = TrialStore(samples, names, np.zeros((len(sources), len(names))))

    cleaning = parse_steps(steps)
    benches = [Bench(context, notes, types, infos=infos, support=support) for _ in cleaning]
    shown: list[list[NDArray]] = [[] for _ in range(len(cleaning) + 1)]
    after = []
    for index, (source, room) in enumerate(zip(sources, empty_rooms, strict=True)):
        reader = reading(_read(source, banned, companions or {}), source, grid)
        for bench in benches:
            bench.index, bench.empty_room = index, None if room is None else support[room]
        wanted = {name: events[index][name] for name in conditions if name in events[index]}
        if cleaning:
            clean_recording(reader, wanted, names, cleaning, benches, shown)
        after.append(reader.recording.info)
        store.add(reader, index, wanted, margin, source.name)
        context.progress((index + 1) / len(sources))

    if len({info.compensation_grade or 0 for info in after}) > 1 and {"mag", "grad"} & {*types}:
        notes.facts["mixed_grades"] = True
    info = _info_of_trials(after, names, sfreq)
    save_info(info, context.out)
    np.save(context.out / OFFSETS, store.offsets)
    trials = CleanTrials(
        folder=context.out,
        channels=names,
        types=info.get_channel_types(),
        bads=[name for name in names if name in store.bads],
        sfreq=sfreq,
        first_sample=grid.first,
        n_samples=grid.length,
        padding=margin,
        trials=store.trials,
        recordings=[source.name for source in sources],
        broken=store.broken,
    )
    trials.save(context.out)
    for position in range(len(cleaning)):
        pair = (np.concatenate(shown[position + later]) for later in (0, 1))
        pictures.of_signals(trials, types, *pair).save(context.out, position)
    analysed = {name for each in infos for name in shared_channels([each], types, [])}
    notes.facts |= {
        "steps": [bench.facts for bench in benches],
        "bads": [match_channel(name, names) for each in infos for name in each["bads"]],
        "recorded_rates": sorted({each["sfreq"] for each in infos}),
        "absent_channels": sum(match_channel(name, names) is None for name in analysed),
    }
    notes.save(context.out)
    logger.info(
        "%d trials of %d channels at %g Hz, from %s.",
        *(store.n_rows, len(names), sfreq, list_names(trials.recordings)),
    )


def _excluded_by_tables(sources: Sequence[Input]) -> list[str]:
    tables = (read_contacts(files_of(each), list(each.contents.channels)) for each in sources)
    return [name for contacts in tables for name in contacts.excluded]


def _read(source: Input, bad: Sequence[str], companions: dict[str, str]) -> Recording:
    recording = read_recording(source)
    for name, kind in companions.items():
        # `set_channel_types` would refuse a channel that a projector covers.
        index = recording.ch_names.index(match_channel(name, recording.ch_names))
        blank = mne.create_info(1, 1.0, kind)["chs"][0]
        recording.info["chs"][index].update(kind=blank["kind"], coil_type=blank["coil_type"])
    own = filter(None, (match_channel(name, recording.ch_names) for name in bad))
    recording.info["bads"] = list(dict.fromkeys([*recording.info["bads"], *own]))
    return recording


def _info_of_trials(infos: Sequence[mne.Info], channels: list[str], sfreq: float) -> mne.Info:
    """The first recording's, with the projectors of all."""
    info = infos[0].copy()
    with info._unlock():
        info["comps"] = []  # they name the reference channels, which trials do not keep
        info["projs"] = [projector for each in infos for projector in each["projs"]]
        info["sfreq"], info["lowpass"] = sfreq, min(info["lowpass"], sfreq / 2)
        info["meas_date"] = None  # FIF cannot hold every date
    return mne.pick_info(info, [info.ch_names.index(name) for name in channels], verbose="error")
