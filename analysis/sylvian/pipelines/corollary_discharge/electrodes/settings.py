"""The recipe keys of this part."""

from typing import Literal

from sylvian.pipelines.corollary_discharge.choices import BySubject
from sylvian.recipes.keys import Names, Settings, setting

_REGIONS = "sylvian.pipelines.corollary_discharge.electrodes.regions:region_choices"


class ElectrodeChoices(Settings):
    auditory: Names = setting(
        [],
        "Auditory regions",
        "Where a discharge arrives. Left empty, those named like the superior temporal gyrus.",
        choices=_REGIONS,
    )
    motor: Names = setting(
        [],
        "Motor regions",
        "Where it starts. Left empty, those named like the precentral or postcentral gyrus.",
        choices=_REGIONS,
    )
    coordinates: Literal["stated", "mni152", "mni305", "talairach", "none"] = setting(
        "stated",
        "Coordinates",
        "stated takes the space that the files name. Pick a template if they name no space. "
        "none goes on without coordinates.",
    )
    exclude: BySubject = setting(
        {},
        "Excluded electrodes",
        "By subject, besides those that are marked bad or that the electrodes table excludes.",
        choices="channels",
    )
