"""What the templates for browsing data need besides their context."""

from collections import Counter

from django import template

from sylvian.io.attachments.anatomy_parts import PARTS, AnatomyPart
from sylvian.io.inputs import Contents
from sylvian.io.owners import PERSONAL
from sylvian_platform.models import Analysis, Recording, Study
from sylvian_platform.models.recordings import SIMULATED
from sylvian_platform.services import readings
from sylvian_platform.services.inventory import Entry
from sylvian_platform.services.roster import as_text
from sylvian_platform.services.usage import analyses_using

register = template.Library()
register.filter(as_text)


@register.filter
def any_lacks_events(rows: list[tuple[Entry, Recording]]) -> bool:
    return any(recording.contents.lacks_events for _, recording in rows)


@register.simple_tag
def analyses_that_read(recording: Recording) -> list[Analysis]:
    return analyses_using(recording.study, [recording])[recording.pk]


@register.simple_tag
def applications_in(study: Study) -> dict[int, int]:
    """For each events, electrodes or montage attachment, how many recordings are read with it."""
    files = readings.applied_files(study).values_list("path", "recording")
    applied = {(path.rpartition("/")[0] + "/", recording) for path, recording in files}
    counts = Counter(folder for folder, _ in applied)
    attachments = study.recordings.filter(format__in=readings.APPLICABLE, removed=None)
    light = attachments.prefetch_related(None).defer("contents_json")
    return {each.pk: counts[readings.attached_path(each, "")] for each in light}


@register.filter
def count_for(applications: dict[int, int], recording: Recording) -> int | None:
    return applications.get(recording.pk)


@register.filter
def lacks_owner(recording: Recording) -> bool:
    return recording.format in PERSONAL and recording.session_id is None


@register.filter
def anatomy_parts(contents: Contents) -> list[tuple[AnatomyPart, bool]]:
    """Each part, and whether this anatomy has it."""
    return [(part, name in contents.levels["parts"]) for name, part in PARTS.items()]


@register.simple_tag
def simulated_in(study: Study) -> set[int]:
    """Ids, for lists that do not load what each file holds."""
    return set(study.recordings.filter(SIMULATED).order_by().values_list("pk", flat=True))
