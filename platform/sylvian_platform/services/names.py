"""Checks on the names and labels that people type."""

import re

from sylvian.errors import InputError
from sylvian_platform.models.recordings import MAX_LABEL

MAX_NAME = 200


def clean_name(name: str, what: str) -> str:
    name = " ".join(name.split())
    if not name:
        raise InputError(f"Give the {what} a name.")
    if len(name) > MAX_NAME:
        raise InputError(f"The name has {len(name)} characters; the limit is {MAX_NAME}.")
    if re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
        raise InputError("A name cannot hold control characters.")
    return name


def clean_label(label: str, what: str, prefix: str) -> str:
    """A subject, session, task or run label, without its BIDS prefix. It may be empty."""
    label = label.strip().removeprefix(prefix)
    if len(label) > MAX_LABEL or not re.fullmatch(r"(\w[\w+.-]*)?", label):
        raise InputError(
            f"The {what} label '{label[:MAX_LABEL]}' cannot be used. Use up to {MAX_LABEL} "
            "letters and digits, with no spaces or slashes."
        )
    return label
