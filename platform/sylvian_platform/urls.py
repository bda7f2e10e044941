"""The routes that are not pages. The frontend includes them at the root."""

from django.urls import path, re_path

from sylvian_platform import health, sign_in
from sylvian_platform.api import tus
from sylvian_platform.services.accounts import LINK_PATH

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    re_path(rf"^{LINK_PATH}(?P<secret>[0-9a-f]+)$", sign_in.open_link, name="sign-in-link"),
    re_path(
        rf"^{LINK_PATH}(?P<secret>[0-9a-f]+)/confirm$",
        sign_in.confirm_link,
        name="sign-in-link-confirm",
    ),
    path("api/v1/uploads/<int:upload_id>", tus.upload, name="upload-file"),
]
