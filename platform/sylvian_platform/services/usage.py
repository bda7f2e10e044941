"""Which analyses read which recordings. Only a plan says so: an analysis is offered more."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from django.db.models import Q, QuerySet
from pydantic import BaseModel

from sylvian_platform.models import Analysis, Recording, Study
from sylvian_platform.services.readings import APPLICABLE, ATTACHED, is_attached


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
    read = {
        pk: {name for each in plan.inputs for name in each.sources}
        for pk, plan in outlines(candidates, PlanInputs)
    }
    analyses = list(candidates)
    return {
        pk: [each for each in analyses if not read.get(each.pk, set()).isdisjoint(own.values())]
        for pk, own in versions.items()
    }


def all_of(uses: Iterable[list[Analysis]]) -> list[Analysis]:
    return sorted({each for own in uses for each in own}, key=lambda each: -each.pk)
