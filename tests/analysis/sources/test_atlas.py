import shutil
from itertools import product

import mne
import numpy as np
import pytest
from nibabel.freesurfer import read_annot

from sylvian import InputError
from sylvian.sources import hcp, template
from sylvian.sources.atlas import ATLASES, atlas_fingerprint, load_atlas
from sylvian.sources.mesh import Mesh
from sylvian.sources.parcels import HEMISPHERES, PARCELS, REGIONS
from sylvian_frontend.cli import main


@pytest.fixture
def files(shared_data, data_folder):
    return shared_data / "hcp-mmp1"


@pytest.fixture
def downloads(files, monkeypatch):
    calls = []

    def fetch(subjects_dir, **options):
        calls.append(options)
        shutil.copytree(files, f"{subjects_dir}/fsaverage/label", copy_function=shutil.copyfile)

    monkeypatch.setattr(mne.datasets, "fetch_hcp_mmp_parcellation", fetch)
    return calls


@pytest.mark.parametrize("name", ATLASES)
def test_parcels_divide_their_regions_on_the_right_side(files, name):
    hcp.install_from(files)
    atlas = load_atlas(name)
    assert atlas.fingerprint == atlas_fingerprint(name)
    for (region, parcels), side in product(REGIONS.items(), HEMISPHERES):
        parts = [atlas.sources(parcel, side) for parcel in parcels]
        assert min(map(len, parts)) >= 3
        assert sorted(np.concatenate(parts)) == list(atlas.sources(region, side))
        for parcel, part in zip(parcels, parts, strict=True):
            assert (atlas.parcel_map().ravel()[part] == PARCELS.index(parcel)).all()
            assert (atlas.centre(parcel, side)[0] < 0) == (side == "lh")
    assert np.linalg.norm(atlas.centre("A1", "lh") - [-43, -25, 9]) < 5


def test_hcp_sources_are_the_annotations_vertices(files):
    hcp.install_from(files)
    labels, _, names = read_annot(files / "rh.HCPMMP1.annot")
    expected = 2562 + np.flatnonzero(labels[:2562] == names.index(b"R_55b_ROI"))
    np.testing.assert_array_equal(load_atlas("hcp-mmp1").sources("55b", "rh"), expected)


def test_the_built_in_atlas_approximates_the_real_one(files):
    hcp.install_from(files)
    atlases = [load_atlas(name) for name in ATLASES]
    least = {"premotor": 0.85, "auditory": 0.85, "somatosensory": 0.6}
    for region, side in product(REGIONS, HEMISPHERES):
        ours, real = (set(atlas.sources(region, side)) for atlas in atlases)
        assert 2 * len(ours & real) / (len(ours) + len(real)) > least[region]
    for parcel, side in product(PARCELS, HEMISPHERES):
        ours, real = (atlas.centre(parcel, side) for atlas in atlases)
        assert np.linalg.norm(ours - real) < 10


def test_the_drawn_cortex_is_closed_and_faces_outward():
    positions, faces, depth = template.cortex_mesh()
    assert (faces.shape, depth.shape) == ((2, 5120, 3), (2, 2562))
    np.testing.assert_allclose(positions.reshape(-1, 3) / 1000, template.source_positions())
    normals = template.source_normals().reshape(2, -1, 3)
    for side in range(2):
        mesh = Mesh(positions[side], faces[side])
        assert set(map(tuple, mesh.edges)) == set(map(tuple, mesh.edges[:, ::-1]))
        volume = np.sum(mesh.positions * mesh.vertex_vectors) / 3  # negative if inside out
        assert 300_000 < volume < 400_000
        assert np.sum(mesh.normals * normals[side], axis=1).mean() > 0.95


def test_unknown_names_get_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'hcp-mmp1'"):
        load_atlas("hcpmmp1")
    with pytest.raises(InputError, match="Did you mean 'premotor'"):
        load_atlas("speech-landmarks").sources("premoter", "lh")


def test_installing_from_a_folder(files):
    with pytest.raises(InputError, match="sylvian atlas install hcp-mmp1"):
        atlas_fingerprint("hcp-mmp1")
    assert main(["atlas", "install", "hcp-mmp1", "--from", str(files)]) == 0
    first = atlas_fingerprint("hcp-mmp1")
    hcp.install_from(hcp.installed_file("lh").parent)
    assert atlas_fingerprint("hcp-mmp1") == first != atlas_fingerprint("speech-landmarks")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("missing", "no rh.HCPMMP1.annot"),
        ("cut", "damaged"),
        ("page", "not an annotation"),
        ("left", "no area R_"),
        ("other", "no area R_"),
    ],
)
def test_bad_files_leave_the_installed_atlas_alone(files, tmp_path, capsys, fault, message):
    hcp.install_from(files)
    before = atlas_fingerprint("hcp-mmp1")
    shutil.copyfile(files / "lh.HCPMMP1.annot", tmp_path / "lh.HCPMMP1.annot")
    contents = {
        "cut": (files / "rh.HCPMMP1.annot").read_bytes()[:500_000],
        "page": b"<html>Not found</html>",
        "left": (files / "lh.HCPMMP1.annot").read_bytes(),
        "other": (files.parent / "fsaverage-aparc/label/rh.aparc.annot").read_bytes(),
    }
    if fault in contents:
        (tmp_path / "rh.HCPMMP1.annot").write_bytes(contents[fault])
    assert main(["atlas", "install", "hcp-mmp1", "--from", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert atlas_fingerprint("hcp-mmp1") == before


def test_nothing_is_downloaded_until_the_terms_are_accepted(downloads, capsys):
    assert main(["atlas", "install", "hcp-mmp1"]) == 2
    assert "--accept-terms" in capsys.readouterr().err
    assert not downloads
    assert main(["atlas", "install", "hcp-mmp1", "--accept-terms"]) == 0
    assert len(load_atlas("hcp-mmp1").sources("A1", "lh")) == 7


@pytest.mark.parametrize(("answer", "status"), [("Yes", 0), ("", 2)])
def test_a_terminal_is_asked(downloads, monkeypatch, answer, status):
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: answer)
    assert main(["atlas", "install", "hcp-mmp1"]) == status
    assert bool(downloads) == (status == 0)


def test_a_failed_download_offers_the_other_way(data_folder, monkeypatch):
    def fetch(*_, **__):
        raise ConnectionError("offline")

    monkeypatch.setattr(mne.datasets, "fetch_hcp_mmp_parcellation", fetch)
    with pytest.raises(InputError, match=r"offline.*--from"):
        hcp.download()
