"""Finding a study's recordings by their samples."""

from collections import defaultdict

from sylvian.io.inputs import Input
from sylvian.io.twins import SIGNAL_ROLES, are_twins, digests_of_samples, signal_digests
from sylvian_platform.models import Recording, RecordingFile, Study


def digests_in(study: Study) -> dict[int, set[str]]:
    """The `signal_digests` of all that a study has or had, by id, in one query."""
    stored = RecordingFile.objects.filter(recording__study=study, role__in=SIGNAL_ROLES)
    files = defaultdict(list)
    for pk, role, digest in stored.values_list("recording", "role", "sha256"):
        files[pk].append((role, digest))
    return {pk: digests_of_samples(own) for pk, own in files.items()}


def same_signal(study: Study, source: Input) -> list[Recording]:
    """Current recordings with the same samples, or of which one is a part of the other."""
    own = signal_digests(source)
    near = Recording.objects.filter(study=study, files__sha256__in=own).current().distinct()
    return [each for each in near if are_twins(own, signal_digests(each.as_input()))]
