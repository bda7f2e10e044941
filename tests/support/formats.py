"""Small files in the formats of EEG systems, and one way to open them."""

import struct

import numpy as np

from sylvian.io.dataset import scan
from sylvian.io.recordings import read_recording


def opened(path, **options):
    """The description of the one recording at `path`, and its MNE object."""
    [source] = scan(path, options)
    return source.contents, read_recording(source)


def warned(contents, text):
    return any(text in warning for warning in contents.warnings)


def bad_spans(raw):
    """Each as its first sample and its length."""
    sfreq = raw.info["sfreq"]
    return [
        (round(span["onset"] * sfreq), round(span["duration"] * sfreq))
        for span in raw.annotations
        if span["description"].startswith("BAD")
    ]


def cut(path, kept):
    """Keep a number of bytes, or a fraction of them."""
    content = path.read_bytes()
    path.write_bytes(content[: kept if isinstance(kept, int) else int(len(content) * kept)])


def replace(path, old, new):
    content = path.read_bytes()
    assert old in content
    path.write_bytes(content.replace(old, new))


def save_edf(path, signals, *, lists=None, unit="uV", patient="X X X X", plus="EDF+C"):
    """Records last 1 s. A signal is (records, samples) of digital values, each worth one unit.

    `lists` holds each record's annotations as they are stored. The suffix decides the width.
    """
    is_bdf = path.suffix.lower() == ".bdf"
    width, limit = (3, 2**23) if is_bdf else (2, 2**15)
    blocks = {
        name: [row.astype("<i4").view("u1").reshape(-1, 4)[:, :width].tobytes() for row in rows]
        for name, rows in signals.items()
    }
    if lists:
        title = "BDF Annotations" if is_bdf else "EDF Annotations"
        blocks[title] = [entry.ljust(120, b"\0") for entry in lists]
    count, records = len(blocks), len(next(iter(blocks.values())))
    fixed = [("\xffBIOSEMI" if is_bdf else "0", 8), (patient, 80), ("Startdate X X X X", 80)]
    fixed += [("01.02.03", 8), ("04.05.06", 8), (256 * (count + 1), 8), (plus if lists else "", 44)]
    fields = [*fixed, (records, 8), (1, 8), (count, 4), *((name, 16) for name in blocks)]
    for value in [("", 80), (unit, 8), *[(-limit, 8), (limit - 1, 8)] * 2, ("", 80)]:
        fields += [value] * count
    fields += [(len(rows[0]) // width, 8) for rows in blocks.values()] + [("", 32)] * count
    header = "".join(str(value).ljust(size) for value, size in fields).encode("latin-1")
    path.write_bytes(header + b"".join(map(b"".join, zip(*blocks.values(), strict=True))))
    return path


def save_cnt(path, samples, *, events=(), stated=0, patient=b""):
    """`samples` is (channels, times) of int16 or int32, in microvolts at 250 Hz.

    An event is (samples before it, code, flags).
    """
    count = len(samples)
    header = bytearray(900 + 75 * count)
    header[:11] = b"Version 3.0"
    header[121 : 121 + len(patient)] = patient
    struct.pack_into("<H4xH", header, 370, count, 250)
    struct.pack_into("<i", header, 864, stated)
    struct.pack_into("<ifi", header, 886, len(header) + samples.nbytes, 0, 1)
    for index in range(count):
        struct.pack_into("10s", header, 900 + 75 * index, f"E{index}".encode())
        struct.pack_into("<f8xf", header, 900 + 75 * index + 59, 204.8, 1)
    table = b"".join(
        struct.pack("<HxBi11x", code, flags, len(header) + sample * count * samples.itemsize)
        for sample, code, flags in events
    )
    path.write_bytes(header + samples.T.tobytes() + struct.pack("<Bii", 2, len(table), 0) + table)
    return path


def save_brainvision(path, *, markers=(), channels=("C3", "C4"), encoding="utf-8", seed=0):
    """500 samples at 100 Hz, returned in volts. A marker is its line, after `Mk1=`."""
    samples = np.random.default_rng(seed).integers(-500, 500, (len(channels), 500)).astype("<i2")
    path.parent.mkdir(parents=True, exist_ok=True)
    samples.T.tofile(path.with_suffix(".eeg"))
    codepage = "UTF-8" if encoding.startswith("utf-8") else "ANSI"
    common = ["[Common Infos]", f"Codepage={codepage}", f"DataFile={path.stem}.eeg"]
    header = [
        "Brain Vision Data Exchange Header File Version 1.0",
        *common,
        f"MarkerFile={path.stem}.vmrk",
        "DataFormat=BINARY",
        "DataOrientation=MULTIPLEXED",
        f"NumberOfChannels={len(channels)}",
        "SamplingInterval=10000",
        "[Binary Infos]",
        "BinaryFormat=INT_16",
        "[Channel Infos]",
        *(f"Ch{number}={name},,1,µV" for number, name in enumerate(channels, 1)),
    ]
    marks = [
        "Brain Vision Data Exchange Marker File, Version 1.0",
        *common,
        "[Marker Infos]",
        *(f"Mk{number}={marker}" for number, marker in enumerate(markers, 1)),
    ]
    for suffix, lines in ((".vhdr", header), (".vmrk", marks)):
        path.with_suffix(suffix).write_bytes("\r\n".join([*lines, ""]).encode(encoding))
    return samples * 1e-6
