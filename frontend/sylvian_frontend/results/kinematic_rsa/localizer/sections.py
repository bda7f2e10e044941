"""The sections of this part. None depends on the condition, as the localizer pools them."""

from collections.abc import Iterable
from functools import partial

from sylvian_frontend.results import volume_maps
from sylvian_frontend.results.blocks import Block, Plotly, Text
from sylvian_frontend.results.definition import Picker, Section, State
from sylvian_frontend.results.kinematic_rsa.localizer import maps, peaks, spectrograms
from sylvian_frontend.results.kinematic_rsa.localizer.data import AT_PEAK, Localized
from sylvian_frontend.results.stored import Stored

_Section = partial(Section, general=True)


def sections(data: Stored) -> list[Section]:
    localized = Localized(data)
    images = _images(localized) if data.summary["space"] == "source" else []
    return [*images, *_spectrograms(localized)]


def backdrops(data: Stored) -> dict[str, list[Plotly]]:
    return volume_maps.backdrops() if data.has_arrays("localizer") else {}


def _images(data: Localized) -> list[Section]:
    stored, title = data.stored, "Where power changes"
    if not stored.has_arrays("localizer"):
        text = f"There are no images, as no {data.trial} has a usable baseline. See the warnings."
        return [_Section("localizer", title, lambda _: [Text(text, "absent")])]

    def pickers(prefix: str) -> tuple[Picker, ...]:
        return (
            _menu(f"{prefix}peak", "Peak", data.peaks),
            _menu(f"{prefix}active", "Window", [AT_PEAK, *data.windows]),
        )

    def of_group(state: State) -> list[Block]:
        peak, window = data.picked(state.picks, "")
        return [
            maps.group_slices(data, peak, window),
            maps.group_cortex(data, window),
            peaks.course(data, peak, window),
            peaks.peak_table(data),
            *([peaks.trial_table(data)] if stored.has_table("localizer_subjects") else []),
        ]

    def of_subject(state: State) -> list[Block]:
        subject = state.picks["image-subject"]
        return [maps.subject_slices(data, subject, *data.picked(state.picks, "image-"))]

    found = [_Section("localizer", title, of_group, pickers(""))]
    if stored.has_table("localizer_subjects") and data.about["n"] > 1:
        having = stored.table("localizer_subjects").query("n_trials > 0")["subject"]
        menus = _menu("image-subject", "Subject", having), *pickers("image-")
        found.append(_Section("localizer-subject", "One subject’s image", of_subject, menus))
    return found


def _spectrograms(data: Localized) -> list[Section]:
    stored, title = data.stored, "Spectrograms"
    if not stored.has_arrays("spectrograms"):
        return [_Section("spectrograms", title, lambda _: [Text(data.about["skipped"], "absent")])]
    sites = stored.arrays("spectrograms")["site"].values.tolist()
    subjects = stored.summary["subjects"]

    def of_group(state: State) -> list[Block]:
        return [spectrograms.of_group(data, state.picks["site"])]

    def of_subject(state: State) -> list[Block]:
        subject, site = state.picks["spectrogram-subject"], state.picks["spectrogram-site"]
        return [spectrograms.of_subject(data, subject, site)]

    found = [_Section("spectrograms", title, of_group, (_menu("site", "Site", sites),))]
    if stored.has_arrays("subject_spectrograms") and len(subjects) > 1:
        menus = (
            _menu("spectrogram-subject", "Subject", subjects),
            _menu("spectrogram-site", "Site", sites),
        )
        title = "One subject’s spectrogram"
        found.append(_Section("subject-spectrogram", title, of_subject, menus))
    return found


def _menu(name: str, title: str, options: Iterable[str]) -> Picker:
    listed = list(options)
    return Picker(name, title, lambda _: listed)
