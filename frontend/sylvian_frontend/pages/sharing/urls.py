from django.urls import path, re_path

from sylvian_frontend.pages.sharing import holders, links
from sylvian_frontend.results.urls import DASH_ROUTES
from sylvian_platform.services.shares import SHARE_PATH

_LINK = rf"^{SHARE_PATH}(?P<secret>[0-9a-f]+)/"

urlpatterns = [
    path("analyses/<int:analysis_id>/share", links.links, name="result-share"),
    path("shares/<int:share_id>/revoke", links.revoke, name="result-share-revoke"),
    re_path(rf"{_LINK}$", holders.result, name="shared"),
    re_path(rf"{_LINK}(?P<route>{DASH_ROUTES})$", holders.dash, name="shared-dash"),
    re_path(rf"{_LINK}files/(?P<path>.+)$", holders.download, name="shared-file"),
]
