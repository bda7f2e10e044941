"""The labels of the atlases and of FreeSurfer annotations, as vertices of fsaverage5."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.sources import template
from sylvian.vectors import unit_vectors

TEMPLATE_SIZES = (10_242, 40_962, 163_842)  # fsaverage5, fsaverage6 and fsaverage are nested

_HCP_AREA = re.compile(r"[LR]_(.+)_ROI")
_HEMISPHERE = re.compile(r"^(?:ctx[-_])?(?:[lr]h|[LR]H?)[._-]|[._-](?:[lr]h|[LR]H?)$|(?<=_)[LR]H_")


def without_hemisphere(label: str) -> str:
    """The name that a label has on both sides: `L_55b_ROI` and `R_55b_ROI` are `55b`."""
    area = _HCP_AREA.fullmatch(label)
    return area[1] if area else _HEMISPHERE.sub("", label, count=1)


def read_labels(path: Path, remedy: str, sphere: Path | None = None) -> dict[str, NDArray[np.intp]]:
    """Of an annotation of one hemisphere, by their names in the file.

    It is of fsaverage, or else of the subject whose registration to fsaverage is `sphere`.
    """
    from nibabel.freesurfer import read_annot

    sizes, vertices = _register(sphere) if sphere else (TEMPLATE_SIZES, range(TEMPLATE_SIZES[0]))
    with path.open("rb") as file:
        if int.from_bytes(file.read(4), "big") not in sizes:
            surface = "this subject's" if sphere else "the fsaverage"
            raise InputError(f"{path.name} is not an annotation of {surface} surface. {remedy}")
    try:
        owners, _, names = read_annot(path)
    except Exception as error:  # nibabel raises even a bare Exception
        raise InputError(f"{path.name} is damaged or incomplete. {remedy}") from error
    decoded = [bytes(name).decode(errors="replace") for name in names]
    return by_name(owners[vertices], decoded)


def by_name(owners: NDArray[np.intp], names: Sequence[str]) -> dict[str, NDArray[np.intp]]:
    """`owners` has the index into `names`, or -1, of each vertex."""
    named = np.array([*names, ""])[owners]
    return {name: np.flatnonzero(named == name) for name in names if name}


def _register(sphere: Path) -> tuple[tuple[int], NDArray[np.intp]]:
    """A subject's number of vertices, and the one that each vertex of fsaverage5 falls on."""
    from nibabel.freesurfer import read_geometry
    from nibabel.gifti import GiftiImage
    from scipy.spatial import KDTree

    # The spheres of fsaverage5's two hemispheres are the same.
    path = template.package_file("nilearn", "datasets/data/fsaverage5/sphere_left.gii.gz")
    directions = unit_vectors(GiftiImage.from_filename(path).darrays[0].data)
    positions = read_geometry(sphere)[0]
    return (len(positions),), KDTree(unit_vectors(positions)).query(directions)[1]
