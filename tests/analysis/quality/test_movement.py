import mne
import numpy as np
import pytest
from mne.io.constants import FIFF
from mne.transforms import apply_trans, quat_to_rot

from sylvian.io.dataset import scan
from sylvian.quality.assess import assess
from sylvian.quality.ranking import shift_between
from tests.support.quality import noise, raw_of, store_of

COILS = np.array([[0, 0.1, 0], [-0.07, 0, 0], [0.07, 0, 0]])


def meg_with(tracks, names):
    data = np.vstack([noise(4) * 1e-8, tracks])
    return raw_of(data, ["mag"] * 4 + ["chpi"] * len(names), [*"ABCD", *names])


def with_poses(poses):
    raw = meg_with(poses.T, [f"CHPI00{n}" for n in range(1, 7)])
    for number, channel in enumerate(raw.info["chs"][4:], start=1):
        channel["kind"] = FIFF[f"FIFFV_QUAT_{number}"]
    nasion, left, right = COILS
    points = mne.channels.make_dig_montage(None, nasion, left, right, hpi=COILS, coord_frame="head")
    return raw.set_montage(points, verbose="error")


def test_kit_markers_before_and_after(shared_data, tmp_path):
    folder = shared_data / "kit-mne"
    before, after = (mne.io.kit.read_mrk(folder / f"test_mrk_{n}.sqd") for n in ("pre", "post"))
    found = assess(scan(folder / "test.sqd")[0], tmp_path).movement
    expected = np.linalg.norm(after - before, axis=1) * 1000
    np.testing.assert_allclose(found.coils, expected, atol=0.005)
    assert found.largest == pytest.approx(expected.max())


def test_ctf_coils_against_mne_and_past_their_dropouts(tmp_path):
    tracks = np.repeat((COILS - [0, 0, 0.25]).reshape(9, 1), 4000, axis=1)
    tracks[3, 1000:2000] += 0.012
    tracks[8, 2000:] += 0.003
    names = [f"HLC00{coil}{axis}-4302" for coil in "123" for axis in "123"]
    theirs = mne.chpi.extract_chpi_locs_ctf(meg_with(tracks, names), verbose="error")["rrs"]
    tracks[:3, :100] = tracks[:, 3500:] = 0
    found = store_of(meg_with(tracks, names), tmp_path).report.movement
    assert found.largest == pytest.approx(np.linalg.norm(theirs - theirs[0], axis=2).max() * 1000)
    at = dict(zip(np.floor(found.times), found.distances, strict=True))
    assert [at[second] for second in (2, 7, 12, 19)] == [0, 12, 3, None]


def test_maxfilters_poses_count_turning_too(tmp_path):
    poses = np.tile([0.0, 0, 0, 0, 0, 0.04], (4000, 1))
    poses[2000:] += [0.05, 0, 0.02, 0.004, 0, 0]
    placed = []
    for pose in poses[[0, -1]]:
        to_head = np.eye(4)
        to_head[:3, :3], to_head[:3, 3] = quat_to_rot(pose[:3]), pose[3:]
        placed.append(apply_trans(np.linalg.inv(to_head), COILS))
    expected = np.linalg.norm(placed[1] - placed[0], axis=1).max() * 1000
    found = store_of(with_poses(poses), tmp_path).report.summary.movement
    assert found == pytest.approx(expected, rel=1e-5)


def test_megin_coils_that_are_on_are_fitted(shared_data, tmp_path):
    info = mne.io.read_info(shared_data / "megin-sample" / "sample_audvis_trunc_raw_sss.fif")
    info = mne.pick_info(info, mne.pick_types(info, meg="mag"))
    with info._unlock():
        info.update(sfreq=600.0, lowpass=300.0, line_freq=60.0, projs=[], proc_history=[])
    for coil, frequency in zip(info["hpi_meas"][0]["hpi_coils"], (83, 143, 203, 263), strict=True):
        coil["coil_freq"] = frequency
    background = np.random.default_rng(0).normal(0, 1e-14, (102, 2400))
    raw = mne.io.RawArray(background.copy(), info, verbose="error")
    assert store_of(raw, tmp_path).report.summary.movement is None

    rotation, shift = info["dev_head_t"]["trans"][:3, :3], info["dev_head_t"]["trans"][:3, 3]
    poses = np.tile([0, *mne.transforms.rot_to_quat(rotation), *shift, 1, 0, 0], (2, 1))
    poses[1, [0, 6]] += 1.5, 0.012
    mne.simulation.add_chpi(raw, poses, interp="zero", verbose="error")
    found = store_of(raw, tmp_path).report.movement
    assert found.largest == pytest.approx(12, abs=0.5)
    assert "cHPI" in found.note


def test_what_was_not_tracked_is_not_called_zero(shared_data, tmp_path):
    one_marker = assess(scan(shared_data / "kit-con")[0], tmp_path).movement
    assert one_marker.largest is None and "only one marker file" in one_marker.note
    for pose in ([0.0] * 6, [0, 0, 0, 0, 0, 0.04]):
        assert (
            store_of(with_poses(np.tile(pose, (4000, 1))), tmp_path).report.movement.largest is None
        )
    assert store_of(raw_of(noise()), tmp_path).report.movement is None


def test_the_shift_between_runs(tmp_path):
    def summary(height):
        raw = with_poses(np.zeros((4000, 6)))
        raw.info["dev_head_t"] = mne.Transform("meg", "head", mne.transforms.translation(z=height))
        return store_of(raw, tmp_path).report.summary

    assert shift_between(summary(0.04), summary(0.055)) == pytest.approx(15)
    assert shift_between(summary(0.04), summary(0)) is None  # the identity: never measured
