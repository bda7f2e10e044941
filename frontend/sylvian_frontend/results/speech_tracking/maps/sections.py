"""The sections of this part."""

from collections.abc import Mapping

from sylvian_frontend.results import volume_maps
from sylvian_frontend.results.blocks import Block, Plotly, Text
from sylvian_frontend.results.definition import Picker, Section, State
from sylvian_frontend.results.speech_tracking.locations import peak_table
from sylvian_frontend.results.speech_tracking.maps import brains, sites
from sylvian_frontend.results.speech_tracking.maps.data import Mapped
from sylvian_frontend.results.stored import Stored

_TITLE = "Coherence in the brain"


def sections(data: Stored) -> list[Section]:
    if not data.has_arrays("coherence_maps"):
        text = "For maps, run in source space. MEG needs a digitized head, and EEG its positions."
        return [Section("maps", _TITLE, lambda _: [Text(text, "absent")], general=True)]
    mapped = Mapped(data)
    found = [_of_group(mapped), _of_sites(mapped)]
    if data.has_arrays("subject_coherence_maps") and mapped.about["n"] > 1:
        found.append(_of_subject(mapped))
    return found


def backdrops(data: Stored) -> dict[str, list[Plotly]]:
    has_maps = data.has_arrays("coherence_maps")
    return volume_maps.backdrops() if has_maps else {}


def _of_group(data: Mapped) -> Section:
    def blocks(state: State) -> list[Block]:
        picked = state.picks["condition"], state.picks["band"]
        return [
            brains.group_slices(data, *picked, data.peaks(*picked)[state.picks["maximum"]]),
            brains.group_cortex(data, *picked),
            sites.spectra(data, *picked),
            *peak_table.blocks(data.stored, state),
        ]

    menu = Picker(
        "maximum", "Maximum", lambda picks: [*data.peaks(picks["condition"], picks["band"])]
    )
    return Section("maps", _TITLE, blocks, (menu,))


def _of_sites(data: Mapped) -> Section:
    def blocks(_: State) -> list[Block]:
        has_subjects = data.stored.has_table("beamformers")
        return [sites.site_table(data), *([sites.beamformer_table(data)] if has_subjects else [])]

    return Section("map-sites", "Sites in the brain", blocks, general=True)


def _of_subject(data: Mapped) -> Section:
    """It has menus of its own, so that the report holds one such map and not one for each pick."""
    summary = data.stored.summary

    def picked(picks: Mapping[str, str]) -> tuple[str, str]:
        return picks["map-condition"], picks["map-band"]

    def blocks(state: State) -> list[Block]:
        own, subject = picked(state.picks), state.picks["map-subject"]
        peak = data.peaks(*own)[state.picks["map-maximum"]]
        return [brains.subject_slices(data, subject, *own, peak)]

    menus = (
        Picker("map-subject", "Subject", lambda _: summary["subjects"]),
        Picker("map-condition", "Condition", lambda _: summary["conditions"]),
        Picker("map-band", "Band", lambda _: summary["bands"]),
        Picker("map-maximum", "Maximum", lambda picks: [*data.peaks(*picked(picks))]),
    )
    return Section("subject-map", "One subject’s map", blocks, menus, general=True)
