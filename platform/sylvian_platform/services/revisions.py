"""Running an analysis anew, when a review has changed what it would leave out."""

from contextlib import suppress
from dataclasses import dataclass

from sylvian.stages.components.review import fits_of
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, State, User
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services import activity, analyses, components, productions
from sylvian_platform.services.analysis_data import chosen_recordings
from sylvian_platform.services.decisions import not_taken_up, without_choices
from sylvian_platform.services.lineage import added_keys
from sylvian_platform.services.rejections import giving_way


@dataclass(frozen=True)
class Changes:
    """The subjects for whom the study now decides otherwise than an analysis did."""

    components: list[str]
    productions: list[str]

    def __bool__(self) -> bool:
        return bool(self.components or self.productions)


def changes_since(analysis: Analysis) -> Changes:
    return Changes(components.changed_since(analysis), productions.changed_since(analysis))


def run_revised(analysis: Analysis, user: User) -> Analysis:
    """The cache spares all that comes before the decisions. If it still runs, it is cancelled."""
    changed = changes_since(analysis)
    if not changed:
        raise Conflict("No decision on its components or productions differs from what it used.")
    if later := revision_of(analysis):
        raise Conflict(f"Analysis {activity.title_of(later)} already has the new decisions.")
    recipe = without_choices(analysis.recipe, [step.subject for step, _ in not_taken_up(analysis)])
    recipe = giving_way(recipe, analysis.study)
    offered = set(analyses.latest_versions(analysis))
    ids = [each.pk for each in chosen_recordings(analysis.study, None) if each in offered]
    if changed.components and (plan := analyses.check_analysis(analysis.study, recipe, ids).plan):
        before = analysis.steps.filter(subject__in=changed.components).exclude(fit="")
        if before.exclude(fit__in=[fit.id for fit in fits_of(plan).values()]).exists():
            raise Conflict(
                "The data of a reviewed subject has been corrected, renamed or left out since, so "
                "the decision would not apply. Choose Run again with changes, and review that one."
            )
    revised = analyses.queue_analysis(analysis.study, user, recipe, ids, name=analysis.name)
    revised.revises = analysis
    revised.save(update_fields=["revises"])
    if analysis.active:
        with suppress(Conflict):  # it has just ended
            analyses.cancel_analysis(analysis, user)
    return revised


def revision_of(analysis: Analysis) -> Analysis | None:
    """The analysis that repeats this one with the decisions as they are now, if there is one."""
    repeats = analysis.revisions.filter(state__in=(*IN_HAND, State.DONE))
    later = next((each for each in repeats if not added_keys(each)), None)
    return later if later and not changes_since(later) else None
