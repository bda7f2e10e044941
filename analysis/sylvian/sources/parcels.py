"""The 18 areas of Mantegna et al., by their names in HCP-MMP1 (Glasser et al., 2016)."""

HEMISPHERES = ("lh", "rh")

REGIONS: dict[str, tuple[str, ...]] = {
    "premotor": ("6r", "6v", "PEF", "55b", "FEF", "6a", "6d"),  # ventral to dorsal
    "auditory": ("A1", "MBelt", "LBelt", "PBelt", "RI", "A4", "A5"),  # primary to secondary
    "somatosensory": ("3a", "3b", "1", "2"),  # front to back
}

PARCELS: tuple[str, ...] = tuple(parcel for parcels in REGIONS.values() for parcel in parcels)

SOURCES_PER_HEMISPHERE = 2562
