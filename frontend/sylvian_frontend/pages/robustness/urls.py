from django.urls import path

from sylvian_frontend.pages.robustness import views

urlpatterns = [
    path("analyses/<int:analysis_id>/robustness", views.form, name="analysis-robustness"),
    path(
        "analyses/<int:analysis_id>/robustness/check", views.check, name="analysis-robustness-check"
    ),
]
