"""A subject's own head, from the files of a FreeSurfer subject."""

from pathlib import Path

import mne
import numpy as np
from mne.io.constants import FIFF
from numpy.typing import NDArray
from scipy.linalg import polar
from scipy.spatial import KDTree

from sylvian.errors import InputError
from sylvian.io.attachments.anatomy_files import read_talairach
from sylvian.io.attachments.fif_tags import read_as
from sylvian.io.inputs import Input
from sylvian.sources import template
from sylvian.sources.head import Head, fit_affine
from sylvian.sources.mesh import Mesh, transformed
from sylvian.sources.parcels import HEMISPHERES
from sylvian.sources.scalp import Scalp
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

_SCALP_VERTICES, _SCALP_CELL = 3000, 0.007
_UNLIKE = 0.015  # m: the mean distance at which two accounts of one cortex disagree
_STRETCHES = (0.5, 1.6)  # of a head beside the template, along any axis


def read_head(source: Input) -> Head:
    files = files_of(source)
    scalp = _read_scalp(files)
    cortex = _read_cortex(files)
    warnings: list[str] = []
    from_mni = _from_mni(files, cortex, warnings)
    from_mri = np.eye(4)
    from_mri[:3, :3] = rotation = polar(from_mni[:3, :3])[0].T
    from_mri[:3, 3] = -rotation @ from_mni[:3, 3]

    brain = cortex[0] if cortex else transformed(from_mni, template.source_positions())
    inside = scalp.heights(brain[::10]) < 0
    if inside.mean() < 0.95:
        raise InputError(
            f"In the anatomy, {1 - inside.mean():.0%} of the brain lies outside the scalp. Check "
            "that all its files are of one subject, and that its Talairach transform is right."
        )
    fiducials = _read_fiducials(files["fiducials"], scalp) if "fiducials" in files else None
    return Head(
        scalp=Scalp(scalp.moved(from_mri)),
        fiducials=None if fiducials is None else transformed(from_mri, fiducials),
        individual=True,
        from_mni=from_mri @ from_mni,
        from_mri=from_mri,
        cortex=(transformed(from_mri, cortex[0]), cortex[1] @ rotation.T) if cortex else None,
        warnings=warnings,
    )


def files_of(source: Input) -> dict[str, Path]:
    return {file.role: source.folder / file.path for file in source.files}


def read_mesh(path: Path) -> Mesh:
    """A FreeSurfer surface, or the outermost one in a FIF file."""
    if path.name.endswith((".fif", ".fif.gz")):
        return read_fif_meshes(path)[0][0]
    with read_as(path, "a FreeSurfer surface"):
        positions, faces = mne.read_surface(path)
        return _outward(positions / 1000, faces)


def read_fif_meshes(path: Path) -> list[tuple[Mesh, float]]:
    """Each with its conductivity, the outermost first."""
    with read_as(path, "head surfaces"):
        surfaces = sorted(mne.read_bem_surfaces(path), key=lambda surface: -surface["id"])
        return [(_outward(each["rr"], each["tris"]), float(each["sigma"])) for each in surfaces]


def _outward(positions: Floats, faces: NDArray[np.integer]) -> Mesh:
    mesh = Mesh(np.asarray_chkfinite(positions, float), faces.astype(np.intp))
    return mesh if mesh.volume > 0 else Mesh(mesh.positions, mesh.faces[:, ::-1])


def _read_scalp(files: dict[str, Path]) -> Mesh:
    path = next(files[role] for role in ("head", "outer_skin", "bem") if role in files)
    scalp = read_mesh(path)
    while len(scalp.positions) > _SCALP_VERTICES and scalp.is_subdivided:
        scalp = scalp.coarser()
    return scalp.merged(_SCALP_CELL) if len(scalp.positions) > _SCALP_VERTICES else scalp


def _read_cortex(files: dict[str, Path]) -> tuple[Floats, Floats] | None:
    """The template's sources on the white surface, each at the nearest vertex on the sphere."""
    roles = [(f"{side}.white", f"{side}.sphere.reg") for side in HEMISPHERES]
    if not all(role in files for pair in roles for role in pair):
        return None
    positions, normals = [], []
    for side, pair in zip(HEMISPHERES, roles, strict=True):
        white, sphere = (read_mesh(files[role]) for role in pair)
        tree = KDTree(unit_vectors(sphere.positions))
        vertices = tree.query(template.source_directions(side))[1]
        positions.append(white.positions[vertices])
        normals.append(white.normals[vertices])
    return np.vstack(positions), np.vstack(normals)


def _from_mni(
    files: dict[str, Path], cortex: tuple[Floats, Floats] | None, warnings: list[str]
) -> Floats:
    """The inverse of the Talairach transform, or else the affine that the cortex implies."""
    sources = template.source_positions()
    if cortex:
        affine = fit_affine(sources, cortex[0])
        if not _is_headlike(affine) or _gap(transformed(affine, sources), cortex[0]) > _UNLIKE:
            raise InputError(
                "The cortex does not match the template's through its spheres. Check that lh and "
                "rh are not swapped, and that both sphere.reg files are this subject's."
            )
    if "talairach" not in files or "t1" not in files:
        return affine
    to_mni = surfaces_to_mni(files["talairach"], files["t1"])
    misfit = "The Talairach transform does not bring this brain to the template"
    if cortex and _gap(transformed(to_mni, cortex[0]), sources) > _UNLIKE:
        warnings.append(f"{misfit}, so one was fitted to the registered cortex instead.")
        return affine
    if not _is_headlike(to_mni):
        raise InputError(f"{misfit}. Check talairach.xfm in FreeSurfer.")
    return np.linalg.inv(to_mni).astype(float)


def surfaces_to_mni(path: Path, volume: Path) -> Floats:
    """From FreeSurfer's surface frame to MNI305. The file starts from the scanner's frame."""
    from nibabel.freesurfer.mghformat import MGHImage

    with read_as(volume, "an MRI volume"):
        header = MGHImage.from_filename(volume).header
        to_scanner = header.get_vox2ras() @ np.linalg.inv(header.get_vox2ras_tkr())
    to_mni = read_talairach(path) @ to_scanner
    to_mni[:3, 3] /= 1000
    return to_mni


def _read_fiducials(path: Path, scalp: Mesh) -> Floats:
    with read_as(path, "fiducials"):
        points, frame = mne.io.read_fiducials(path)
        by_ident = {point["ident"]: point["r"] for point in points}
        fiducials = np.array([by_ident[ident] for ident in (1, 2, 3)], float)
    left, _, right = fiducials
    on_scalp = np.abs(scalp.heights(fiducials[::2])).max() < 0.02  # the face may have been removed
    if frame != FIFF.FIFFV_COORD_MRI or not on_scalp or left[0] > right[0]:
        raise InputError(
            f"The ears in {path.name} are not where this scalp has them. Mark the fiducials "
            "again, or remove the file."
        )
    return fiducials


def _is_headlike(affine: Floats) -> bool:
    most, _, least = np.linalg.svd(affine[:3, :3], compute_uv=False)
    return bool(np.linalg.det(affine) > 0 and _STRETCHES[0] < least and most < _STRETCHES[1])


def _gap(first: Floats, second: Floats) -> float:
    return float(np.linalg.norm(first - second, axis=1).mean())
