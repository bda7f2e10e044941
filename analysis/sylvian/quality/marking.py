"""Changing marks by adding and removing, so that two people's changes do not undo each other."""

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from sylvian.errors import InputError, suggest
from sylvian.io.inputs import Contents
from sylvian.io.marks import Marks, Span, subtract_spans

MAX_SPANS = 5000
_ROUNDING = 0.001  # seconds by which a span may pass the end, and is then cut there


class Places(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    channels: list[str] = []
    spans: list[Span] = []
    epochs: list[NonNegativeInt] = []


class Change(BaseModel):
    """What is to count as bad, and what no longer. Removals come first."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    add: Places = Places()
    remove: Places = Places()


def change_marks(marks: Marks, change: Change, contents: Contents) -> tuple[Marks, Change]:
    """The new marks, and the change that undoes just what this one did."""
    add, remove = _fitted(change.add, contents), change.remove
    _require_channels(
        [name for name in remove.channels if name not in marks.bad_channels], contents
    )
    was_bad = set(marks.all_bad_channels(contents.bad_channels))
    bad = was_bad - set(remove.channels) | set(add.channels)
    new = Marks(
        bad_channels=[*bad.difference(contents.bad_channels)],
        good_channels=[*set(contents.bad_channels) - bad],
        bad_spans=[*subtract_spans(marks.bad_spans, remove.spans), *add.spans],
        bad_epochs=[*set(marks.bad_epochs) - set(remove.epochs), *add.epochs],
    )
    if len(new.bad_spans) > MAX_SPANS:
        raise InputError(f"A recording can have at most {MAX_SPANS:,} marked spans.")
    return new, Change(
        add=_only_in(marks, new, was_bad - bad), remove=_only_in(new, marks, bad - was_bad)
    )


def _only_in(one: Marks, other: Marks, channels: set[str]) -> Places:
    return Places(
        channels=sorted(channels),
        spans=subtract_spans(one.bad_spans, other.bad_spans),
        epochs=sorted(set(one.bad_epochs) - set(other.bad_epochs)),
    )


def _fitted(places: Places, contents: Contents) -> Places:
    _require_channels(places.channels, contents)
    if contents.kind == "epochs":
        count = sum(contents.events.values())
        if places.spans:
            raise InputError("This file holds epochs. Mark whole epochs, not spans.")
        if max(places.epochs, default=-1) >= count:
            raise InputError(f"There is no epoch {max(places.epochs)}. They are 0 to {count - 1}.")
        return places
    if places.epochs:
        raise InputError("This is a continuous recording. Mark spans, not epochs.")
    length = contents.n_samples / contents.sfreq
    for span in places.spans:
        if round(span.onset, 6) >= length or span.end > length + _ROUNDING:
            raise InputError(
                f"The span from {span.onset:.10g} to {span.end:.10g} s passes the end of the "
                f"recording, at {round(length, 3):.10g} s."
            )
    spans = [Span(onset=s.onset, duration=min(s.duration, length - s.onset)) for s in places.spans]
    return places.model_copy(update={"spans": spans})


def _require_channels(names: list[str], contents: Contents) -> None:
    for name in (name for name in names if name not in contents.channels):
        raise InputError(
            f"There is no channel '{name[:100]}'. {suggest(name[:100], contents.channels)}"
        )
