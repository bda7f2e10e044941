"""The built-in atlas: patches of cortex grown around where the 18 areas are known to lie."""

import numpy as np
from numpy.typing import NDArray

from sylvian.sources import template
from sylvian.sources.parcels import PARCELS

# Each area's centre (MNI305, mm) and extent (mm²) on fsaverage's white surface, as measured in
# HCP-MMP1 (Glasser et al., 2016). The centre is the vertex nearest to all the others.
LANDMARKS: dict[str, dict[str, tuple[tuple[int, int, int], int]]] = {
    "6r": {"lh": ((-53, 3, 16), 420), "rh": ((48, 5, 16), 480)},
    "6v": {"lh": ((-58, 3, 30), 140), "rh": ((57, 6, 31), 260)},
    "PEF": {"lh": ((-48, -3, 38), 170), "rh": ((45, -1, 35), 220)},
    "55b": {"lh": ((-47, 2, 46), 210), "rh": ((47, 2, 46), 160)},
    "FEF": {"lh": ((-40, -5, 43), 360), "rh": ((42, -3, 44), 320)},
    "6a": {"lh": ((-20, -6, 52), 690), "rh": ((25, -3, 45), 640)},
    "6d": {"lh": ((-34, -13, 63), 330), "rh": ((34, -12, 61), 280)},
    "A1": {"lh": ((-43, -25, 9), 130), "rh": ((44, -24, 9), 90)},
    "MBelt": {"lh": ((-47, -20, -1), 280), "rh": ((46, -20, 3), 210)},
    "LBelt": {"lh": ((-44, -28, 4), 230), "rh": ((49, -27, 6), 180)},
    "PBelt": {"lh": ((-55, -26, 2), 320), "rh": ((59, -19, 4), 250)},
    "RI": {"lh": ((-38, -37, 16), 320), "rh": ((41, -37, 18), 340)},
    "A4": {"lh": ((-62, -24, 3), 270), "rh": ((65, -18, 4), 240)},
    "A5": {"lh": ((-62, -15, -2), 290), "rh": ((65, -16, 0), 380)},
    "3a": {"lh": ((-33, -22, 42), 580), "rh": ((34, -24, 45), 590)},
    "3b": {"lh": ((-42, -27, 55), 1260), "rh": ((32, -29, 49), 1190)},
    "1": {"lh": ((-46, -27, 58), 660), "rh": ((45, -26, 61), 650)},
    "2": {"lh": ((-39, -36, 55), 900), "rh": ((34, -34, 47), 920)},
}

# Raise this when the way that patches grow changes, so that cached steps are computed again.
GROWTH_VERSION = 1


def grow_patches(hemisphere: str) -> NDArray[np.intp]:
    """The index into `PARCELS`, or -1, of each vertex of `template.cortex`.

    All patches spread along the surface at once, the larger ones faster, until each has its extent.
    """
    cortex = template.cortex(hemisphere)
    centres, extents = zip(*(LANDMARKS[parcel][hemisphere] for parcel in PARCELS), strict=True)
    seeds = [cortex.nearest(np.array(centre) / 1000) for centre in centres]
    room = np.array(extents) / 1e6
    arrival = cortex.distances_from(seeds) / np.sqrt(room / np.pi)[:, None]
    areas = np.linalg.norm(cortex.vertex_vectors, axis=1)

    owner = np.full(len(areas), -1)
    reached = np.argwhere(arrival < 2)  # radii; a patch that is hemmed in stays small
    for parcel, vertex in reached[np.argsort(arrival[tuple(reached.T)], kind="stable")]:
        if owner[vertex] < 0 < room[parcel]:
            owner[vertex] = parcel
            room[parcel] -= areas[vertex]
    return owner
