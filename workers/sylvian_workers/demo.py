"""Preparing a demo study. Nothing is stored until all of it is, so it can be interrupted."""

from django.db.models import QuerySet

from sylvian.engine.child import call_in_child
from sylvian.io.grouping import group_files
from sylvian.io.proposals import propose_labels
from sylvian.recipes.files import load_recipe
from sylvian_platform.models import Demo, State
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.demo import DEMOS
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports.catalogue import Catalogue
from sylvian_workers.imports.matching import Candidate
from sylvian_workers.imports.reading import read_candidates
from sylvian_workers.imports.storing import store


def ready() -> QuerySet[Demo]:
    return Demo.objects.filter(state=State.QUEUED)


def run(demo: Demo, attempt: Attempt) -> None:
    cohort = attempt.scratch / "cohort"
    cohort.mkdir(parents=True)
    options = dict(DEMOS[demo.pipeline].options)
    arguments = {"pipeline": demo.pipeline, "out": str(cohort), "options": options}
    call_in_child("sylvian_workers.in_child:simulate", arguments, attempt.watcher)
    files = {path.name: path for path in sorted(cohort.iterdir())}
    groups = group_files(list(files)).groups
    readings = read_candidates([Candidate(group, files) for group in groups], attempt, options={})
    proposals, catalogue = propose_labels(groups), Catalogue(demo.study)
    with attempt.finishing():
        stored = [store(catalogue, each, proposals[each.candidate.group.main]) for each in readings]
        recordings = [each.recording.pk for each in stored if not each.recording.is_attachment]
        queue_analysis(demo.study, None, load_recipe(cohort / "recipe.yaml"), recordings)
