from django.urls import path

from sylvian_frontend.pages.sharing import links

urlpatterns = [
    path("analyses/<int:analysis_id>/share", links.links, name="result-share"),
    path("shares/<int:share_id>/revoke", links.revoke, name="result-share-revoke"),
]
