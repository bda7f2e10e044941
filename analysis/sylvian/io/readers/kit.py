"""KIT/Yokogawa/Ricoh recordings, with their marker coils and digitized head."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne
import numpy as np
from mne.io.constants import FIFF
from mne.io.kit import read_mrk
from mne.io.kit.constants import KIT
from mne.io.kit.coreg import _read_dig_kit
from mne.io.kit.kit import get_kit_info
from mne.transforms import als_ras_trans, apply_trans

from sylvian.errors import InputError
from sylvian.io.companions.kit import ROLE_TITLES, in_time_order
from sylvian.io.options import KitOptions
from sylvian.io.readers import SENSOR_SPACE_ONLY, Files, OtherContentsError, linked_as, signatures
from sylvian.io.readers.kit_epochs import read_epochs
from sylvian.io.readers.truncation import cut_short
from sylvian.io.text import check_size, find_encoding

MAX_HEAD_SHAPE_BYTES = 100_000_000
_TOLERANCE = 0.005  # metres
_EAR_TO_EAR = (0.07, 0.25)  # metres, from a newborn to well past any adult


def read(files: Files, options: KitOptions, warnings: list[str]) -> mne.io.BaseRaw | mne.BaseEpochs:
    header = _read_header(files.main, options)
    lacking = [title for role, title in ROLE_TITLES.items() if not files.of(role)]
    digitization = {} if lacking else _read_digitization(files, warnings)
    if header["acq_type"] == KIT.EPOCHS:
        data = read_epochs(files, header, digitization, warnings)
    else:
        data = mne.io.read_raw_kit(
            files.main,
            stim=options.stim,
            slope=options.slope,
            stimthresh=options.stimthresh,
            stim_code=options.stim_code,
            **digitization,
        )
    if not lacking:
        _check_fit(data.info, warnings)
    elif not data.info["dig"]:
        warnings.append(
            f"{SENSOR_SPACE_ONLY} Source space needs marker "
            "(.mrk), head-point (.elp) and head-shape (.hsp) files. "
            f"Missing: {', '.join(lacking)}."
        )
    return data


def marker_positions(files: Files) -> list[np.ndarray]:
    """Each measurement of the five coils, (5, 3) in metres in the device frame, earliest first."""
    paths = {path.as_posix(): path for path in files.of("marker")}
    return [
        apply_trans(als_ras_trans, _read_markers(paths[name])) for name in in_time_order([*paths])
    ]


def _read_header(path: Path, options: KitOptions) -> dict[str, Any]:
    with path.open("rb") as file:
        # The header starts with its own directory: offset, entry size, capacity and count.
        start = np.frombuffer(file.read(16).ljust(16, b"\0"), "<i4")
    if start[0] != 0 or start[1] != 16 or not 0 < start[3] <= 1000:
        if path.suffix.lower() == ".raw" and signatures.identify(path) is None:
            raise InputError(
                f"{path.name} is not a KIT file. Sylvian does not read EGI's .raw files: convert "
                "it to FIF, or leave it out."
            )
        raise signatures.mislabelled(path, signatures.KIT)
    header = get_kit_info(str(path), allow_unknown_format=False)[1]
    if header["acq_type"] not in (KIT.CONTINUOUS, KIT.EPOCHS):
        raise OtherContentsError(
            f"{path.name} holds a marker measurement or an average, not a recording. If it "
            "is a marker file, end its name in _mrk.sqd and add its recording."
        )
    samples = int(header["n_samples"]) * int(header["nchan"]) * header["dtype"].itemsize
    if path.stat().st_size < int(header["dirs"][KIT.DIR_INDEX_RAW_DATA]["offset"]) + samples:
        raise cut_short(path)
    if isinstance(options.stim, list) and max(options.stim) >= header["nchan"]:
        raise InputError(
            f"Reader option stim: {path.name} has channels 0 to {header['nchan'] - 1}, but got "
            f"{max(options.stim)}."
        )
    return header


def _read_digitization(files: Files, warnings: list[str]) -> dict[str, np.ndarray]:
    markers = np.array([_read_markers(path) for path in files.of("marker")])
    moved = np.linalg.norm(markers[0] - markers[-1], axis=1).max()
    if moved > _TOLERANCE:
        warnings.append(
            f"A marker coil moved {moved * 1000:.0f} mm between the two measurements. Their mean "
            "is used."
        )
    [points_file], [shape_file] = files.of("head-points"), files.of("head-shape")
    points, shape = _read_points(points_file, ".elp"), _read_points(shape_file, ".hsp")
    if len(points) != 8:
        raise InputError(
            f"{points_file.name} holds {len(points)} points, but needs 8: the nasion, the left "
            "and right ear, and the five marker coils."
        )
    width = np.linalg.norm(points[1] - points[2])
    if not _EAR_TO_EAR[0] < width < _EAR_TO_EAR[1]:
        raise InputError(
            f"{points_file.name} puts the ears {width * 1000:.3g} mm apart. Text exports must be "
            "in millimetres, and start with the nasion, the left ear and the right ear."
        )
    gap = np.linalg.norm(shape[:, None] - points, axis=2).min()
    if gap > 10 * _TOLERANCE:
        warnings.append(
            f"The points of {points_file.name} lie {gap * 1000:.0f} mm from the head shape in "
            f"{shape_file.name}. Check that both come from one digitization, in the same unit."
        )
    return {"mrk": markers.mean(axis=0), "elp": points, "hsp": shape}


def _read_markers(path: Path) -> np.ndarray:
    name = "markers.txt" if path.suffix.lower() in (".txt", ".pos") else "markers.mrk"
    with linked_as({name: path}) as folder:
        try:
            return read_mrk(folder / name)
        except (ValueError, IndexError, OSError, AssertionError):
            raise InputError(
                f"{path.name} does not hold the positions of five marker coils. Estimate them in "
                "MEG Laboratory and save it again, or copy it again if it is damaged."
            ) from None


def _read_points(path: Path, isotrak_suffix: str) -> np.ndarray:
    """MNE goes by the extension, but BIDS calls both Isotrak and FastSCAN files .pos."""
    check_size(path, MAX_HEAD_SHAPE_BYTES, "a head shape")
    try:
        text = path.read_text(encoding=find_encoding(path))
    except InputError:
        text = path.read_text(encoding="latin-1")  # only the numbers matter, not the comments
    is_isotrak = re.search(r"^%F\s", text, re.MULTILINE)
    with TemporaryDirectory(prefix="sylvian-") as folder:
        copy = Path(folder) / f"points{isotrak_suffix if is_isotrak else '.txt'}"
        copy.write_text(text, encoding="ascii", errors="replace")
        try:
            points = _read_dig_kit(copy)
        except (ValueError, IndexError, TypeError, RuntimeError):
            points = np.empty((0, 3))
    if not len(points) or not np.isfinite(points).all():
        raise InputError(
            f"{path.name} holds no readable points. Give a Polhemus Isotrak file, or a FastSCAN "
            "text export with x, y and z on each line."
        )
    return points


def _check_fit(info: mne.Info, warnings: list[str]) -> None:
    measured = np.array([point["r"] for point in info["hpi_results"][0]["dig_points"]])
    digitized = [point["r"] for point in info["dig"] if point["kind"] == FIFF.FIFFV_POINT_HPI]
    placed = apply_trans(info["dev_head_t"], measured)
    error = np.linalg.norm(placed - digitized, axis=1).mean()
    if error > _TOLERANCE:
        warnings.append(
            f"The measured marker coils lie {error * 1000:.0f} mm from the digitized ones on "
            "average. Check that the marker and head-point files come from this session."
        )
