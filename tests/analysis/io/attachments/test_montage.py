from pathlib import Path

import mne
import numpy as np
import pytest

from sylvian.errors import InputError
from sylvian.io.attachments.montage import read_montage
from tests.support.attachments import opened

BUILT_IN = Path(mne.__file__).parent / "channels" / "data" / "montages"
# Right, forward and up; and the same as the inclination and azimuth of BESA and BrainVision.
DIRECTIONS = {"T7": (-1, 0, 0), "T8": (1, 0, 0), "Fpz": (0, 1, 0), "Cz": (0, 0, 1)}
ANGLES = {"T7": (-90, 0), "T8": (90, 0), "Fpz": (90, 90), "Cz": (0, 0)}
WRITTEN = {
    ".LOC": "1 -90 .5 T7\n2 90 .5 T8\n3 0 .5 Fpz\n4 0 0 Cz",
    ".xyz": "".join(f"1  {x} {y} {z}  {name}\n" for name, (x, y, z) in DIRECTIONS.items()),
    ".sfp": "".join(f"{name}\t{y} {-x} {z}\n" for name, (x, y, z) in DIRECTIONS.items()),
    ".ced": "Number\tlabels\tX\tY\tZ\t\n5\tECG\t\t\t\t\n"
    + "".join(f"1\t{name}\t{y}\t{-x}\t{z}\t\n" for name, (x, y, z) in DIRECTIONS.items()),
    ".elp": "".join(f"EEG {name} {theta} {phi} 1\n" for name, (theta, phi) in ANGLES.items()),
    ".bvef": '<?xml version="1.0" encoding="UTF-16"?>\n<Electrodes>'
    + "".join(
        f"<Electrode><Name>{name}</Name><Theta>{theta}</Theta><Phi>{phi}</Phi><Radius>1</Radius>"
        "</Electrode>"
        for name, (theta, phi) in ANGLES.items()
    )
    + "</Electrodes>",
}


@pytest.mark.parametrize("suffix", WRITTEN)
def test_every_form_gives_the_same_head(tmp_path, suffix):
    path = tmp_path / f"cap{suffix}"
    contents = opened(path, WRITTEN[suffix].encode("utf-16")).contents
    assert (list(contents.channels), contents.warnings) == (list(DIRECTIONS), [])
    expected = 0.095 * np.array(list(DIRECTIONS.values()))
    np.testing.assert_allclose(read_montage(path).array, expected, atol=1e-7)


def test_a_real_locs_file_against_its_polar_angles(shared_data):
    path = shared_data / "eeglab" / "eeglab_chan32.locs"
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    turn, tilt = np.array([[np.radians(float(r[1])), np.pi * float(r[2])] for r in rows]).T
    expected = np.column_stack(
        [np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)]
    )
    assert list(opened(path).contents.channels) == [row[3] for row in rows]
    np.testing.assert_allclose(read_montage(path).array, 0.095 * expected, atol=1e-9)


@pytest.mark.parametrize(("name", "metres"), [("GSN-HydroCel-32.sfp", 0.01), ("mgh60.elc", 1)])
def test_landmarks_set_the_frame_as_in_mne_and_the_size_is_kept(name, metres):
    montage = mne.channels.read_custom_montage(BUILT_IN / name, head_size=None)
    expected = mne.channels.transform_to_head(montage).get_positions()["ch_pos"]
    found = read_montage(BUILT_IN / name)
    assert list(found.points) == list(expected)
    np.testing.assert_allclose(found.array, metres * np.array([*expected.values()]), atol=1e-6)


def test_a_csd_file():
    expected = mne.channels.read_custom_montage(BUILT_IN / "EGI_256.csd").get_positions()["ch_pos"]
    found = read_montage(BUILT_IN / "EGI_256.csd").array
    np.testing.assert_allclose(found, [*expected.values()], atol=1e-6)


def test_axes_that_nothing_shows_are_reported(tmp_path):
    source = opened(tmp_path / "a.sfp", "E1 9 0 0\nE2 0 9 0\n")
    assert "where the nose is" in source.contents.warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.sfp", "C3 1 0 0\nC3 0 1 0\n", "Duplicate"),
        ("a.locs", "1 0 .5 C3\n2 9 .5 C3\n", "names an electrode twice"),
        ("a.locs", "1 0,5 0,5 C3\n2 9 1 C4\n", "cannot be read as a .locs montage"),
        ("a.elc", (BUILT_IN / "mgh60.elc").read_text()[:-90], "cut short"),
        ("a.elp", "3 2\n//Probe file\n%F 0.1 0 0\n", "head points"),
    ],
    ids=lambda value: value[:10],
)
def test_faults(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path / name, content)
