"""The fsaverage anatomy that nilearn and MNE ship. Positions are MNI305, in metres."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sylvian.sources.mesh import Mesh
from sylvian.sources.parcels import HEMISPHERES, SOURCES_PER_HEMISPHERE
from sylvian.vectors import unit_vectors

_SIDES = {"lh": "left", "rh": "right"}


def package_file(package: str, path: str) -> Path:
    """A file inside an installed package, found without the seconds that importing it takes."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(package)
    return Path(spec.origin).parent / path


@cache
def cortex(hemisphere: str) -> Mesh:
    """The white surface, with 10,242 vertices. The first 2,562 are the hemisphere's sources."""
    positions, faces = _read_fsaverage5("white", hemisphere)
    return Mesh(positions.astype(float) / 1000, faces.astype(np.intp))


@cache
def surface(kind: Literal["pial", "infl"], hemisphere: str) -> Mesh:
    """The outer or the inflated surface, with the vertices of `cortex`. Unlike that, in mm."""
    positions, faces = _read_fsaverage5(kind, hemisphere)
    return Mesh(positions.astype(float), faces.astype(np.intp))


def sulcal_depth(hemisphere: str) -> NDArray[np.float64]:
    """At each vertex of `cortex`. It is positive in a sulcus."""
    return np.array(_read_fsaverage5("sulc", hemisphere), float)


def source_positions() -> NDArray[np.float64]:
    """The 5,124 sources, left hemisphere first."""
    return np.vstack([cortex(side).positions[:SOURCES_PER_HEMISPHERE] for side in HEMISPHERES])


def source_directions(hemisphere: str) -> NDArray[np.float64]:
    """Where a hemisphere's sources lie on the unit sphere that FreeSurfer registers heads to."""
    positions = _read_fsaverage5("sphere", hemisphere)[0][:SOURCES_PER_HEMISPHERE]
    return unit_vectors(positions.astype(float))


def source_normals() -> NDArray[np.float64]:
    """The outward cortical normal at each source."""
    return np.vstack([cortex(side).normals[:SOURCES_PER_HEMISPHERE] for side in HEMISPHERES])


def cortex_mesh() -> tuple[NDArray[np.float64], NDArray[np.intp], NDArray[np.float64]]:
    """The sources as two surfaces to draw: positions in mm, faces, and sulcal depth.

    Each array has the hemisphere first. Depth is positive in a sulcus.
    """
    meshes = [cortex(side).coarser() for side in HEMISPHERES]
    depth = [sulcal_depth(side)[:SOURCES_PER_HEMISPHERE] for side in HEMISPHERES]
    return (
        np.stack([mesh.positions * 1000 for mesh in meshes]),
        np.stack([mesh.faces for mesh in meshes]),
        np.array(depth, float),
    )


def inflated_positions() -> NDArray[np.float64]:
    """The sources on the inflated surface, (hemisphere, source, 3), in mm."""
    surfaces = [_read_fsaverage5("infl", side)[0] for side in HEMISPHERES]
    return np.array(surfaces, float)[:, :SOURCES_PER_HEMISPHERE]


@cache
def scalp() -> Mesh:
    return _read_surface("fsaverage-head.fif")


@cache
def inner_skull() -> Mesh:
    """An icosahedral mesh of 10,242 vertices."""
    return _read_surface("fsaverage-inner_skull-bem.fif")


def fiducials() -> NDArray[np.float64]:
    """Left ear, nasion, right ear."""
    from mne.io import read_fiducials

    points, _ = read_fiducials(package_file("mne", "data/fsaverage/fsaverage-fiducials.fif"))
    return np.array([point["r"] for point in sorted(points, key=lambda p: p["ident"])], float)


@cache
def electrodes() -> dict[str, NDArray[np.float64]]:
    """The places of the 10-05 system on the scalp, by name."""
    from mne.channels import make_standard_montage

    places = dict(make_standard_montage("fsaverage_1005").get_positions()["ch_pos"])
    older = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
    return places | {old: places[new] for old, new in older.items()}


def _read_surface(name: str) -> Mesh:
    from mne import read_bem_surfaces

    (surface,) = read_bem_surfaces(package_file("mne", f"data/fsaverage/{name}"), verbose="error")
    return Mesh(surface["rr"].astype(float), surface["tris"].astype(np.intp))


def _read_fsaverage5(kind: str, hemisphere: str) -> Any:
    from nibabel.gifti import GiftiImage

    name = f"datasets/data/fsaverage5/{kind}_{_SIDES[hemisphere]}.gii.gz"
    return GiftiImage.from_filename(package_file("nilearn", name)).agg_data()
