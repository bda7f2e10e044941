"""Editing what is known about a subject."""

import math
import re
from collections.abc import Mapping
from typing import Any

from django.db import transaction

from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Subject
from sylvian_platform.services.locks import lock

TITLES = {
    "age": "Age",
    "sex": "Sex",
    "handedness": "Handedness",
    "edinburgh": "Edinburgh quotient",
    "group": "Group",
}
CHOICES = {"sex": ("female", "male", "other"), "handedness": ("left", "right", "ambidextrous")}
RANGES = {"age": (0, 130), "edinburgh": (-100, 100)}
MAX_COLUMNS = 2000
MAX_COLUMN_NAME = 100
MAX_VALUE = 1000
MAX_NOTES = 10_000
MAX_TICKS = 100


@transaction.atomic
def describe_subject(
    subject: Subject, metadata: Mapping[str, Any], notes: str | None = None
) -> None:
    """Change the columns that are given. None or empty text clears one."""
    lock_subject(subject)
    merged = dict(subject.metadata)
    for name, value in metadata.items():
        column = name if name in merged else _column(name)
        merged[column] = _value(column, value)
    kept = {column: value for column, value in merged.items() if value is not None}
    if len(kept) > MAX_COLUMNS:
        raise InputError(f"A subject can have up to {MAX_COLUMNS:,} columns.")
    if notes is not None:
        subject.notes = clean_text(notes, "The text of the notes", MAX_NOTES)
    subject.metadata = kept
    subject.listed |= not subject.sessions.exists()  # or clearing its details would drop it
    subject.save()


def edinburgh_quotient(left: object, right: object) -> float:
    """100 (R - L) / (R + L), from the totals of ticks in the inventory's two columns."""
    n_left = _number(left, "The number of left ticks", 0, MAX_TICKS)
    n_right = _number(right, "The number of right ticks", 0, MAX_TICKS)
    if n_left % 1 or n_right % 1:
        raise InputError("Ticks are counted in whole numbers.")
    if n_left + n_right == 0:
        raise InputError("With no ticks on either side there is no quotient.")
    return round(100 * (n_right - n_left) / (n_right + n_left), 2)


def hand_of(quotient: object) -> str:
    """By the usual cut-offs of -40 and +40. Empty if this is no number."""
    if not isinstance(quotient, int | float):
        return ""
    return "left" if quotient < -40 else "right" if quotient > 40 else "ambidextrous"


def clean_text(text: str, what: str, limit: int) -> str:
    text = text.replace("\r\n", "\n").strip()
    if len(text) > limit:
        raise InputError(f"{what} has {len(text):,} characters; the limit is {limit:,}.")
    if re.search(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", text):
        raise InputError(f"{what} cannot hold control characters.")
    return text


def lock_subject(subject: Subject) -> None:
    lock(subject.study)
    if not subject.study.subjects.participants().filter(pk=subject.pk).exists():
        raise Conflict(f"{subject.label} is not one of the study's subjects now.")
    lock(subject)


def _column(name: str) -> str:
    name = clean_text(" ".join(name.split()), "A column's name", MAX_COLUMN_NAME)
    if not name:
        raise InputError("Give the new column a name.")
    return name.lower() if name.lower() in TITLES else name


def _value(column: str, value: object) -> object:
    if isinstance(value, str):
        value = clean_text(value, f"The value of {column}", MAX_VALUE)
    if value is None or value == "":
        return None
    if column in RANGES:
        return _number(value, TITLES[column], *RANGES[column])
    if column in CHOICES:
        if str(value).lower() not in CHOICES[column]:
            allowed = ", ".join(CHOICES[column])
            raise InputError(f"{TITLES[column]} cannot be '{value}'. Choose from {allowed}.")
        return str(value).lower()
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise InputError(f"The value of {column} must be text or a number.")


def _number(value: object, what: str, low: int, high: int) -> float:
    text = str(value).strip().replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"[-+]?[0-9]*\.?[0-9]+", text) or not low <= float(text) <= high:
        raise InputError(f"{what} must be a number from {low} to {high}, not '{text[:40]}'.")
    return float(text) if float(text) % 1 else int(float(text))
