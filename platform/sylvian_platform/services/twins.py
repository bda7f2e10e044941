"""Finding a study's recordings by their samples."""

from sylvian.io.inputs import Input
from sylvian.io.twins import are_twins, signal_digests
from sylvian_platform.models import Recording, Study


def same_signal(study: Study, source: Input) -> list[Recording]:
    """Current recordings with the same samples, or of which one is a part of the other."""
    own = signal_digests(source)
    near = Recording.objects.filter(study=study, files__sha256__in=own).current().distinct()
    return [each for each in near if are_twins(own, signal_digests(each.as_input()))]
