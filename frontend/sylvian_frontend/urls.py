"""Every route of the site. All need a signed-in user, unless their view says otherwise."""

from django.urls import include, path

from sylvian_frontend.pages import (
    analyses,
    crashes,
    data,
    follow_ups,
    members,
    new_analysis,
    studies,
)
from sylvian_frontend.pages.comparing import api as comparison_api
from sylvian_frontend.pages.robustness import api as robustness_api
from sylvian_frontend.results import api as figure_api
from sylvian_platform.api import api_urls
from sylvian_platform.metrics import metrics

handler500 = crashes.server_error

in_study = [
    path("", studies.overview, name="study"),
    path("rename", studies.rename, name="study-rename"),
    path("data", data.data, name="data"),
    path("members", members.members, name="members"),
    path("analyses", analyses.analyses, name="analyses"),
    path("analyses/new", new_analysis.new, name="analysis-new"),
    path("analyses/new/check", new_analysis.check, name="analysis-check"),
    path("analyses/new/source", new_analysis.change_source, name="analysis-source"),
    path("analyses/new/yaml", new_analysis.show_yaml, name="analysis-yaml"),
    path("analyses/new/paste", new_analysis.paste_yaml, name="analysis-paste"),
]
in_analysis = [
    path("", analyses.analysis, name="analysis"),
    path("again", new_analysis.again, name="analysis-again"),
    path("follow-up", follow_ups.follow_up, name="analysis-follow-up"),
    path("cancel", analyses.cancel, name="analysis-cancel"),
    path("retry", analyses.retry, name="analysis-retry"),
    path("go-on", analyses.go_on, name="analysis-go-on"),
]

urlpatterns = [
    path("", studies.studies, name="home"),
    path("studies/<int:study_id>/", include(in_study)),
    path("uploads/<int:batch_id>/discard", data.discard_batch, name="data-discard"),
    path("analyses/<int:analysis_id>/", include(in_analysis)),
    path("steps/<int:step_id>/", analyses.step, name="analysis-step"),
    path("", include("sylvian_frontend.pages.accounts.urls")),
    path("", include("sylvian_frontend.pages.tokens.urls")),
    path("", include("sylvian_frontend.pages.discussion.urls")),
    path("", include("sylvian_frontend.pages.comparing.urls")),
    path("", include("sylvian_frontend.pages.robustness.urls")),
    path("", include("sylvian_frontend.pages.components.urls")),
    path("", include("sylvian_frontend.pages.productions.urls")),
    path("", include("sylvian_frontend.pages.presets.urls")),
    path("", include("sylvian_frontend.pages.locks.urls")),
    path("", include("sylvian_frontend.pages.sharing.urls")),
    path("", include("sylvian_frontend.pages.review.urls")),
    path("", include("sylvian_frontend.pages.browse.urls")),
    path("", include("sylvian_frontend.pages.quality.urls")),
    path("", include("sylvian_frontend.pages.coregistration.urls")),
    path("", include("sylvian_frontend.pages.exports.urls")),
    path("", include("sylvian_frontend.pages.server_folders.urls")),
    path("", include("sylvian_frontend.pages.operations.urls")),
    path("", include("sylvian_frontend.results.urls")),
    path("", include("sylvian_platform.urls")),
    path("metrics", metrics, name="metrics"),
    path("api/v1/", api_urls(figure_api.router, comparison_api.router, robustness_api.router)),
]
