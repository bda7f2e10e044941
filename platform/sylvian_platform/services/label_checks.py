"""What new labels would do to analyses: what is refused, and what is warned of."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations

from sylvian.errors import InputError, list_names
from sylvian.io.twins import SIGNAL_ROLES, are_twins, digests_of_samples
from sylvian_platform.errors import Conflict
from sylvian_platform.models import RecordingFile, Study
from sylvian_platform.services.labelled import Labelled, labelled_alike
from sylvian_platform.services.subjects import likeness


def doubled(
    study: Study, after: Mapping[int, Labelled], touched: set[int], unsettled: set[int]
) -> dict[int, InputError]:
    """Those of `touched` whose subject would have the same samples twice."""
    stored = RecordingFile.objects.filter(
        recording__study=study, recording__removed=None, role__in=SIGNAL_ROLES
    )
    files = defaultdict(list)
    for pk, role, digest in stored.values_list("recording", "role", "sha256"):
        if after[pk].has_signals and pk not in unsettled:
            files[pk].append((role, digest))
    digests = {pk: digests_of_samples(own) for pk, own in files.items()}
    holders = defaultdict(list)
    for pk, own in digests.items():
        for digest in own:
            holders[after[pk].subject, digest].append(pk)
    faults: dict[int, InputError] = {}
    for pair in (pair for group in holders.values() for pair in combinations(group, 2)):
        for pk, twin in (pair, pair[::-1]):
            if pk in touched and are_twins(digests[pk], digests[twin]):
                faults[pk] = Conflict(
                    f"Subject {after[pk].subject} already has this content as {after[twin].name}, "
                    "so its trials would count twice. Remove one of the two."
                )
    return faults


def warnings_of(
    study: Study, before: Mapping[int, Labelled], after: Mapping[int, Labelled], touched: set[int]
) -> list[str]:
    moved = {pk: after[pk] for pk in sorted(touched) if after[pk].subject != before[pk].subject}
    alike = [
        f"{list_names((after[pk].name for pk in group), 4)} have the same subject, session, task "
        "and run. Give each a run of its own."
        for group in labelled_alike(after)
        if not touched.isdisjoint(group)
    ]
    return _exclusion_warnings(study, before, moved) + _mistaken_subjects(after, moved) + alike


def _mistaken_subjects(after: Mapping[int, Labelled], moved: Mapping[int, Labelled]) -> list[str]:
    """Two people under one label, or one person under two."""
    given = {each.subject for each in moved.values() if each.subject and not each.subject_guessed}
    spellings = defaultdict(set)
    for each in after.values():
        spellings[likeness(each.subject)].add(each.subject)
    return [
        f"{each.name}, which names no subject, was also numbered {each.subject}. Correct it if it "
        "is another person's."
        for each in after.values()
        if each.subject_guessed and each.subject in given
    ] + [
        f"{' and '.join(sorted(alike))} count as different subjects."
        for alike in (spellings[key] for key in sorted(set(map(likeness, given))))
        if len(alike - {""}) > 1
    ]


def _exclusion_warnings(
    study: Study, before: Mapping[int, Labelled], changed: Mapping[int, Labelled]
) -> list[str]:
    """An exclusion stays with the subject's label, so a new label can change what is analysed."""
    excluded = set(study.subjects.exclude(exclusion="").values_list("label", flat=True))
    moves = defaultdict(list)
    for pk, new in changed.items():
        old = before[pk].subject
        if (
            new.has_signals
            and not new.empty_room
            and (old in excluded) != (new.subject in excluded)
        ):
            moves[old, new.subject].append(new.name)
    return [
        f"Subject {old} is excluded and {new} is not, so analyses now take {list_names(names, 4)}."
        if old in excluded
        else f"Subject {new} is excluded, so analyses now leave out {list_names(names, 4)}."
        for (old, new), names in moves.items()
    ]
