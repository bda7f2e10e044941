"""Audio, TextGrids and tables of speech onsets. BIDS has no place for them, so it ignores them."""

from itertools import count
from pathlib import Path

import numpy as np
import soundfile

from sylvian.bids.entries import Entry
from sylvian.bids.onsets import write_onsets
from sylvian.bids.plan import ExportPlan
from sylvian.bids.text_files import write_text
from sylvian.errors import InputError
from sylvian.io.attachments.textgrid import read_textgrid

_IGNORED = ("*audio.wav", "*audio.flac", "*audio.TextGrid", "*onsets.tsv")
_LOSSLESS = ("PCM_S8", "PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")
_FRAMES = 2**18


def write_attachment(
    entry: Entry, plan: ExportPlan, draft: Path, root: Path, notes: list[str]
) -> str:
    """Write it into `draft`, under a name that is free in `root`, and return that name."""
    original, kind = entry.source.path, entry.source.contents.kind
    ending = {"textgrid": "audio.TextGrid", "onsets": "onsets.tsv"}.get(kind)
    ending = ending or ("audio.flac" if soundfile.info(original).format == "FLAC" else "audio.wav")
    folder = Path(*entry.home) if entry.subject else Path()
    parts = ((entry.stem(), f"desc-{n}" if n > 1 else "", ending) for n in count(1))
    names = (folder / "_".join(filter(None, own)) for own in parts)
    name = next(name for name in names if not (root / name).exists())
    (draft / folder).mkdir(parents=True, exist_ok=True)
    if kind == "onsets":
        write_onsets(entry, plan, draft / name, notes)
    elif not (_copy_audio if kind == "audio" else _copy_textgrid)(original, draft / name):
        raise InputError("Its copy did not read back the same.")
    write_text(draft / ".bidsignore", "\n".join(_IGNORED) + "\n")
    return name.as_posix()


def _copy_audio(original: Path, path: Path) -> bool:
    """The samples alone: a recorder also stores the date, and often a name."""
    with soundfile.SoundFile(original) as sound:
        subtype = sound.subtype if sound.subtype in _LOSSLESS else "FLOAT"
        container = sound.format if sound.format in ("FLAC", "RF64", "WAVEX") else "WAV"
        dtype = "int32" if subtype.startswith("PCM") else "float64"
        shape = sound.samplerate, sound.channels
        with soundfile.SoundFile(path, "w", *shape, subtype, format=container) as copy:
            for block in sound.blocks(_FRAMES, dtype=dtype):
                copy.write(block)
    pairs = zip(*(soundfile.blocks(file, _FRAMES) for file in (original, path)), strict=True)
    return all(np.array_equal(before, after, equal_nan=True) for before, after in pairs)


def _copy_textgrid(original: Path, path: Path) -> bool:
    grid = read_textgrid(original)
    grid.save(str(path), "long_textgrid", True, minimumIntervalLength=None, reportingMode="silence")
    return [tier.entries for tier in read_textgrid(path).tiers] == [t.entries for t in grid.tiers]
