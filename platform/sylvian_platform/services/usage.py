"""Which analyses read which recordings. Only a plan says so: an analysis is offered more."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from django.db.models import Q, QuerySet
from pydantic import BaseModel

from sylvian_platform.memo import Memo
from sylvian_platform.models import Analysis, Recording, State, Study
from sylvian_platform.services.readings import APPLICABLE, ATTACHED, is_attached

_sources: Memo[frozenset[str]] = Memo(500_000, lambda names: len(names) + 10)


class ReadFile(BaseModel):
    path: str


class Read(BaseModel):
    """The little of an `Input` that is needed here, which is far quicker to load."""

    folder: Path  # its name is the recording's `folder_name`, wherever the data folder was then
    files: list[ReadFile]

    @property
    def sources(self) -> set[str]:
        """The folder names of the recording, and of the attachments that were applied to it."""
        applied = (Path(file.path).parts[1] for file in self.files if is_attached(file.path))
        return {self.folder.name, *applied}


class StepOutline(BaseModel):
    key: str
    inputs: list[Read]
    needs: dict[str, str]


class PlanInputs(BaseModel):
    inputs: list[Read]


class PlanSteps(BaseModel):
    steps: list[StepOutline]


Outline = TypeVar("Outline", PlanInputs, PlanSteps)


def outlines(analyses: QuerySet[Analysis], part: type[Outline]) -> Iterator[tuple[int, Outline]]:
    """By analysis id, and one at a time, since a plan can be megabytes."""
    for pk, text in analyses.values_list("pk", "plan_json").iterator(chunk_size=1):
        yield pk, part.model_validate_json(text)


def versions_of(study: Study, recordings: Iterable[Recording]) -> dict[int, dict[int, str]]:
    """For each recording's id, the id and folder name of itself and of all that it replaced."""
    earlier = defaultdict(list)
    replaced = study.recordings.exclude(replaced_by=None)
    for newer, pk, folder in replaced.values_list("replaced_by", "pk", "folder_name"):
        earlier[newer].append((pk, folder))
    versions = {}
    for recording in recordings:
        found = [(recording.pk, recording.folder_name)]
        for pk, _ in found:  # which grows
            found += earlier[pk]
        versions[recording.pk] = {pk: folder.hex for pk, folder in found}
    return versions


def analyses_using(study: Study, recordings: Sequence[Recording]) -> dict[int, list[Analysis]]:
    """For each recording's id, the analyses that read it or an earlier version, newest first."""
    versions = versions_of(study, recordings)
    links = Analysis.recordings.through.objects
    offered = links.filter(recording__in=[pk for own in versions.values() for pk in own])
    possible = Q(pk__in=offered.values("analysis"))
    if any(each.format in APPLICABLE for each in recordings):
        possible |= Q(plan_json__contains=f'"{ATTACHED}/')
    candidates = study.analyses.filter(possible)
    analyses = list(candidates)
    read = _sources_of(analyses)
    owners = defaultdict(list)
    for pk, own in versions.items():
        for name in own.values():
            owners[name].append(pk)
    uses: dict[int, list[Analysis]] = {pk: [] for pk in versions}
    for analysis in analyses:
        names = read.get(analysis.pk, frozenset()) & owners.keys()
        for pk in {pk for name in names for pk in owners[name]}:
            uses[pk].append(analysis)
    return uses


def _sources_of(analyses: Sequence[Analysis]) -> dict[int, frozenset[str]]:
    """By id. The plan of one that is done never changes, so it is read once."""
    keys = {each.pk: (each.pk, each.created, each.finished) for each in analyses}
    done = {each.pk for each in analyses if each.state == State.DONE}
    read = {pk: found for pk in done if (found := _sources.find(keys[pk])) is not None}
    for pk, plan in outlines(Analysis.objects.filter(pk__in=keys.keys() - read), PlanInputs):
        read[pk] = frozenset(sys.intern(name) for each in plan.inputs for name in each.sources)
        if pk in done:
            _sources.keep(keys[pk], read[pk])
    return read


def all_of(uses: Iterable[list[Analysis]]) -> list[Analysis]:
    return sorted({each for own in uses for each in own}, key=lambda each: -each.pk)
