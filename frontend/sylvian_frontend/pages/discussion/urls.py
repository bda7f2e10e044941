from django.urls import include, path

from sylvian_frontend.pages.discussion import activity, comments, marking, notices

in_analysis = [
    path("comments", comments.thread, name="result-comments"),
    path("rename", marking.rename, name="analysis-rename"),
    path("star", marking.star, name="analysis-star"),
]
urlpatterns = [
    path("analyses/<int:analysis_id>/", include(in_analysis)),
    path("comments/<int:comment_id>/edit", comments.edit, name="comment-edit"),
    path("comments/<int:comment_id>/delete", comments.delete, name="comment-delete"),
    path("studies/<int:study_id>/activity", activity.log, name="activity"),
    path("notices", notices.notices, name="notices"),
    path("notices/unread", notices.unread, name="notices-unread"),
    path("notices/read", notices.read_all, name="notices-read"),
    path("notices/<int:notice_id>", notices.follow, name="notice"),
]
