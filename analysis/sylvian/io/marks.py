"""What someone marked as bad in a recording. Marks are kept beside the files, never in them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, field_validator

from sylvian.errors import InputError, list_names

if TYPE_CHECKING:
    from sylvian.io.sidecars import Recording

BAD_MANUAL = "BAD_manual"
_TICKS = 1_000_000  # a second. Spans are joined and cut in whole ticks, which leaves no slivers.


class Span(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    onset: float = Field(ge=0, le=1e9)  # seconds from the first sample
    duration: float = Field(gt=0, le=1e9)

    @property
    def end(self) -> float:
        return self.onset + self.duration


class Marks(BaseModel):
    """Always sorted, with overlapping spans joined, so that equal marks give equal cache keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    bad_channels: list[str] = []
    good_channels: list[str] = []  # that the file or its sidecar calls bad
    bad_spans: list[Span] = []
    bad_epochs: list[NonNegativeInt] = []  # of an epochs file, counted from 0

    @field_validator("bad_channels", "good_channels", "bad_epochs")
    @classmethod
    def _sort(cls, values: list) -> list:
        return sorted(set(values))

    @field_validator("bad_spans")
    @classmethod
    def _join(cls, spans: list[Span]) -> list[Span]:
        return join_spans(spans)

    def all_bad_channels(self, of_file: Iterable[str]) -> list[str]:
        """The channels that count as bad, given those that the file calls bad."""
        kept = [name for name in of_file if name not in self.good_channels]
        return list(dict.fromkeys([*kept, *self.bad_channels]))


def apply_marks(data: "Recording", marks: Marks) -> None:
    """Mark `data` in place, as if the file had been marked. Bad epochs are dropped."""
    import mne  # the web process uses this module, and never loads MNE

    if unknown := [name for name in marks.bad_channels if name not in data.ch_names]:
        raise _misfit(f"the channel {list_names(unknown)}")
    data.info["bads"] = marks.all_bad_channels(data.info["bads"])
    if isinstance(data, mne.BaseEpochs):
        if marks.bad_spans:
            raise _misfit("a span of continuous time")
        if marks.bad_epochs:
            if marks.bad_epochs[-1] >= len(data.events):
                raise _misfit(f"epoch {marks.bad_epochs[-1]}")
            data.drop(marks.bad_epochs, reason=BAD_MANUAL, verbose="error")
    elif marks.bad_epochs:
        raise _misfit("an epoch")
    elif spans := marks.bad_spans:
        length = data.n_times / data.info["sfreq"]
        if spans[-1].onset >= length:
            raise _misfit(f"the span at {spans[-1].onset:g} s")
        # A recording's own annotations count from sample 0 of the acquisition, dated or not.
        data.annotations.append(
            [data.first_time + span.onset for span in spans],
            [min(span.duration, length - span.onset) for span in spans],
            [BAD_MANUAL] * len(spans),
        )


def join_spans(spans: Iterable[Span]) -> list[Span]:
    """The same time, as spans in order that neither overlap nor touch."""
    return [_span(start, stop) for start, stop in _joined(spans)]


def subtract_spans(spans: Iterable[Span], taken: Iterable[Span]) -> list[Span]:
    """The time in `spans` that is not in `taken`."""
    left, cuts = [], _joined(taken)[::-1]
    for start, stop in _joined(spans):
        while cuts and cuts[-1][0] < stop:
            cut_start, cut_stop = cuts[-1]
            if cut_start > start:
                left.append(_span(start, cut_start))
            start = max(start, cut_stop)
            if cut_stop > stop:
                break
            cuts.pop()
        if start < stop:
            left.append(_span(start, stop))
    return left


def _joined(spans: Iterable[Span]) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for span in sorted(spans, key=lambda span: span.onset):
        start = round(span.onset * _TICKS)
        stop = max(round(span.end * _TICKS), start + 1)
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], stop))
        else:
            joined.append((start, stop))
    return joined


def _span(start: int, stop: int) -> Span:
    return Span(onset=start / _TICKS, duration=(stop - start) / _TICKS)


def _misfit(what: str) -> InputError:
    return InputError(
        f"A mark is on {what}, which the recording does not have as it is read now. Remove the "
        "mark on the recording's quality page."
    )
