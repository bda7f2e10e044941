"""An OpenID Connect provider on loopback."""

from contextlib import contextmanager

import httpx
import pytest
from oidc_provider_mock import run_server_in_thread

QUIET = pytest.mark.filterwarnings("ignore:get_jwt_config")  # the provider's own warning


@contextmanager
def local_provider():
    """An HTTP client of it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # lets the provider speak plain HTTP
        with run_server_in_thread() as server:
            address = f"http://127.0.0.1:{server.server_port}"
            with httpx.Client(base_url=address, trust_env=False) as connection:
                yield connection


def settings_for(provider):
    return {
        "SYLVIAN_OIDC_ISSUER": str(provider.base_url),
        "SYLVIAN_OIDC_CLIENT_ID": "sylvian",
        "SYLVIAN_OIDC_CLIENT_SECRET": "only for tests",
        "SYLVIAN_OIDC_NAME": "University",
    }
