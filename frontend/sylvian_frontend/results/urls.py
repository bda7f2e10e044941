from django.urls import path, re_path

from sylvian_frontend.results import views

# Dash has more routes than these. The rest stay closed.
DASH_ROUTES = r"_dash-(?:layout|dependencies|update-component|workbook|component-suites/[\w@./-]+)"

urlpatterns = [
    path("analyses/<int:analysis_id>/result/", views.result, name="result"),
    re_path(
        rf"^analyses/(?P<analysis_id>[0-9]+)/result/(?P<route>{DASH_ROUTES})$",
        views.dash,
        name="result-dash",
    ),
]
