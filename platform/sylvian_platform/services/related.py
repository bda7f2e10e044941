"""The audio, TextGrids and speech onsets that go with recordings by their labels."""

from django.db.models import Q

from sylvian.io.attachments import goes_with
from sylvian_platform.models import Recording

BY_LABELS = ("audio", "textgrid", "onsets")


def related_by_labels(found: Recording) -> list[Recording] | None:
    """A recording's attachments, or an attachment's recordings. None if labels decide nothing."""
    own, held = found.as_input(), found.study.recordings.current()
    if found.session:
        held = held.filter(Q(session=None) | Q(session__subject=found.session.subject_id))
    if found.contents.has_signals and not found.empty_room:
        return [
            each for each in held.filter(format__in=BY_LABELS) if goes_with(each.as_input(), own)
        ]
    if found.format in BY_LABELS:
        runs = held.with_signals().filter(empty_room=False)
        return [each for each in runs if goes_with(own, each.as_input())]
    return None
