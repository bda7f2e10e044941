"""The group's pseudo-T image, its threshold and its peaks."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.engine.notes import Notes, table_of
from sylvian.engine.parts import Part
from sylvian.engine.steps import StepContext
from sylvian.errors import counted
from sylvian.pipelines.kinematic_rsa.localizer import methods
from sylvian.pipelines.kinematic_rsa.localizer.design import Design, Imaging
from sylvian.pipelines.kinematic_rsa.localizer.images import Images
from sylvian.pipelines.kinematic_rsa.localizer.peaks import SIGNS, Peak, find_peaks, site_name
from sylvian.sources.atlas import nearest_parcels
from sylvian.sources.volume import Volume, to_mni152
from sylvian.stats.max_mean import MaxMeanTest, max_mean_test
from sylvian.stats.wording import format_p
from sylvian.timing import in_words

# Of each direction's peaks, so many are always listed, and so many if they are significant.
_FEWEST_PEAKS, _MOST_PEAKS = 3, 20


def add_images(
    part: Part,
    context: StepContext,
    subjects: list[str],
    design: Design,
    imaging: Imaging,
    epoch: list[float],
) -> None:
    counts = table_of(context, "sam", subjects).merge(table_of(context, "subspace", subjects))
    part.tables["localizer_subjects"] = counts
    part.tables["sites"] = table_of(context, "sites", subjects)
    said = [methods.of_sites(design, imaging, epoch, counts)]
    if images := Images.load(context, subjects):
        assert context.seed is not None
        test = max_mean_test(images.values, permutations=imaging.permutations, seed=context.seed)
        choice = context.needs.get("site-choice")
        sites = [Peak(*each) for each in Notes.load(choice).facts["peaks"]] if choice else []
        n, threshold = len(images.subjects), test.threshold(imaging.alpha)
        peaks = _peaks(images, test, design, sites, imaging.alpha)
        part.tables["localizer_peaks"] = peaks
        part.arrays |= _arrays(images, test, design, subjects)
        part.summary["localizer"] |= {"n": n, "threshold": threshold, "alpha": imaging.alpha}
        part.summary["localizer"] |= {"flips": len(test.null), "site_is_peak": bool(sites)}
        part.facts["headline"] = _headline(peaks, design, imaging, n, threshold)
        part.warnings += _cautions(peaks, imaging, n, threshold)
        said[:0] = [
            methods.of_images(design, imaging, counts, part.cite),
            methods.of_test(n, len(test.null), imaging.alpha, threshold, part.cite),
        ]
    part.methods[:0] = said


def _peaks(
    images: Images, test: MaxMeanTest, design: Design, sites: list[Peak], alpha: float
) -> pd.DataFrame:
    """The sites, and then the other peaks from the strongest down."""
    volume, p, others = Volume.of(images.positions), test.p, []
    for direction in SIGNS:
        found = find_peaks(volume, test.mean, direction)[:_MOST_PEAKS]
        others += [each for i, each in enumerate(found) if i < _FEWEST_PEAKS or p[each] < alpha]
    others.sort(key=lambda peak: -abs(test.mean[peak]))
    listed = list(dict.fromkeys(sites + others))
    places = images.positions[[peak.source for peak in listed]]
    rows: list[dict[str, Any]] = []
    for peak, place, area in zip(listed, places, nearest_parcels(places), strict=True):
        n = int(np.isfinite(images.values[:, *peak]).sum())
        start, stop = design.active[peak.window]
        converted = to_mni152(place).round(1)
        rows.append(
            {"peak": len(rows) + 1, "site": site_name(place) if peak in sites else ""}
            | dict(zip("xyz", place, strict=True))
            | {"hemisphere": "lh" if place[0] < 0 else "rh", "parcel": area}
            | {"start": start, "stop": stop, "pseudo_t": test.mean[peak]}
            | {"p": p[peak] if len(test.null) else np.nan, "n": n}
            | {f"{axis}_mni152": value for axis, value in zip("xyz", converted, strict=True)}
            | peak._asdict()
        )
    return pd.DataFrame(rows)


def _arrays(
    images: Images, test: MaxMeanTest, design: Design, subjects: list[str]
) -> dict[str, xr.Dataset]:
    starts, stops = np.transpose(design.active)
    windows = {"start": ("window", starts), "stop": ("window", stops)}
    p = test.p if len(test.null) else np.full(test.mean.shape, np.nan)
    group = {
        "pseudo_t": (("window", "source"), test.mean.astype(np.float32)),
        "p": (("window", "source"), p.astype(np.float32)),
        "n": ("source", np.isfinite(images.values[:, 0]).sum(axis=0, dtype=np.int32)),
        "position": (("source", "axis"), images.positions, {"units": "mm", "space": "MNI305"}),
    }
    own = xr.Dataset(
        {"pseudo_t": (("subject", "window", "source"), images.values)},
        windows | {"subject": images.subjects},
    )
    return {
        "localizer": xr.Dataset(group, windows | {"axis": list("xyz")}),
        "subject_localizers": own.reindex(subject=subjects),
    }


def _headline(
    peaks: pd.DataFrame, design: Design, imaging: Imaging, n: int, threshold: float | None
) -> str:
    wanted = peaks[np.sign(peaks["pseudo_t"]) == SIGNS[imaging.direction]]
    peak = (wanted if len(wanted) else peaks).iloc[0]
    if threshold is None:
        verdict = "too few to test"
    else:
        verdict = f"corrected {format_p(peak['p'])}"
        verdict += ", not significant" * bool(peak["p"] >= imaging.alpha)
    side = {"any": "", "lh": " in the left hemisphere", "rh": " in the right hemisphere"}
    where = side[imaging.hemisphere] if peak["site"] else ""
    place = ", ".join(f"{peak[axis]:zg}" for axis in "xyz").replace("-", "−")
    value = f"{peak['pseudo_t']:.2f}".replace("-", "−")
    return (
        f"The strongest {'decrease' if peak['pseudo_t'] < 0 else 'increase'} of "
        f"{design.band[0]:g}–{design.band[1]:g} Hz power{where} lay at MNI ({place}) mm, at "
        f"{in_words((peak['start'], peak['stop']))} (pseudo-T {value}, conditions pooled, "
        f"n = {counted(n, 'subject')}, {verdict})."
    )


def _cautions(peaks: pd.DataFrame, imaging: Imaging, n: int, threshold: float | None) -> list[str]:
    sites, warnings = peaks[peaks["site"] != ""], []
    if threshold is None:
        warnings.append(
            f"With {counted(n, 'subject')} and {imaging.permutations:,} permutations, the "
            f"localizer's test cannot reach p < {imaging.alpha:g}. Its peaks are untested, and may "
            "be noise."
        )
    elif weak := int((sites["p"] >= imaging.alpha).sum()):
        warnings.append(
            f"The localizer is not significant at {weak} of {counted(len(sites), 'site')}. The "
            "analysis went on with the strongest peaks, which may be noise."
        )
    if 0 < len(sites) < imaging.peaks:
        warnings.append(f"The localizer found only {len(sites)} of {imaging.peaks} peaks.")
    return warnings
