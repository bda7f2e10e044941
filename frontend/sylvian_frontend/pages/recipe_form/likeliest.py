"""The kind of analysis on which the form opens."""

from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian_frontend.pages.recipe_form.sources import RECORDINGS, Source
from sylvian_platform.models import Study


def likeliest_analysis(study: Study, source: Source) -> str:
    """The kind that the study ran last, or else the one that its data is for."""
    names = pipeline_names()
    if source.key != RECORDINGS:
        return names[0]
    last = study.analyses.values_list("pipeline", flat=True).first()
    if last in names:
        return last
    return max(names, key=lambda name: get_pipeline(name).suitability(source.inputs))
