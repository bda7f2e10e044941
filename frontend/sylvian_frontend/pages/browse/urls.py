from django.urls import include, path

from sylvian_frontend.pages.browse import actions, subject, subjects, trash

in_study = [
    path("subjects", subjects.subjects, name="subjects"),
    path("data/act", actions.act, name="data-act"),
    path("data/exclude", actions.exclude, name="data-exclude"),
    path("data/include", actions.include, name="data-include"),
    path("data/delete", trash.delete, name="data-delete"),
    path("trash", trash.trash, name="data-trash"),
    path("trash/restore", trash.restore, name="data-restore"),
    path("trash/purge", trash.purge, name="data-purge"),
]
urlpatterns = [
    path("studies/<int:study_id>/", include(in_study)),
    path("subjects/<int:subject_id>/", subject.subject, name="subject"),
    path("subjects/<int:subject_id>/rename", subject.rename, name="subject-rename"),
    path("sessions/<int:session_id>/rename", subject.rename_session, name="subject-session-rename"),
]
