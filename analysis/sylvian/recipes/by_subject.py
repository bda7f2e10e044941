"""The recipe keys that name subjects. They stay inside the study."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

SUBJECT_KEYS = (
    "exclude_subjects",
    "component_choices",
    "rejected_productions",
    "anatomy.adjustments",
    "electrodes.exclude",
    "active.include",
    "active.exclude",
    "emg.template",
    "emg.components",
    "clusters.edits",
)


def without_subjects(recipe: Mapping[str, Any], *, emptied: bool = False) -> dict[str, Any]:
    """Those keys are removed, or else kept empty. An older recipe lacks some of them."""
    values = deepcopy(dict(recipe))
    for section, _, key in (each.rpartition(".") for each in SUBJECT_KEYS):
        holder = values.get(section, {}) if section else values
        if emptied and key in holder:
            holder[key].clear()
        else:
            holder.pop(key, None)
    if vary := values.get("robustness", {}).get("vary"):
        values["robustness"]["vary"] = {key: vary[key] for key in vary if not names_subjects(key)}
    return values


def names_subjects(choice: str) -> bool:
    """Whether what a robustness check varies is one of those keys, is in one, or holds one."""
    keys = [f"{key.strip()}." for key in choice.split("+")]
    known = [f"{key}." for key in SUBJECT_KEYS]
    return any(key.startswith(own) or own.startswith(key) for key in keys for own in known)
