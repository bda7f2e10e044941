import json
import shutil

import mne
import numpy as np
import pytest
from mne.io.constants import FIFF

from tests.support.exports import make_meg
from tests.support.formats import opened, warned
from tests.support.recordings import save


def points(info, kind):
    return np.array([point["r"] for point in info["dig"] or [] if point["kind"] == kind])


@pytest.fixture
def ctf(shared_data, tmp_path):
    """The CTF sample with the sidecars of ds000246, which are another person's."""
    folder = tmp_path / "sub-0001" / "meg"
    dataset = folder / "sub-0001_task-a_meg.ds"
    dataset.mkdir(parents=True)
    for path in (shared_data / "ctf/somMDYO-18av.ds").glob("som*"):
        shutil.copyfile(path, dataset / (dataset.stem + path.suffix))
    for name in ("sub-0001_coordsystem.json", "sub-0001_headshape.pos"):
        shutil.copyfile(shared_data / "bids-sidecars/ds000246/sub-0001/meg" / name, folder / name)
    return dataset


def test_a_ctf_head_shape_is_placed_as_mne_places_one_inside_the_folder(ctf):
    sidecar = ctf.with_name("sub-0001_coordsystem.json")
    coils = {"coil1": [9.3, 0, 0], "coil2": [0, 7.3, 0], "coil3": [0, -7.3, 0]}
    sidecar.write_text(json.dumps(json.loads(sidecar.read_text()) | {"HeadCoilCoordinates": coils}))
    found = points(opened(ctf)[1].info, FIFF.FIFFV_POINT_EXTRA)
    shutil.move(ctf.with_name("sub-0001_headshape.pos"), ctf)
    expected = points(mne.io.read_raw_ctf(ctf, verbose="error").info, FIFF.FIFFV_POINT_EXTRA)
    assert len(expected) > 200
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_the_head_shape_of_someone_else_is_not_used(ctf):
    contents, raw = opened(ctf)
    assert warned(contents, "within 1 cm") and not len(points(raw.info, FIFF.FIFFV_POINT_EXTRA))


@pytest.mark.parametrize(
    ("changes", "is_placed", "warning"),
    [
        ({}, True, "is taken from"),
        ({}, False, "where the head was"),
        ({"HeadCoilCoordinateUnits": "mm"}, True, "no nasion and ears"),
        ({"HeadCoilCoordinateSystem": "Other"}, True, "Nothing relates"),
        ({"HeadCoilCoordinates": {"NAS": "n/a"}}, True, "x, y and z"),
    ],
)
def test_fiducials_that_a_fif_file_lacks(shared_data, tmp_path, changes, is_placed, warning):
    """ds000248 is MNE's sample recording, whose own fiducials are the reference."""
    sample = shared_data / "megin-sample/sample_audvis_trunc_raw_sss.fif"
    info, raw = mne.io.read_info(sample, verbose="error"), make_meg()
    raw.info["dev_head_t"] = info["dev_head_t"] if is_placed else None
    sidecar = shared_data / "bids-sidecars/ds000248/sub-01/meg/sub-01_coordsystem.json"
    (tmp_path / sidecar.name).write_text(json.dumps(json.loads(sidecar.read_text()) | changes))
    contents, raw = opened(save(raw, tmp_path / "sub-01_meg.fif"))
    assert warned(contents, warning) and contents.digitized == (warning == "is taken from")
    if contents.digitized:
        found, expected = (points(each, FIFF.FIFFV_POINT_CARDINAL) for each in (raw.info, info))
        np.testing.assert_allclose(found, expected, atol=1e-6)
