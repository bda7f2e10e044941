from django.urls import path

from sylvian_frontend.pages.presets import in_form, views

urlpatterns = [
    path("presets", views.presets, name="presets"),
    path("presets/<int:preset_id>/rename", views.rename, name="preset-rename"),
    path("presets/<int:preset_id>/delete", views.delete, name="preset-delete"),
    path("analyses/<int:analysis_id>/preset", views.from_analysis, name="analysis-preset"),
    path("studies/<int:study_id>/analyses/new/use-preset", in_form.use, name="analysis-use-preset"),
    path("studies/<int:study_id>/analyses/new/preset", in_form.save, name="analysis-save-preset"),
]
